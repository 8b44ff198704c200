#pragma once

#include "javascript.h"
#include "library.h"

// PortAudio's description of a stream, read from a NativeFormat or NativeOptions in main/audio/addon.ts.
// It points into itself, so it cannot be copied.
class StreamParameters {
 public:
  explicit StreamParameters(const Call& call);
  StreamParameters(const StreamParameters&) = delete;

  PaStreamParameters output;
  PaStreamParameters input;
  double sampleRateHz;

 private:
  // The layout of PaWasapiStreamInfo. naudiodon ships no pa_win_wasapi.h.
  struct WasapiInfo {
    unsigned long size;
    PaHostApiTypeId hostApiType;
    unsigned long version, flags, channelMask;
    void *hostProcessorOutput, *hostProcessorInput;
    int threadPriority, streamCategory, streamOption;
  } wasapi_ = {};

  // The layout of PaMacCoreStreamInfo, whose header compiles only on macOS.
  struct CoreAudioInfo {
    unsigned long size;
    PaHostApiTypeId hostApiType;
    unsigned long version, flags;
    const int* channelMap;
    unsigned long channelMapSize;
  } coreAudio_ = {};
};
