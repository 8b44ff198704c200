#pragma once

#include <portaudio.h>

#include <cmath>
#include <cstdint>
#include <cstring>

// Writes samples in the stream's format. PortAudio's own conversion cuts towards zero, which takes
// 8 dB off a tone of one step's amplitude, so it is only ever given samples that it need not round.
class SampleWriter {
 public:
  // `cardBits` is the resolution to round to, or 0 to leave the samples as they are.
  void configure(PaSampleFormat format, int cardBits) {
    isFloat_ = format == paFloat32;
    bytes_ = format == paInt16 ? 2 : format == paInt24 ? 3 : 4;
    steps_ = cardBits ? std::ldexp(1.0, cardBits - 1) : 0;
  }

  int bytes() const { return bytes_; }

  // Triangular dither, two steps wide, makes the rounding error a steady white noise that does not
  // depend on the signal. A tone then keeps its level, even far below one step.
  void writeDithered(float sample, unsigned char* target) { write(sample, uniform() - uniform(), target); }

  void writePlain(float sample, unsigned char* target) const { write(sample, 0, target); }

 private:
  void write(float sample, double ditherSteps, unsigned char* target) const {
    double value = sample;
    if (steps_ > 0) {
      double step = std::floor(value * steps_ + ditherSteps + 0.5);
      // Integers end one step short of +1, and dither can pass either end by one more.
      if (step > steps_ - 1) step = steps_ - 1;
      if (step < -steps_) step = -steps_;
      value = step / steps_;
    }
    if (isFloat_) {
      const float single = static_cast<float>(value);
      std::memcpy(target, &single, sizeof(single));
      return;
    }
    // A shorter integer is the top bytes of this one. Every supported processor is little-endian.
    const int32_t integer = static_cast<int32_t>(value * 2147483648.0);
    std::memcpy(target, reinterpret_cast<const unsigned char*>(&integer) + 4 - bytes_, bytes_);
  }

  // A number in [0, 1), from the top half of a linear congruential generator with Knuth's constants.
  double uniform() {
    random_ = random_ * 6364136223846793005ULL + 1442695040888963407ULL;
    return static_cast<double>(random_ >> 32) / 4294967296.0;
  }

  bool isFloat_ = true;
  int bytes_ = 4;
  double steps_ = 0;
  uint64_t random_ = 1;
};
