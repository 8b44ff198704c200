// Asks ALSA and Core Audio which samples a card takes. PortAudio converts to them, and does not tell.
// Their functions are looked up at run time, so that a build needs none of their headers.
#include "card_format.h"

#include <cstdint>

#include "library.h"
#include "methods.h"
#include "stream.h"

napi_value sampleFormatValue(const Call& call, int bits, bool isFloat) {
  const napi_value format = call.object();
  call.set(format, "bits", call.number(bits));
  call.set(format, "isFloat", call.flag(isFloat));
  return format;
}

namespace {

const int ALSA_PLAYBACK = 0;
const int ALSA_NONBLOCK = 1;

// The formats of 16 bits or more that PortAudio can use, with their values of snd_pcm_format_t.
const struct {
  int id, bits;
  bool isFloat;
} ALSA_FORMATS[] = {{14, 32, true}, {10, 32, false}, {32, 24, false}, {2, 16, false}};

struct Alsa {
  int (*open)(void** pcm, const char* name, int direction, int mode);
  int (*close)(void* pcm);
  int (*allocate)(void** parameters);
  void (*release)(void* parameters);
  int (*fill)(void* pcm, void* parameters);
  int (*testFormat)(void* pcm, void* parameters, int format);

  bool load() {
    return findFunction("snd_pcm_open", &open) && findFunction("snd_pcm_close", &close) &&
           findFunction("snd_pcm_hw_params_malloc", &allocate) &&
           findFunction("snd_pcm_hw_params_free", &release) && findFunction("snd_pcm_hw_params_any", &fill) &&
           findFunction("snd_pcm_hw_params_test_format", &testFormat);
  }
};

// Core Audio names its properties by four letters.
constexpr uint32_t fourLetters(const char* code) {
  return uint32_t(code[0]) << 24 | uint32_t(code[1]) << 16 | uint32_t(code[2]) << 8 | uint32_t(code[3]);
}

// The layouts of AudioObjectPropertyAddress and AudioStreamBasicDescription.
struct PropertyAddress {
  uint32_t selector, scope, element;
};
struct StreamDescription {
  double sampleRate;
  uint32_t formatId, flags, bytesPerPacket, framesPerPacket, bytesPerFrame, channels, bits, reserved;
};

const PropertyAddress OUTPUT_STREAMS = {fourLetters("stm#"), fourLetters("outp"), 0};
const PropertyAddress PHYSICAL_FORMAT = {fourLetters("pft "), fourLetters("glob"), 0};
const uint32_t CORE_AUDIO_IS_FLOAT = 1;

}  // namespace

napi_value alsaFormats(const Call& call) {
  Alsa alsa;
  char name[256];
  void* pcm = nullptr;
  if (!alsa.load() || !call.textAt(0, name, sizeof(name))) return call.null();
  if (alsa.open(&pcm, name, ALSA_PLAYBACK, ALSA_NONBLOCK) < 0) return call.null();
  napi_value formats = call.null();
  void* parameters = nullptr;
  if (alsa.allocate(&parameters) >= 0 && alsa.fill(pcm, parameters) >= 0) {
    formats = call.array();
    unsigned count = 0;
    for (const auto& format : ALSA_FORMATS) {
      if (alsa.testFormat(pcm, parameters, format.id) < 0) continue;
      call.setElement(formats, count++, sampleFormatValue(call, format.bits, format.isFloat));
    }
  }
  alsa.release(parameters);
  alsa.close(pcm);
  return formats;
}

napi_value coreAudioFormat(const Call& call) {
  uint32_t (*deviceOf)(PaStream*);
  int32_t (*getProperty)(uint32_t object, const PropertyAddress*, uint32_t qualifierSize,
                         const void* qualifier, uint32_t* size, void* value);
  if (!openedStream() || !findFunction("PaMacCore_GetStreamOutputDevice", &deviceOf) ||
      !findFunction("AudioObjectGetPropertyData", &getProperty)) {
    return call.null();
  }
  uint32_t streams[64];
  uint32_t size = sizeof(streams);
  if (getProperty(deviceOf(openedStream()), &OUTPUT_STREAMS, 0, nullptr, &size, streams) != 0 || size == 0) {
    return call.null();
  }
  StreamDescription format;
  size = sizeof(format);
  if (getProperty(streams[0], &PHYSICAL_FORMAT, 0, nullptr, &size, &format) != 0) return call.null();
  return sampleFormatValue(call, format.bits, format.flags & CORE_AUDIO_IS_FLOAT);
}
