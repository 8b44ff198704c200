#pragma once

#include <portaudio.h>

// Returns this process's stream, or nullptr before it is open.
PaStream* openedStream();
