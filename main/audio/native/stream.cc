// One output stream per process, whose callback never waits. JavaScript fills a ring seconds ahead. The
// callback plays silence when the ring is empty, and does the fade for Stop itself, so a deep queue costs no
// latency. A background has a ring of its own, and is added before the dither. The stream ends with its
// process.
#include "stream.h"

#include <atomic>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "background_ring.h"
#include "fade.h"
#include "methods.h"
#include "sample_writer.h"
#include "stream_parameters.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <chrono>
#endif
#ifdef __linux__
#include <pthread.h>
#endif

namespace {

const uint64_t RING_FRAMES = 1 << 19;
const uint64_t LOG_ENTRIES = 1 << 14;
const double FADE_S = 0.01;

struct Frame {
  float left, right, trigger;
};

// One call of the callback. CallbackEntry in main/audio/callback-log.ts explains the fields.
struct LogEntry {
  double clockS, leadS, streamFrame, frames, takenFrames, flagged, backgroundFrames;
};

struct Stream {
  // Fixed once the stream has started.
  PaStream* handle;
  // Set only if the input has a stream of its own.
  PaStream* inputHandle;
  PaSampleFormat format;
  int outputChannels, leftChannel, rightChannel, triggerChannel;
  int inputChannels, inputChannel;
  int fadeFrames;

  // Written by JavaScript.
  std::atomic<uint64_t> written, collected, logRead;
  // While more is to come, an empty ring is a dropout and not the end of the sound.
  std::atomic<bool> moreToCome, recording;
  // Set by JavaScript, and cleared by the callback at the end of the fade.
  std::atomic<bool> stopping;

  // Written by the callback.
  std::atomic<uint64_t> played, recorded, streamFrames, logWritten;
  int fadedFrames;
  // Set by the callback of a separate input stream, and cleared by the output's when it logs it.
  std::atomic<bool> inputLost;

