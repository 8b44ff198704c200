"""The sum of components.ts, in numpy, in the three usual ways. Prints the best median time in ms, and samples to compare."""

import json
import time

import numpy as np

FS, COUNT = 48000, 1000
n = np.arange(1, COUNT + 1)
hz, amplitudes, phases = 100 + 19.37 * n, 10 ** (-n / 2000), np.radians(n**2)
t = np.arange(FS) / FS


def one_by_one():
    total = np.zeros(FS)
    for f, a, phase in zip(hz, amplitudes, phases):
        total += a * np.sin(2 * np.pi * f * t + phase)
    return total


def as_matrix():
    return amplitudes @ np.sin(2 * np.pi * np.outer(hz, t) + phases[:, None])


def in_blocks():
    return np.concatenate([amplitudes @ np.sin(2 * np.pi * np.outer(hz, part) + phases[:, None]) for part in np.split(t, 375)])


def median_ms(work):
    times = []
    for _ in range(3):
        start = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - start))
    return float(np.median(times))


print(json.dumps({"ms": min(map(median_ms, [one_by_one, as_matrix, in_blocks])), "samples": one_by_one()[1::97].tolist()}))
