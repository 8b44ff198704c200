// A simulated PortAudio, for what Wine cannot do: exclusive streams, a volume that changes, and other host
// APIs. It works in the folder SIMULATED_FOLDER. It reads card.txt, timing.txt, volume.txt and
// core-audio.txt there. It writes how it was opened to opened.txt, each change of a Core Audio device's rate
// to rates.txt, each ducking preference to ducking.txt, and every byte that it was given to samples.raw.
#include <portaudio.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "simulated-wasapi.h"

namespace {

const PaHostApiInfo HOST_APIS[] = {{1, paMME, "MME", 2, -1, 0},
                                   {1, paWASAPI, "Windows WASAPI", 1, -1, 2},
                                   {1, paWDMKS, "Windows WDM-KS", 1, -1, 3},
                                   {1, paASIO, "ASIO", 1, -1, 4},
                                   {1, paCoreAudio, "Core Audio", 2, -1, 5}};
const PaDeviceInfo DEVICES[] = {{2, "Переназначение звуковых устр.", 0, 0, 2, 0, 0, 0, 0, 44100},
                                {2, "Speakers (2- Fireface UCX II An", 0, 0, 2, 0, 0, 0, 0, 44100},
                                {2, "Speakers (2- Fireface UCX II Analog)", 1, 0, 2, 0, 0, 0, 0, 48000},
                                {2, "Analog", 2, 0, 2, 0, 0, 0, 0, 44100},
                                {2, "Fireface", 3, 0, 4, 0, 0, 0, 0, 44100},
                                {2, "Fireface", 4, 0, 2, 0, 0, 0, 0, 44100},
                                {2, "Analog 1 (Fireface)", 1, 2, 0, 0, 0, 0, 0, 48000},
                                {2, "Microphone", 4, 1, 0, 0, 0, 0, 0, 44100}};
const double LATENCY_S = 0.05;

FILE* openFile(const char* name, const char* mode) {
  return std::fopen((std::string(std::getenv("SIMULATED_FOLDER")) + "/" + name).c_str(), mode);
}

double numberIn(const char* name, int index) {
  FILE* file = openFile(name, "r");
  double value = 0;
  for (int i = 0; i <= index; i++) {
    if (std::fscanf(file, "%lf", &value) != 1) std::abort();
  }
  std::fclose(file);
  return value;
}

unsigned long exclusiveFormats() { return numberIn("card.txt", 0); }
int mixerBits() { return numberIn("card.txt", 1); }
bool isInUse() { return numberIn("card.txt", 2); }
double rateChangeS() { return numberIn("card.txt", 3); }
int duckingFailsAtStep() { return numberIn("card.txt", 4); }

WasapiTiming wasapiTiming() {
  const auto at = [](int index) { return numberIn("timing.txt", index); };
  return {at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7), at(8)};
}

// PaWasapiStreamInfo and PaMacCoreStreamInfo begin alike.
struct HostInfo {
  unsigned long size;
  PaHostApiTypeId type;
  unsigned long version, flags;
};

PaHostErrorInfo hostError;
PaStreamInfo streamInfo;
PaStreamParameters parameters;
PaStreamCallback* callback;
unsigned long bufferFrames;
bool isStarted = false;
std::optional<SimulatedWasapi> wasapi;

unsigned long flagsOf(const PaStreamParameters* output) {
  const HostInfo* info = static_cast<const HostInfo*>(output->hostApiSpecificStreamInfo);
  return info ? info->flags : 0;
}

bool isExclusive(const PaStreamParameters* output) { return output->device == 2 && flagsOf(output) & 1; }

const uint32_t CORE_AUDIO_OUTPUT = 71, CORE_AUDIO_INPUT = 81;
const std::vector<double> OUTPUT_RATES_HZ = {44100, 48000, 96000}, INPUT_RATES_HZ = {44100, 48000};
double outputRateHz = 44100, inputRateHz = 44100;

