"""The same work as compute.ts, in numpy and scipy. Prints median times in ms, and samples to compare."""

import json
import time

import numpy as np
import scipy.signal

FS, RATE, LOW, HIGH, ORDER, RAMP = 96000, 5, 1600, 6400, 16, 1920


def tapered():
    period = FS // RATE
    hz = np.arange(1, period // 2) * RATE
    shift = (LOW / (2 * ORDER + 1) + HIGH / (2 * ORDER - 1)) / (2 * (1 - 1 / (4 * ORDER**2 - 1)))
    amplitudes = np.minimum(1, np.minimum(hz / (LOW + shift), (HIGH - shift) / hz)) ** ORDER
    shares = np.cumsum(amplitudes**2)
    phases = -2 * np.pi * (np.cumsum(shares) - shares) / shares[-1]
    bins = np.zeros(period // 2 + 1, complex)
    bins[1:-1] = amplitudes * np.exp(1j * (phases - np.pi / 2))
    samples = np.tile(np.fft.irfft(bins) * (0.1 * period / 2 / np.sqrt(shares[-1])), RATE)
    ramp = np.sin(np.pi * np.arange(RAMP) / (2 * RAMP)) ** 2
    samples[:RAMP] *= ramp
    samples[-RAMP:] *= ramp[::-1]
    return samples


def median_ms(work):
    times = []
    for _ in range(300):
        start = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - start))
    return float(np.median(times[100:]))


sound = tapered()
window = np.hamming(256)


def spectrogram():
    return scipy.signal.spectrogram(sound, FS, window, 256, 192, 512, detrend=False, scaling="spectrum")[2]


print(json.dumps({
    "synthesisMs": median_ms(tapered),
    "spectrogramMs": median_ms(spectrogram),
    "samples": sound[::97].tolist(),
    "column": (spectrogram()[1:-1, 700] * window.sum() ** 2 / 2).tolist(),
}))