  Frame playRing[RING_FRAMES];
  float recordRing[RING_FRAMES];
  LogEntry log[LOG_ENTRIES];
} stream;

SampleWriter writer;
BackgroundRing background;

double monotonicS() {
#ifdef _WIN32
  LARGE_INTEGER count, frequency;
  QueryPerformanceCounter(&count);
  QueryPerformanceFrequency(&frequency);
  return static_cast<double>(count.QuadPart) / static_cast<double>(frequency.QuadPart);
#else
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
#endif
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

// The ears are dithered in silence too. A noise that came and went with the sound would be a cue.
void writeFrame(const Frame& frame, unsigned char* target) {
  writer.writeDithered(frame.left, target + stream.leftChannel * writer.bytes());
  writer.writeDithered(frame.right, target + stream.rightChannel * writer.bytes());
  if (stream.triggerChannel < 0) return;
  writer.writePlain(frame.trigger, target + stream.triggerChannel * writer.bytes());
}

float nextFadeGain() {
  stream.fadedFrames++;
  return fadeGain(stream.fadedFrames, stream.fadeFrames);
}

// Fills the card's buffer from the ring, then with silence, and adds the background. Returns how many
// frames came from the foreground's ring.
unsigned long fillOutput(unsigned char* output, unsigned long frames, uint64_t available, bool fading,
                         const BackgroundRing::Share& share) {
  const size_t frameBytes = stream.outputChannels * writer.bytes();
  const uint64_t first = stream.played;
  std::memset(output, 0, frames * frameBytes);
  unsigned long taken = 0;
  for (unsigned long i = 0; i < frames; i++) {
    Frame frame = {0, 0, 0};
    if (i < available && stream.fadedFrames < stream.fadeFrames) {
      const float gain = fading ? nextFadeGain() : 1.0f;
      const Frame& queued = stream.playRing[(first + i) % RING_FRAMES];
      frame = {queued.left * gain, queued.right * gain, queued.trigger * gain};
      taken++;
    }
    background.addTo(share, i, &frame.left, &frame.right);
    writeFrame(frame, output + i * frameBytes);
  }
  return taken;
}

// Returns false if the ring has no room, so that the frames are lost.
bool record(const float* input, unsigned long frames) {
  if (!input || !stream.recording) return true;
  const uint64_t first = stream.recorded;
  if (first + frames - stream.collected > RING_FRAMES) return false;
  for (unsigned long i = 0; i < frames; i++) {
    stream.recordRing[(first + i) % RING_FRAMES] = input[i * stream.inputChannels + stream.inputChannel];
  }
  stream.recorded = first + frames;
  return true;
}

// An entry that finds the log full is left out. JavaScript sees that as a jump in `streamFrame`.
void addToLog(const LogEntry& entry) {
  const uint64_t index = stream.logWritten;
  if (index - stream.logRead >= LOG_ENTRIES) return;
  stream.log[index % LOG_ENTRIES] = entry;
  stream.logWritten = index + 1;
}

int callback(const void* input, void* output, unsigned long frames, const PaStreamCallbackTimeInfo* time,
             PaStreamCallbackFlags flags, void*) {
  const double calledS = monotonicS();
  // The flags are read before the count, so a write that lands in between is never taken for a dropout.
  const bool fading = stream.stopping;
  const bool expected = stream.moreToCome;
  const uint64_t end = stream.written;
  const uint64_t first = stream.played;
  const BackgroundRing::Share share = background.beginBuffer(frames);

  const unsigned long taken =
      fillOutput(static_cast<unsigned char*>(output), frames, end - first, fading, share);
  const bool fadeEnded = fading && taken < frames;
  bool flagged = flags & (paOutputUnderflow | paInputOverflow | paInputUnderflow);
  if (!fading && taken < frames && expected && stream.moreToCome) flagged = true;
  if (share.ranDry) flagged = true;
  if (!record(static_cast<const float*>(input), frames)) flagged = true;
  if (stream.inputLost.exchange(false)) flagged = true;

  // Logged before the counts move, so that JavaScript has an entry for every frame that it sees played.
  const double leadS = time->outputBufferDacTime - time->currentTime;
  addToLog({calledS, leadS, static_cast<double>(stream.streamFrames), static_cast<double>(frames),
            static_cast<double>(taken), flagged ? 1.0 : 0.0, static_cast<double>(share.frames)});
  stream.streamFrames += frames;
  background.endBuffer(share);
  stream.played = fadeEnded ? end : first + taken;
  if (fadeEnded) {
    stream.fadedFrames = 0;
    stream.stopping = false;
  }
  return paContinue;
}

int inputCallback(const void* input, void*, unsigned long frames, const PaStreamCallbackTimeInfo*,
                  PaStreamCallbackFlags flags, void*) {
  const bool stored = record(static_cast<const float*>(input), frames);
  if (!stored || flags & (paInputOverflow | paInputUnderflow)) stream.inputLost = true;
  return paContinue;
}

bool isChannelOf(int channel, int channels) { return channel >= 0 && channel < channels; }

}  // namespace

PaStream* openedStream() { return stream.handle; }

napi_value openStream(const Call& call) {
  if (stream.handle) return call.fail("A stream is open already");
  const StreamParameters wanted(call);
  const bool hasInput = wanted.input.device >= 0;
  stream.format = wanted.output.sampleFormat;
  stream.outputChannels = wanted.output.channelCount;
  stream.leftChannel = call.integerField("left");
  stream.rightChannel = call.integerField("right");
  stream.triggerChannel = call.integerField("trigger");
  stream.inputChannels = wanted.input.channelCount;
  stream.inputChannel = call.integerField("input");
  stream.fadeFrames = static_cast<int>(FADE_S * wanted.sampleRateHz);
  const bool channelsFit = isChannelOf(stream.leftChannel, stream.outputChannels) &&
                           isChannelOf(stream.rightChannel, stream.outputChannels) &&
                           stream.triggerChannel < stream.outputChannels &&
                           (!hasInput || isChannelOf(stream.inputChannel, stream.inputChannels));
  if (!channelsFit) return call.fail("A channel lies outside the stream");

  // Touching the memory now spares the callback the page faults.
  std::memset(stream.playRing, 0, sizeof(stream.playRing));
  std::memset(stream.log, 0, sizeof(stream.log));
  if (hasInput) std::memset(stream.recordRing, 0, sizeof(stream.recordRing));
  background.configure(stream.fadeFrames);

  const RealTimeThreads realTime;
  const bool separateInput = hasInput && call.flagField("separateInput");
  const PaStreamParameters* duplexInput = hasInput && !separateInput ? &wanted.input : nullptr;
  PaStream* handle = nullptr;
  PaError error = pa.OpenStream(&handle, duplexInput, &wanted.output, wanted.sampleRateHz,
                                call.integerField("framesPerBuffer"), paDitherOff, callback, nullptr);
  if (!error && separateInput) {
    error = pa.OpenStream(&stream.inputHandle, &wanted.input, nullptr, wanted.sampleRateHz,
                          paFramesPerBufferUnspecified, paDitherOff, inputCallback, nullptr);
  }
  if (error) return call.fail(pa.GetErrorText(error));
  stream.handle = handle;
  const PaStreamInfo* opened = pa.GetStreamInfo(handle);
  if (std::fabs(opened->sampleRate / wanted.sampleRateHz - 1) > 1e-3) {
    return call.fail("It opened at another sample rate");
  }
  return call.number(opened->outputLatency);
}

napi_value startStream(const Call& call) {
  if (!stream.handle) return call.fail("No stream is open");
  const int cardBits = static_cast<int>(call.numberAt(0));
  if (cardBits == 0 && stream.format != paFloat32) return call.fail("Integer samples need a resolution");
  writer.configure(stream.format, cardBits);
  const RealTimeThreads realTime;
  PaError error = stream.inputHandle ? pa.StartStream(stream.inputHandle) : paNoError;
  if (!error) error = pa.StartStream(stream.handle);
  return error ? call.fail(pa.GetErrorText(error)) : nullptr;
}

napi_value writeRing(const Call& call) {
  size_t samples, triggerFrames;
  const float* stereo = call.floatsAt(0, &samples);
  const float* trigger = call.floatsAt(1, &triggerFrames);
  const bool last = call.flagAt(2);
  const uint64_t frames = samples / 2;
  const uint64_t first = stream.written;
  if (!stream.handle || stream.stopping || first + frames - stream.played > RING_FRAMES) {
    return call.flag(false);
  }
  for (uint64_t i = 0; i < frames; i++) {
    const float pulse = i < triggerFrames ? trigger[i] : 0.0f;
    stream.playRing[(first + i) % RING_FRAMES] = {stereo[2 * i], stereo[2 * i + 1], pulse};
  }
  if (last) stream.moreToCome = false;
  stream.written = first + frames;
  if (!last) stream.moreToCome = true;
  return call.flag(true);
}

napi_value fadeOut(const Call&) {
  stream.moreToCome = false;
  stream.stopping = true;
  return nullptr;
}

napi_value writeBackground(const Call& call) {
  size_t samples;
  const float* stereo = call.floatsAt(0, &samples);
  return call.flag(stream.handle && background.write(stereo, samples / 2));
}

napi_value fadeOutBackground(const Call&) {
  background.fadeOut();
  return nullptr;
}

napi_value setRecording(const Call& call) {
  stream.recording = call.flagAt(0);
  return nullptr;
}

napi_value readRing(const Call& call) {
  size_t room;
  float* target = call.floatsAt(0, &room);
  const uint64_t first = stream.collected;
  const uint64_t waiting = stream.recorded - first;
  const uint64_t frames = waiting < room ? waiting : room;
  for (uint64_t i = 0; i < frames; i++) target[i] = stream.recordRing[(first + i) % RING_FRAMES];
  stream.collected = first + frames;
  return call.number(static_cast<double>(frames));
}

napi_value readCallbackLog(const Call& call) {
  size_t length;
  double* target = call.doublesAt(0, &length);
  const size_t fields = sizeof(LogEntry) / sizeof(double);
  const uint64_t first = stream.logRead;
  const uint64_t waiting = stream.logWritten - first;
  const uint64_t entries = waiting < length / fields ? waiting : length / fields;
  for (uint64_t i = 0; i < entries; i++) {
    std::memcpy(target + i * fields, &stream.log[(first + i) % LOG_ENTRIES], sizeof(LogEntry));
  }
  stream.logRead = first + entries;
  return call.number(static_cast<double>(entries));
}

napi_value ringStatus(const Call& call) {
  const napi_value status = call.object();
  call.set(status, "stopping", call.flag(stream.stopping));
  call.set(status, "backgroundStopping", call.flag(background.stopping()));
  call.set(status, "written", call.number(static_cast<double>(stream.written)));
  call.set(status, "played", call.number(static_cast<double>(stream.played)));
  call.set(status, "streamFrames", call.number(static_cast<double>(stream.streamFrames)));
  return status;
}

napi_value clockS(const Call& call) { return call.number(monotonicS()); }
