// The memory that each kind of sound holds while it is streamed: ten minutes of it, beside half a minute.
import { presentStimulus } from '../../main/calibration/present-stimulus';
import { read } from '../../main/dsp/signal';
import { REMEMBERED_CHAINS } from '../../main/synthesis/processing/chain-cache';
import { Synthesizer } from '../../main/synthesis/synthesizer';
import { openSoundFile, parsedSession, rigWithResponse } from '../support/sounds';
import { report } from './report';

const BLOCK_FRAMES = 16_384;
const AM = { amRateHz: 7, amDepth: 0.5 };
const BAND = { lowHz: 500, highHz: 4000 };
const STEPS = [
  { type: 'band', highHz: 3000 },
  { type: 'vocoder', channels: 8, ...BAND },
  { type: 'reverse' },
];
const SOURCES = {
  'AM and FM tone': { kind: 'tone', frequencyHz: 1000, fmRateHz: 3, fmDepthHz: 50, ...AM },
  'AM complex with random phases': { kind: 'schroeder', rateHz: 101, ...BAND, phaseRule: 'random', ...AM },
  'Partly correlated noise': { kind: 'noise', spectrum: 'equal-erb', ...BAND, correlation: 0.5 },
  'Filtered, vocoded and reversed noise': { kind: 'noise', spectrum: 'pink', ...BAND, steps: STEPS },
  'Click train': { kind: 'click', rateHz: 2.1, levelUnit: 'pe-spl' },
  'Exponential chirp': { kind: 'chirp', ...BAND, trajectory: 'exponential', levelUnit: 'pe-spl' },
  'Cochlear chirp': { kind: 'chirp', ...BAND, trajectory: 'cochlear', levelUnit: 'pe-spl' },
};
const rig = rigWithResponse((hz) => ({ gainDb: Math.sin(hz / 1000) }));
rig.left.response![0].frequencyHz = 0.5;

async function heldMb() {
  // Buffers are freed a moment after the collection.
  for (let i = 0; i < 2; i++) {
    globalThis.gc!();
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 2 ** 20;
}

/** What the process holds just before the last block. */
async function streamedMb({ steps, ...fields }: { steps?: object[] }, durationMs: number) {
  const source = { name: 'it', levelDb: 60, durationMs, ...fields };
  const processed = { name: 'processed', kind: 'processed', input: 'it', steps };
  const design = parsedSession([source, processed]);
  const { card, frames } = presentStimulus(
    new Synthesizer(design, openSoundFile),
    steps ? 'processed' : 'it',
    rig,
  );
  let megabytes = 0;
  for (let start = 0; start < frames; start += BLOCK_FRAMES) {
    if (start + BLOCK_FRAMES >= frames) megabytes = await heldMb();
    read(card.left, start, BLOCK_FRAMES);
    read(card.right, start, BLOCK_FRAMES);
  }
  return megabytes;
}

for (const [name, fields] of Object.entries(SOURCES)) {
  // The last few processed sounds are remembered. These fill that store, so that the two below each replace one.
  for (let i = 1; 'steps' in fields && i <= REMEMBERED_CHAINS; i++) await streamedMb(fields, 10_000 + i);
  const shortMb = await streamedMb(fields, 30_000);
  const longMb = await streamedMb(fields, 600_000);
  report(
    `${name}, ten minutes less half a minute`,
    longMb - shortMb,
    ' MB',
    1,
    `${longMb.toFixed(1)} MB held`,
  );
}
