// The timing of a WASAPI stream in PortAudio 19.7. Its thread wakes on a timer of its own, and fills the host
// buffer in whole blocks. The card empties that buffer in steps, on its own clock. The DAC time of a block is
// the present time plus the padding, which is what the buffer still holds.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <random>

// test/support/simulated-card.ts explains these.
struct WasapiTiming {
  double pollMs, oversleepMs, jitterMs, stepFrames, driftPpm, seed, faultEveryS, cardStallMs, threadStallMs;
};

class SimulatedWasapi {
 public:
  SimulatedWasapi(const WasapiTiming& timing, double rateHz, int64_t blockFrames, int64_t hostFrames)
      : timing_(timing),
        rateHz_(rateHz),
        blockFrames_(blockFrames),
        hostFrames_(hostFrames),
        random_(static_cast<uint32_t>(timing.seed)) {
    nextStepS_ = uniform() * stepS();
    nextFaultS_ = timing.faultEveryS > 0 ? timing.faultEveryS : INFINITY;
  }

  // Returns when the thread wakes next, if it goes to sleep at `nowS`.
  double nextPollS(double nowS) {
    const double requestedMs = std::floor(1000 * blockFrames_ / rateHz_);
    const double usualMs = timing_.pollMs > 0 ? timing_.pollMs : requestedMs + timing_.oversleepMs;
    double sleepMs = usualMs + timing_.jitterMs * (2 * uniform() - 1);
    if (nowS >= nextFaultS_) {
      nextFaultS_ += timing_.faultEveryS * (1 + 0.1 * uniform());
      sleepMs += timing_.threadStallMs * (1 + 0.5 * uniform());
      nextStepS_ += timing_.cardStallMs / 1000;
      lostS_ += timing_.cardStallMs / 1000;
    }
    return nowS + sleepMs / 1000;
  }

  // Lets the card play until `nowS`.
  void playUntil(double nowS) {
    const int64_t stepFrames = static_cast<int64_t>(timing_.stepFrames);
    for (; nextStepS_ <= nowS; nextStepS_ += stepS()) {
      const int64_t takenFrames = std::min(stepFrames, paddingFrames_);
      paddingFrames_ -= takenFrames;
      lostS_ += (stepFrames - takenFrames) / rateHz_;
    }
  }

  bool hasRoomForBlock() const { return hostFrames_ - paddingFrames_ >= blockFrames_; }
  void addBlock() { paddingFrames_ += blockFrames_; }
  double paddingS() const { return paddingFrames_ / rateHz_; }
  // How much silence the card has played so far, in place of the stream.
  double lostS() const { return lostS_; }

 private:
  double stepS() const { return timing_.stepFrames / rateHz_ * (1 + timing_.driftPpm / 1e6); }
  // The standard fixes the generator's numbers, but not those of its distributions.
  double uniform() { return random_() / 4294967296.0; }

  const WasapiTiming timing_;
  const double rateHz_;
  const int64_t blockFrames_, hostFrames_;
  std::mt19937 random_;
  int64_t paddingFrames_ = 0;
  double nextStepS_, nextFaultS_, lostS_ = 0;
};