// With paMacCoreChangeDeviceParameters, PortAudio sets the device's rate when it opens a stream, and also
// when it is only asked about one. Returns false if the device lacks the rate.
bool setCoreAudioRate(const PaStreamParameters* side, double rateHz) {
  if (!side || DEVICES[side->device].hostApi != 4 || !(flagsOf(side) & 1)) return true;
  const bool isInput = DEVICES[side->device].maxInputChannels > 0;
  const std::vector<double>& ratesHz = isInput ? INPUT_RATES_HZ : OUTPUT_RATES_HZ;
  double& presentHz = isInput ? inputRateHz : outputRateHz;
  if (std::count(ratesHz.begin(), ratesHz.end(), rateHz) == 0) return false;
  if (presentHz == rateHz) return true;
  presentHz = rateHz;
  FILE* log = openFile("rates.txt", "a");
  std::fprintf(log, "%g\n", rateHz);
  std::fclose(log);
  std::this_thread::sleep_for(std::chrono::duration<double>(rateChangeS()));
  return true;
}

std::vector<char> newBlock() {
  const int bytes = parameters.sampleFormat == paInt16 ? 2 : parameters.sampleFormat == paInt24 ? 3 : 4;
  return std::vector<char>(bufferFrames * parameters.channelCount * bytes);
}

// WASAPI's loop. `sleepUntil` returns the time at which it really woke. Each poll is timed from when the last
// was due. A real sleep takes about 0.1 ms too long, which would else change how the polls beat with the
// card.
template <typename Sleep, typename Fill>
void poll(double durationS, Sleep sleepUntil, Fill fillBlock) {
  for (double dueS = 0; dueS < durationS; dueS = wasapi->nextPollS(dueS)) {
    const double nowS = sleepUntil(dueS);
    wasapi->playUntil(nowS);
    for (; wasapi->hasRoomForBlock(); wasapi->addBlock()) fillBlock({0, nowS, nowS + wasapi->paddingS()});
  }
}

void play() {
  using Clock = std::chrono::steady_clock;
  std::vector<char> block = newBlock();
  FILE* samples = openFile("samples.raw", "wb");
  const Clock::time_point start = Clock::now();
  const auto elapsedS = [&] { return std::chrono::duration<double>(Clock::now() - start).count(); };
  const auto sleepUntil = [&](double wakeS) {
    std::this_thread::sleep_until(start + std::chrono::duration<double>(wakeS));
    return elapsedS();
  };
  const auto fillBlock = [&](const PaStreamCallbackTimeInfo& time) {
    callback(nullptr, block.data(), bufferFrames, &time, 0, nullptr);
    std::fwrite(block.data(), 1, block.size(), samples);
    std::fflush(samples);
  };
  if (wasapi) return poll(INFINITY, sleepUntil, fillBlock);
  for (uint64_t frame = 0;; frame += bufferFrames) {
    const double dueS = frame / streamInfo.sampleRate;
    fillBlock({0, sleepUntil(dueS), dueS + LATENCY_S});
  }
}

// A COM object is a pointer to a table of functions. The places are those of Microsoft's interfaces.
struct ComObject {
  void* table[20] = {};
  void** pointer = table;
  template <typename Function>
  void define(int place, Function function) {
    table[place] = reinterpret_cast<void*>(+function);
  }
  ComObject() {
    define(2, [](void*) { return 0; });
  }
} device, endpointVolume, sessionManager, programVolume, session, sessionControl2;

template <typename T>
int32_t answer(T* result, double value) {
  *result = value;
  return 0;
}

const int32_t COM_FAILURE = static_cast<int32_t>(0x80004005);

void defineDucking() {
  sessionManager.define(3, [](void*, const void* sessionId, int, void** result) {
    if (sessionId || duckingFailsAtStep() == 1) return COM_FAILURE;
    *result = &session.pointer;
    return 0;
  });
  session.define(0, [](void*, const uint32_t* interfaceId, void** result) {
    if (*interfaceId != 0xBFB7FF88 || duckingFailsAtStep() == 2) return COM_FAILURE;
    *result = &sessionControl2.pointer;
    return 0;
  });
  sessionControl2.define(16, [](void*, int optOut) {
    if (duckingFailsAtStep() == 3) return COM_FAILURE;
    FILE* log = openFile("ducking.txt", "a");
    std::fprintf(log, "{\"optOut\":%d,\"isStarted\":%d}\n", optOut, isStarted);
    std::fclose(log);
    return 0;
  });
}

