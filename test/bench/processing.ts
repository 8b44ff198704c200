// How long a convolution takes, and a trial whose sounds are processed anew.
import { execFileSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { convolution } from '../../main/dsp/convolution';
import { read, signalFromSamples } from '../../main/dsp/signal';
import { TrialSequence } from '../../main/experiment/trials/trial-sequence';
import { TrialPreparer } from '../../main/services/run/trial-preparer';
import { findPython } from '../support/programs';
import { ROOT } from '../support/project';
import { largestDifference } from '../support/signal';
import { openSoundFile, parsedSession } from '../support/sounds';
import { rig } from './corrected-rig';
import { median, report, reportRatio } from './report';

const KEMAR = '/usr/share/libmysofa/MIT_KEMAR_normal_pinna.sofa';
const PEER = `
import json, time, numpy as np
from scipy.signal import oaconvolve
x, h = np.sin(np.arange(480000.0) ** 2 / 1e5), np.cos(np.arange(96000.0) ** 2 / 1e4) / 100
times = []
for _ in range(25):
    start = time.perf_counter(); y = oaconvolve(x, h); times.append(1000 * (time.perf_counter() - start))
print(json.dumps({"ms": float(np.median(times[5:])), "samples": y[::997].tolist()}))`;

async function timesMs(count: number, work: (index: number) => unknown) {
  const times: number[] = [];
  for (let i = 0; i < count; i++) {
    const startMs = performance.now();
    await work(i);
    times.push(performance.now() - startMs);
  }
  return times.slice(5);
}

const input = signalFromSamples(new Float64Array(480_000).map((_, n) => Math.sin(n ** 2 / 1e5)));
const samples = new Float64Array(96_000).map((_, n) => Math.cos(n ** 2 / 1e4) / 100);
// A new kernel each time, so that its FFTs count as they do for scipy.
const convolve = () => read(convolution(input, { samples, leadFrames: 0 }), 0, 575_999);
const peer = JSON.parse(execFileSync(findPython()!, ['-c', PEER], { encoding: 'utf8' }));
if (
  largestDifference(
    convolve().filter((_, i) => i % 997 === 0),
    peer.samples,
  ) > 1e-6
) {
  throw new Error('The peer and Sweepbench do not compute the same thing.');
}
reportRatio(
  'Convolving 10 s with 2 s, 48 kHz',
  median(await timesMs(25, convolve)),
  'scipy’s oaconvolve',
  peer.ms,
  2,
);

// The thread that reads a SOFA file is looked for beside the code that starts it.
cpSync(join(ROOT, 'dist', 'main'), fileURLToPath(new URL('.', import.meta.url)), { recursive: true });
const steps = [
  { type: 'vocoder', channels: 16, lowHz: 100, highHz: 8000, fresh: true },
  { type: 'hrtf', path: KEMAR, resample: true, azimuthDeg: 45 },
];
const stimuli = [
  { name: 'noise', kind: 'noise', spectrum: 'pink', levelDb: 55, fresh: true },
  { name: 'processed', kind: 'processed', input: 'noise', steps },
];
const experiments = [
  { name: 'x', procedure: 'constant', intervals: 3, target: 'processed', reference: 'processed' },
];
const session = parsedSession(stimuli, { version: 3, experiments });
const context = { renderContext: { ...session, rig, openSoundFile }, output: {} };
const trialMs = await timesMs(25, (seed) => {
  const sequence = new TrialSequence(session.experiments[0], seed);
  return new TrialPreparer(context as never, sequence, null as never).prepare(sequence.next());
});
report(
  'A trial of three intervals of fresh noise, a 16-channel vocoder and an HRTF, corrected and checked',
  median(trialMs),
  ' ms',
  600,
  `the slowest of ${trialMs.length} took ${Math.max(...trialMs).toFixed(0)} ms`,
);
