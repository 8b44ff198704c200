#pragma once

#include "javascript.h"

// Makes a NativeSampleFormat, as main/audio/addon.ts declares it.
napi_value sampleFormatValue(const Call& call, int bits, bool isFloat);