void defineComObjects() {
  device.define(3, [](void*, const uint32_t* interfaceId, int, void*, void** result) {
    *result = *interfaceId == 0x5CDF2C82 ? &endpointVolume.pointer : &sessionManager.pointer;
    return 0;
  });
  endpointVolume.define(5, [](void*, unsigned* count) { return answer(count, 2); });
  endpointVolume.define(8, [](void*, float* db) { return answer(db, numberIn("volume.txt", 0)); });
  endpointVolume.define(
      9, [](void*, float* slider) { return answer(slider, 1 + numberIn("volume.txt", 0) / 50); });
  endpointVolume.define(12, [](void*, unsigned channel, float* db) {
    return answer(db, numberIn("volume.txt", 0) + channel * numberIn("volume.txt", 2));
  });
  endpointVolume.define(15, [](void*, int* muted) { return answer(muted, numberIn("volume.txt", 1)); });
  sessionManager.define(4, [](void*, void*, int, void** result) {
    *result = &programVolume.pointer;
    return 0;
  });
  programVolume.define(4, [](void*, float* level) { return answer(level, numberIn("volume.txt", 3)); });
  programVolume.define(6, [](void*, int* muted) { return answer(muted, 0); });
}

// Answers whether a device is alive, or else with its rate. The callbacks go on whatever it says.
int32_t coreAudioState(uint32_t object, bool isAskedIfAlive, uint32_t* value) {
  const bool isInput = object == CORE_AUDIO_INPUT;
  const bool isChanged = isInput == (numberIn("core-audio.txt", 0) != 0);
  const int32_t error = isChanged ? numberIn("core-audio.txt", 1) : 0;
  if (error) return error;
  if (isAskedIfAlive) return answer(value, isChanged ? numberIn("core-audio.txt", 2) : 1);
  const double changedHz = isChanged ? numberIn("core-audio.txt", 3) : -1;
  const double setHz = isInput ? inputRateHz : outputRateHz;
  return answer(reinterpret_cast<double*>(value), changedHz < 0 ? setHz : changedHz);
}

}  // namespace

