#pragma once

#include <cmath>

// Returns the gain of the fade for Stop, a squared cosine that reaches 0 when `fadedFrames` is `fadeFrames`.
inline float fadeGain(int fadedFrames, int fadeFrames) {
  const double halfPi = 1.5707963267948966;
  const double root = std::cos(halfPi * fadedFrames / fadeFrames);
  return static_cast<float>(root * root);
}
