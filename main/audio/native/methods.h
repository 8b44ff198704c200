// What the addon exports. main/audio/addon.ts states the contract of each method.
#pragma once

#include "javascript.h"

// clang-format off
#define ADDON_METHODS(X) \
  X(loadPortAudio)                                                  /* library.cc */ \
  X(listDevices) X(supportsFormat) X(lastHostError)                 /* devices.cc */ \
  X(alsaFormats) X(coreAudioFormat) X(coreAudioRates) \
  X(coreAudioState)                                                 /* card_format.cc */ \
  X(windowsFormat) X(windowsVolume) X(optOutOfDucking)              /* windows_endpoint.cc */ \
  X(openStream) X(startStream) X(writeRing) X(fadeOut) X(setRecording) X(readRing) \
  X(writeBackground) X(fadeOutBackground) \
  X(ringStatus) X(readCallbackLog) X(clockS)                        /* stream.cc */
// clang-format on

#define DECLARE_METHOD(name) napi_value name(const Call& call);
ADDON_METHODS(DECLARE_METHOD)
