// PortAudio, loaded by its path at run time. So a lab can bring its own build, and a moved copy of
// Sweepbench can never pick up the system's.
#pragma once

#include <portaudio.h>

// clang-format off
#define PORTAUDIO_FUNCTIONS(X) \
  X(GetDeviceCount) X(GetDeviceInfo) X(GetErrorText) X(GetHostApiInfo) X(GetLastHostErrorInfo) \
  X(GetDefaultOutputDevice) X(GetStreamInfo) X(Initialize) X(IsFormatSupported) X(OpenStream) \
  X(StartStream) X(CloseStream)
// clang-format on

struct PortAudio {
#define DECLARE(name) decltype(&Pa_##name) name;
  PORTAUDIO_FUNCTIONS(DECLARE)
#undef DECLARE
};

extern PortAudio pa;

// Returns a function that only some builds of PortAudio have, or nullptr. Outside Windows this also
// finds those of the libraries that PortAudio has loaded, such as ALSA's.
void* findSymbol(const char* name);

template <typename Function>
bool findFunction(const char* name, Function* function) {
  *function = reinterpret_cast<Function>(findSymbol(name));
  return *function != nullptr;
}
