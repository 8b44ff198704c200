#pragma once

#include <atomic>
#include <cstdint>
#include <cstring>

#include "fade.h"

// The queue of an endless sound that the callback adds to the foreground. JavaScript calls `write` and
// `fadeOut`. For each buffer the callback calls `beginBuffer`, `addTo` for each frame, and `endBuffer`.
class BackgroundRing {
 public:
  // What the ring gives to one buffer.
  struct Share {
    // The buffer's first `frames` frames get background.
    unsigned long frames;
    bool fading, fadeEnds, ranDry;
  };

  void configure(int fadeFrames) {
    fadeFrames_ = fadeFrames;
    // Touching the memory now spares the callback the page faults.
    std::memset(samples_, 0, sizeof(samples_));
  }

  // Queues interleaved frames. Returns false, and queues nothing, if they do not fit yet.
  bool write(const float* stereo, uint64_t frames) {
    const uint64_t first = written_;
    if (stopping_ || first + frames - played_ > CAPACITY_FRAMES) return false;
    for (uint64_t i = 0; i < frames; i++) {
      std::memcpy(samples_[(first + i) % CAPACITY_FRAMES], stereo + 2 * i, sizeof(samples_[0]));
    }
    written_ = first + frames;
    sounding_ = true;
    return true;
  }

  void fadeOut() {
    sounding_ = false;
    stopping_ = true;
  }

  bool stopping() const { return stopping_; }

  Share beginBuffer(unsigned long bufferFrames) const {
    // The flags are read before the count, so a write that lands in between is never taken for a dropout.
    const bool expected = sounding_;
    const bool fading = stopping_;
    uint64_t frames = written_ - played_;
    const uint64_t fadeFramesLeft = fadeFrames_ - fadedFrames_;
    if (fading && frames > fadeFramesLeft) frames = fadeFramesLeft;
    const bool isShort = frames < bufferFrames;
    const unsigned long taken = isShort ? static_cast<unsigned long>(frames) : bufferFrames;
    return {taken, fading, isShort && fading, isShort && expected && !fading};
  }

  // Adds the background to frame `index` of the buffer. Past its share, the samples are not touched.
  void addTo(const Share& share, unsigned long index, float* left, float* right) const {
    if (index >= share.frames) return;
    const float gain =
        share.fading ? fadeGain(fadedFrames_ + static_cast<int>(index) + 1, fadeFrames_) : 1.0f;
    const float* frame = samples_[(played_ + index) % CAPACITY_FRAMES];
    *left += frame[0] * gain;
    *right += frame[1] * gain;
  }

  void endBuffer(const Share& share) {
    played_ += share.frames;
    if (share.fading) fadedFrames_ += static_cast<int>(share.frames);
    if (!share.fadeEnds) return;
    played_ = written_.load();
    fadedFrames_ = 0;
    stopping_ = false;
  }

 private:
  static const uint64_t CAPACITY_FRAMES = 1 << 19;

  // The one instance is static, so every member starts at zero.
  int fadeFrames_, fadedFrames_;
  std::atomic<uint64_t> written_, played_;
  // While this is set, an empty ring is a dropout.
  std::atomic<bool> sounding_;
  // Set by JavaScript, and cleared by the callback at the end of the fade.
  std::atomic<bool> stopping_;
  float samples_[CAPACITY_FRAMES][2];
};
