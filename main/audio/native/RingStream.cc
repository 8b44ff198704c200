// Sweepbench's patch to naudiodon: one stream per process, whose callback never waits.
// JavaScript fills a ring seconds ahead. The callback plays zeros when the ring is empty, and does the
// fade for Stop itself, so a deep queue costs no latency. The stream ends with its process.

#include <node_api.h>
#include <portaudio.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <vector>

#ifdef __linux__
#include <pthread.h>
#endif

namespace {

const int LANES = 3;  // left, right, trigger
const uint64_t RING_FRAMES = 1 << 19;
const double FADE_S = 0.01;
const double HALF_PI = 1.5707963267948966;

// Fixed once the stream is open.
PaStream* stream = nullptr;
int outputChannels = 0, inputChannels = 0, inputChannel = 0, fadeFrames = 0;
int laneChannel[LANES];
double longestGapS = 0;
std::vector<float> playRing, recordRing;

// One writer each: JavaScript for the first line, the callback for the second.
std::atomic<uint64_t> written(0), collected(0);
std::atomic<uint64_t> played(0), recorded(0), streamFrames(0), underflows(0), underflowAt(0);
// While more is to come, an empty ring is a dropout and not the end of the sound.
std::atomic<bool> moreToCome(false), stopping(false), recording(false);
int faded = 0;
std::chrono::steady_clock::time_point lastCall;

void noteUnderflow(uint64_t frame) {
  underflowAt = frame;
  underflows++;
}

// While this lives, new threads (PortAudio's, and a sound server client's) inherit real-time priority.
// Without the right to it that fails, which is fine. On Windows and macOS, PortAudio sees to it itself.
struct RealTimeThreads {
#ifdef __linux__
  RealTimeThreads() { schedule(SCHED_FIFO, 10); }
  ~RealTimeThreads() { schedule(SCHED_OTHER, 0); }
  static void schedule(int policy, int priority) {
    const sched_param parameters = {priority};
    pthread_setschedparam(pthread_self(), policy, &parameters);
  }
#else
  RealTimeThreads() {}
#endif
};

void record(const float* in, unsigned long frames) {
  uint64_t at = recorded;
  if (at + frames - collected > RING_FRAMES) return noteUnderflow(played);
  for (unsigned long i = 0; i < frames; i++) {
    recordRing[(at + i) % RING_FRAMES] = in[i * inputChannels + inputChannel];
  }
  recorded = at + frames;
}

int callback(const void* input, void* output, unsigned long frames, const PaStreamCallbackTimeInfo*,
             PaStreamCallbackFlags flags, void*) {
  float* out = static_cast<float*>(output);
  std::memset(out, 0, frames * outputChannels * sizeof(float));
  // The flags are read before the count, so a write that lands in between is never taken for a dropout.
  const bool stop = stopping, expected = moreToCome;
  const uint64_t end = written;
  uint64_t at = played;
  // Some host APIs flag no underflow, but no card can have lasted through a gap of twice its buffer.
  const auto now = std::chrono::steady_clock::now();
  const bool late = streamFrames > 0 && std::chrono::duration<double>(now - lastCall).count() > longestGapS;
  lastCall = now;
  if (late || flags & (paOutputUnderflow | paInputOverflow | paInputUnderflow)) noteUnderflow(at);

  unsigned long done = 0;
  for (; done < frames && at < end && faded < fadeFrames; done++, at++) {
    const float root = stop ? static_cast<float>(std::cos(HALF_PI * ++faded / fadeFrames)) : 1.0f;
    const float* frame = &playRing[(at % RING_FRAMES) * LANES];
    for (int lane = 0; lane < LANES; lane++) {
      if (laneChannel[lane] >= 0) out[done * outputChannels + laneChannel[lane]] = frame[lane] * root * root;
    }
  }
  if (stop && done < frames) {
    faded = 0;
    played = end;
    stopping = false;
  } else {
    if (done < frames && expected && moreToCome) noteUnderflow(at);
    played = at;
  }
  if (input && recording) record(static_cast<const float*>(input), frames);
  streamFrames += frames;
  return paContinue;
}

// The arguments come from one typed module, main/audio/addon.ts.
struct Arguments {
  napi_env env;
  napi_value values[3];
  Arguments(napi_env env, napi_callback_info info) : env(env) {
    size_t count = 3;
    napi_get_cb_info(env, info, &count, values, nullptr, nullptr);
  }
  double option(const char* name) const {
    napi_value value;
    double number = -1;
    napi_get_named_property(env, values[0], name, &value);
    napi_get_value_double(env, value, &number);
    return number;
  }
  int whole(const char* name) const { return static_cast<int>(option(name)); }
  bool flag(int index) const {
    bool value = false;
    napi_get_value_bool(env, values[index], &value);
    return value;
  }
  float* floats(int index, size_t* length) const {
    napi_typedarray_type type;
    void* data = nullptr;
    const napi_status status = napi_get_typedarray_info(env, values[index], &type, length, &data, nullptr, nullptr);
    if (status != napi_ok || type != napi_float32_array) *length = 0;
    return static_cast<float*>(data);
  }
};

napi_value number(napi_env env, double value) {
  napi_value result;
  napi_create_double(env, value, &result);
  return result;
}

napi_value fail(napi_env env, const char* message) {
  napi_throw_error(env, nullptr, message);
  return nullptr;
}

PaStreamParameters parameters(const Arguments& args, const char* device, const char* channels) {
  return {args.whole(device), args.whole(channels), paFloat32, args.option("latencyS"), nullptr};
}

// Holds PortAudio open, so that device ids stay the same from listing to opening. Gives the default output.
napi_value hold(napi_env env, napi_callback_info) {
  const PaError error = Pa_Initialize();
  return error ? fail(env, Pa_GetErrorText(error)) : number(env, Pa_GetDefaultOutputDevice());
}

napi_value formatError(napi_env env, napi_callback_info info) {
  const Arguments args(env, info);
  const PaStreamParameters out = parameters(args, "outputDevice", "outputChannels");
  return number(env, Pa_IsFormatSupported(nullptr, &out, args.option("sampleRateHz")));
}

// Opens and starts the stream, and gives its output latency in seconds.
napi_value openRing(napi_env env, napi_callback_info info) {
  if (stream) return fail(env, "A stream is open already");
  const Arguments args(env, info);
  const PaStreamParameters out = parameters(args, "outputDevice", "outputChannels");
  const PaStreamParameters in = parameters(args, "inputDevice", "inputChannels");
  const double sampleRateHz = args.option("sampleRateHz");
  const bool duplex = in.device >= 0;
  outputChannels = out.channelCount;
  inputChannels = in.channelCount;
  inputChannel = args.whole("input");
  laneChannel[0] = args.whole("left");
  laneChannel[1] = args.whole("right");
  laneChannel[2] = args.whole("trigger");
  if (*std::max_element(laneChannel, laneChannel + LANES) >= outputChannels ||
      (duplex && (inputChannel < 0 || inputChannel >= inputChannels))) {
    return fail(env, "A channel lies outside the stream");
  }
  fadeFrames = static_cast<int>(FADE_S * sampleRateHz);
  playRing.assign(RING_FRAMES * LANES, 0.0f);
  if (duplex) recordRing.assign(RING_FRAMES, 0.0f);
  const RealTimeThreads realTime;
  PaError error = Pa_OpenStream(&stream, duplex ? &in : nullptr, &out, sampleRateHz, args.whole("framesPerBuffer"),
                                paNoFlag, callback, nullptr);
  if (error) return fail(env, Pa_GetErrorText(error));
  const PaStreamInfo* opened = Pa_GetStreamInfo(stream);
  if (std::fabs(opened->sampleRate / sampleRateHz - 1) > 1e-3) return fail(env, "It opened at another sample rate");
  longestGapS = std::max(0.03, 2 * (opened->outputLatency + args.option("framesPerBuffer") / sampleRateHz));
  error = Pa_StartStream(stream);
  return error ? fail(env, Pa_GetErrorText(error)) : number(env, opened->outputLatency);
}

// (stereo, trigger, last): queues a whole block and gives 1, or gives 0 where it does not fit yet.
napi_value writeRing(napi_env env, napi_callback_info info) {
  const Arguments args(env, info);
  size_t samples, triggerFrames;
  const float* stereo = args.floats(0, &samples);
  const float* trigger = args.floats(1, &triggerFrames);
  const uint64_t frames = samples / 2, at = written;
  if (!stream || stopping || at + frames - played > RING_FRAMES) return number(env, 0);
  for (uint64_t i = 0; i < frames; i++) {
    float* frame = &playRing[((at + i) % RING_FRAMES) * LANES];
    frame[0] = stereo[2 * i];
    frame[1] = stereo[2 * i + 1];
    frame[2] = i < triggerFrames ? trigger[i] : 0.0f;
  }
  if (args.flag(2)) moreToCome = false;
  written = at + frames;
  if (!args.flag(2)) moreToCome = true;
  return number(env, 1);
}

napi_value fadeOut(napi_env, napi_callback_info) {
  moreToCome = false;
  stopping = true;
  return nullptr;
}

napi_value setRecording(napi_env env, napi_callback_info info) {
  recording = Arguments(env, info).flag(0);
  return nullptr;
}

// Moves recorded frames into the given array, and gives their count.
napi_value readRing(napi_env env, napi_callback_info info) {
  size_t room;
  float* out = Arguments(env, info).floats(0, &room);
  const uint64_t at = collected, frames = std::min<uint64_t>(room, recorded - at);
  for (uint64_t i = 0; i < frames; i++) out[i] = recordRing[(at + i) % RING_FRAMES];
  collected = at + frames;
  return number(env, static_cast<double>(frames));
}

napi_value ringStatus(napi_env env, napi_callback_info) {
  napi_value status;
  napi_create_object(env, &status);
  const auto set = [&](const char* name, uint64_t value) {
    napi_set_named_property(env, status, name, number(env, static_cast<double>(value)));
  };
  set("stopping", stopping ? 1 : 0);
  set("written", written);
  set("played", played);
  set("streamFrames", streamFrames);
  set("underflows", underflows);
  set("underflowAt", underflowAt);
  return status;
}

}  // namespace

void AddRingStream(napi_env env, napi_value exports) {
  const auto add = [&](const char* name, napi_callback method) {
    napi_value function;
    napi_create_function(env, name, NAPI_AUTO_LENGTH, method, nullptr, &function);
    napi_set_named_property(env, exports, name, function);
  };
  add("hold", hold);
  add("formatError", formatError);
  add("openRing", openRing);
  add("writeRing", writeRing);
  add("fadeOut", fadeOut);
  add("setRecording", setRecording);
  add("readRing", readRing);
  add("ringStatus", ringStatus);
}
