import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { seededRandom } from '../../shared/util/random';
import { LogisticLikelihood } from '../../main/experiment/statistics/logistic-likelihood';
import { findPython } from '../support/programs';

const python = findPython();
const COUNT = Number(process.env.FIT_COUNT ?? 200);

/** For each data set: the log-likelihood of the given curve, and the best that scipy finds from many starts. */
const SCRIPT = `
import json, sys, numpy as np
from scipy.optimize import minimize
from scipy.special import expit, xlogy
out = []
for d in json.load(sys.stdin):
    x, n, k = (np.array([t[key] for t in d["tallies"]], float) for key in ("value", "trials", "correct"))
    def score(m, s):
        p = np.clip(d["guess"] + (1 - d["guess"] - d["lapse"]) * expit(s * (x - m)), 1e-12, 1 - 1e-12)
        return (xlogy(k, p) + xlogy(n - k, 1 - p)).sum(axis=-1)
    ms = np.interp(np.linspace(0, len(x) - 1, 120), np.arange(len(x)), x)
    logs = np.linspace(np.log(0.1 / np.ptp(x)), np.log(30 / np.diff(x).min()), 60)
    best = -np.inf
    for sign in (1, -1):
        grid = score(ms[:, None, None], sign * np.exp(logs)[None, :, None])
        for band in np.array_split(np.arange(len(logs)), 3):
            i, j = np.unravel_index(grid[:, band].argmax(), (len(ms), len(band)))
            found = minimize(lambda v: -score(v[0], sign * np.exp(min(v[1], 50))), [ms[i], logs[band[j]]], method="Nelder-Mead")
            best = max(best, -found.fun)
    out.append([score(d["midpoint"], d["slope"]), best])
json.dump(out, sys.stdout)
`;

const SHAPES = ['even', 'outlier', 'doubling', 'sorted', 'chance', 'falling', 'staircase', 'beyond'];

function dataSet(seed: number) {
  const random = seededRandom(seed);
  const shape = SHAPES[seed % SHAPES.length];
  const [guess, lapse] = [
    [0.5, 0.02],
    [1 / 3, 0.02],
    [0, 0],
    [0.02, 0.02],
  ][Math.floor(random() * 4)];
  const count = shape === 'staircase' ? 25 : 4 + Math.floor(random() * 5);
  const scale = 10 ** (6 * random() - 3);
  const places = Array.from({ length: count }, (_, i) => (shape === 'doubling' ? 2 ** i : i + 1));
  const centre = shape === 'beyond' ? count + 1 : 0.5 + count * random();
  const steepness = { sorted: 1000, chance: 0, falling: -2 }[shape] ?? 0.3 + 3 * random();
  if (shape === 'outlier') places.push(1000);
  const tallies = places.map((place) => {
    const trials = shape === 'staircase' ? 1 + Math.floor(random() * 4) : 10 + Math.floor(random() * 30);
    const p = guess + (1 - guess - lapse) / (1 + Math.exp(-steepness * (place - centre)));
    const correct = Array.from({ length: trials }, random).filter((draw) => draw < p).length;
    return { value: place * scale, trials, correct };
  });
  return { shape, tallies, guess, lapse };
}

it.skipIf(!python)('no fit is less likely than the best that scipy finds', { tags: 'long' }, () => {
  const fits = Array.from({ length: COUNT }, (_, seed) => {
    const data = dataSet(seed);
    return { ...data, ...new LogisticLikelihood(data.tallies, data).best() };
  });
  const scores = JSON.parse(
    String(execFileSync(python!, ['-W', 'ignore', '-c', SCRIPT], { input: JSON.stringify(fits) })),
  );
  const worse = scores.flatMap(([own, scipy], seed) =>
    own >= scipy - 1e-6 ? [] : `${seed} ${fits[seed].shape}: ${scipy - own}`,
  );
  expect([scores.length, worse]).toEqual([COUNT, []]);
});