extern "C" {

PaError Pa_Initialize() {
  defineComObjects();
  defineDucking();
  return paNoError;
}
PaDeviceIndex Pa_GetDeviceCount() { return 8; }
PaDeviceIndex Pa_GetDefaultOutputDevice() { return 0; }
const PaDeviceInfo* Pa_GetDeviceInfo(PaDeviceIndex index) { return &DEVICES[index]; }
const PaHostApiInfo* Pa_GetHostApiInfo(PaHostApiIndex index) { return &HOST_APIS[index]; }
const char* Pa_GetErrorText(PaError) { return "Invalid device"; }
const PaHostErrorInfo* Pa_GetLastHostErrorInfo() { return &hostError; }
const PaStreamInfo* Pa_GetStreamInfo(PaStream*) { return &streamInfo; }

PaError Pa_IsFormatSupported(const PaStreamParameters*, const PaStreamParameters* output, double rateHz) {
  if (!setCoreAudioRate(output, rateHz)) return paInvalidSampleRate;
  if (!isExclusive(output)) return paFormatIsSupported;
  if (output->sampleFormat & exclusiveFormats() && (rateHz == 48000 || rateHz == 96000))
    return paFormatIsSupported;
  hostError = {paWASAPI, static_cast<int32_t>(0x88890008), "AUDCLNT_E_UNSUPPORTED_FORMAT"};
  return paInvalidSampleRate;
}

PaError Pa_OpenStream(PaStream** stream, const PaStreamParameters* input, const PaStreamParameters* output,
                      double rateHz, unsigned long frames, PaStreamFlags, PaStreamCallback* given, void*) {
  if (!setCoreAudioRate(output, rateHz) || !setCoreAudioRate(input, rateHz)) return paInvalidSampleRate;
  // The input can be opened, so that its volume can be read. It records nothing.
  if (!output) {
    *stream = &hostError;
    return paNoError;
  }
  const HostInfo* info = static_cast<const HostInfo*>(output->hostApiSpecificStreamInfo);
  FILE* log = openFile("opened.txt", "a");
  std::fprintf(log, "{\"device\":%d,\"format\":%lu,\"flags\":%lu,\"infoBytes\":%lu,\"rateHz\":%g}\n",
               output->device, output->sampleFormat, flagsOf(output), info ? info->size : 0, rateHz);
  std::fclose(log);
  if (isExclusive(output) && isInUse()) {
    hostError = {paWASAPI, static_cast<int32_t>(0x8889000A), "AUDCLNT_E_DEVICE_IN_USE"};
    return paInvalidDevice;
  }
  parameters = *output;
  callback = given;
  bufferFrames = frames;
  streamInfo = {1, 0, LATENCY_S, rateHz};
  if (DEVICES[output->device].hostApi == 1) {
    const int64_t hostFrames = frames + std::llround(output->suggestedLatency * rateHz);
    wasapi.emplace(wasapiTiming(), rateHz, frames, hostFrames);
    streamInfo.outputLatency = hostFrames / rateHz;
  }
  *stream = &streamInfo;
  return paNoError;
}

PaError Pa_CloseStream(PaStream*) { return paNoError; }

PaError Pa_StartStream(PaStream*) {
  isStarted = true;
  std::thread(play).detach();
  return paNoError;
}

// Plays a WASAPI stream for this long in simulated time, in which no sleep takes any real time.
void Simulated_Run(double durationS) {
  std::vector<char> block = newBlock();
  const auto sleepUntil = [](double wakeS) { return wakeS; };
  poll(durationS, sleepUntil, [&](const PaStreamCallbackTimeInfo& time) {
    callback(nullptr, block.data(), bufferFrames, &time, 0, nullptr);
  });
}

double Simulated_LostS() { return wasapi->lostS(); }

PaError PaWasapi_GetIMMDevice(PaDeviceIndex, void** result) {
  *result = &device.pointer;
  return paNoError;
}

// Fills a WAVEFORMATEXTENSIBLE with integers in 32-bit containers.
int PaWasapi_GetDeviceDefaultFormat(uint16_t* format, unsigned size, PaDeviceIndex) {
  std::memset(format, 0, size);
  format[0] = 0xFFFE;
  format[7] = 32;
  format[9] = mixerBits();
  format[12] = 1;
  return size;
}

uint32_t PaMacCore_GetStreamOutputDevice(PaStream*) { return CORE_AUDIO_OUTPUT; }
uint32_t PaMacCore_GetStreamInputDevice(PaStream*) { return CORE_AUDIO_INPUT; }

int32_t AudioObjectGetPropertyData(uint32_t object, const uint32_t* address, uint32_t, const void*,
                                   uint32_t* size, uint32_t* value) {
  const uint32_t STREAMS = 0x73746d23, OUTPUT = 0x6f757470, PHYSICAL_FORMAT = 0x70667420;
  const uint32_t AVAILABLE_RATES = 0x6e737223;
  const uint32_t IS_ALIVE = 0x6c69766e, NOMINAL_RATE = 0x6e737274;
  if (address[0] == IS_ALIVE || address[0] == NOMINAL_RATE)
    return coreAudioState(object, address[0] == IS_ALIVE, value);
  if (address[0] == AVAILABLE_RATES) {
    double* ranges = reinterpret_cast<double*>(value);
    const std::vector<double>& ratesHz = object == CORE_AUDIO_INPUT ? INPUT_RATES_HZ : OUTPUT_RATES_HZ;
    for (size_t i = 0; i < 2 * ratesHz.size(); i++) ranges[i] = ratesHz[i / 2];
    return answer(size, 2 * ratesHz.size() * sizeof(double));
  }
  if (object == CORE_AUDIO_OUTPUT && address[0] == STREAMS && address[1] == OUTPUT) {
    *size = 4;
    return answer(value, 72);
  }
  if (object != 72 || address[0] != PHYSICAL_FORMAT || *size != 40) return -1;
  std::memset(value, 0, 40);
  return answer(value + 8, mixerBits());
}
}
