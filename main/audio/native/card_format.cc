// Asks ALSA and Core Audio which samples a card takes, which PortAudio does not tell, and Core Audio for its
// rates and its state. Their functions are looked up at run time, so that a build needs none of their
// headers.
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

// The layouts of AudioObjectPropertyAddress, AudioValueRange and AudioStreamBasicDescription.
struct PropertyAddress {
  uint32_t selector, scope, element;
};
struct ValueRange {
  double lowest, highest;
};
struct StreamDescription {
  double sampleRate;
  uint32_t formatId, flags, bytesPerPacket, framesPerPacket, bytesPerFrame, channels, bits, reserved;
};

const PropertyAddress OUTPUT_STREAMS = {fourLetters("stm#"), fourLetters("outp"), 0};
const PropertyAddress PHYSICAL_FORMAT = {fourLetters("pft "), fourLetters("glob"), 0};
const PropertyAddress AVAILABLE_RATES = {fourLetters("nsr#"), fourLetters("glob"), 0};
const PropertyAddress NOMINAL_RATE = {fourLetters("nsrt"), fourLetters("glob"), 0};
const PropertyAddress IS_ALIVE = {fourLetters("livn"), fourLetters("glob"), 0};
const uint32_t CORE_AUDIO_IS_FLOAT = 1;
// kAudioHardwareUnspecifiedError, kAudioHardwareBadObjectError and kAudioHardwareBadDeviceError.
const uint32_t UNSPECIFIED_ERROR = fourLetters("what");
const uint32_t NO_SUCH_OBJECT = fourLetters("!obj");
const uint32_t NO_SUCH_DEVICE = fourLetters("!dev");

// Returns Core Audio's error, or 0. `size` holds the room in bytes, and then what was used.
uint32_t askForProperty(uint32_t object, const PropertyAddress& address, uint32_t* size, void* value) {
  int32_t (*read)(uint32_t object, const PropertyAddress*, uint32_t qualifierSize, const void* qualifier,
                  uint32_t* size, void* value);
  if (!findFunction("AudioObjectGetPropertyData", &read)) return UNSPECIFIED_ERROR;
  return read(object, &address, 0, nullptr, size, value);
}

// Returns false if Core Audio does not answer.
bool readProperty(uint32_t object, const PropertyAddress& address, uint32_t* size, void* value) {
  return askForProperty(object, address, size, value) == 0 && *size > 0;
}

// An unplugged device says so only until Core Audio has removed it. From then on its id is unknown. Any other
// error says nothing about the device.
bool isGone(uint32_t device) {
  uint32_t isAlive = 1;
  uint32_t size = sizeof(isAlive);
  const uint32_t error = askForProperty(device, IS_ALIVE, &size, &isAlive);
  if (error) return error == NO_SUCH_OBJECT || error == NO_SUCH_DEVICE;
  return isAlive == 0;
}

// Returns Core Audio's own id for one side of a stream, or 0, which is no device.
uint32_t deviceOfStream(PaStream* stream, bool isInput) {
  uint32_t (*deviceOf)(PaStream*);
  const char* name = isInput ? "PaMacCore_GetStreamInputDevice" : "PaMacCore_GetStreamOutputDevice";
  return stream && findFunction(name, &deviceOf) ? deviceOf(stream) : 0;
}

// PortAudio tells Core Audio's own id only for an open stream. This one has none of the flags that let
// PortAudio change the card, and is never started. Returns 0, which is no device, if that fails.
uint32_t coreAudioDevice(PaDeviceIndex index, bool isInput) {
  const PaDeviceInfo* info = pa.GetDeviceInfo(index);
  if (!info) return 0;
  const PaStreamParameters oneChannel = {index, 1, paFloat32, info->defaultHighOutputLatency, nullptr};
  PaStreamCallback* neverCalled = [](const void*, void*, unsigned long, const PaStreamCallbackTimeInfo*,
                                     PaStreamCallbackFlags, void*) -> int { return paAbort; };
  PaStream* stream = nullptr;
  const PaError error =
      pa.OpenStream(&stream, isInput ? &oneChannel : nullptr, isInput ? nullptr : &oneChannel,
                    info->defaultSampleRate, paFramesPerBufferUnspecified, paNoFlag, neverCalled, nullptr);
  if (error) return 0;
  const uint32_t device = deviceOfStream(stream, isInput);
  pa.CloseStream(stream);
  return device;
}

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
  const uint32_t device = deviceOfStream(openedStream(), false);
  if (device == 0) return call.null();
  uint32_t streams[64];
  uint32_t size = sizeof(streams);
  if (!readProperty(device, OUTPUT_STREAMS, &size, streams)) return call.null();
  StreamDescription format;
  size = sizeof(format);
  if (!readProperty(streams[0], PHYSICAL_FORMAT, &size, &format)) return call.null();
  return sampleFormatValue(call, format.bits, format.flags & CORE_AUDIO_IS_FLOAT);
}

napi_value coreAudioRates(const Call& call) {
  const uint32_t device = coreAudioDevice(static_cast<int>(call.numberAt(0)), call.flagAt(1));
  ValueRange ranges[64];
  uint32_t size = sizeof(ranges);
  if (device == 0 || !readProperty(device, AVAILABLE_RATES, &size, ranges)) return call.null();
  const napi_value list = call.array();
  for (unsigned i = 0; i < size / sizeof(ValueRange); i++) {
    const napi_value range = call.object();
    call.set(range, "lowestHz", call.number(ranges[i].lowest));
    call.set(range, "highestHz", call.number(ranges[i].highest));
    call.setElement(list, i, range);
  }
  return list;
}

napi_value coreAudioState(const Call& call) {
  const uint32_t device = deviceOfStream(openedStream(), call.flagAt(0));
  double rateHz = 0;
  uint32_t size = sizeof(rateHz);
  const bool hasRate = device != 0 && readProperty(device, NOMINAL_RATE, &size, &rateHz) && rateHz > 0;
  const napi_value state = call.object();
  call.set(state, "isGone", call.flag(device != 0 && isGone(device)));
  call.set(state, "rateHz", hasRate ? call.number(rateHz) : call.null());
  return state;
}
