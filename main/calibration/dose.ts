// Measures the noise dose of a sound: the A-weighted energy of the card's samples behind the headphones.
import { CRITERION_DBA, CRITERION_S, type Dose } from '../../shared/model/rigs/dose';
import type { Rig } from '../../shared/model/rigs/rig';
import { EARS, type Ear } from '../../shared/model/stimuli/stimulus';
import { cached } from '../../shared/util/lazy';
import { makeCheckpoint } from '../../shared/util/pacing';
import { dbToGain } from '../../shared/util/units';
import { aWeightingGain } from '../dsp/a-weighting';
import { loadFloat32Fft, type Float32Fft } from '../dsp/float32-fft';
import { keepingRecentBlocks } from '../dsp/recent-blocks';
import type { FrameRange } from '../dsp/repetition';
import { readInto } from '../dsp/signal';
import { filterTaps } from '../dsp/spectral';
import { BLOCK_FRAMES } from './check/measure-levels';
import type { Presentation } from './presentation';
import { responsesOf } from './response';

type CardSound = Pick<Presentation, 'card' | 'frames' | 'sampleRateHz'>;

/** An estimate measures a sound of more than this many stretches in that many places only. */
const ESTIMATED_STRETCHES = 16;
const STRETCH_FRAMES = 65_536;
/** The dose of an endless sound is taken over this time, which holds a period of the slowest sound. */
const ENDLESS_MEASURED_S = 10;

/** Keyed by the rig, and then by the ear and the sample rate. */
const weightsByRig = new WeakMap<Rig, Map<string, Float64Array>>();
const windowsBySize = new Map<number, Float64Array>();

/** Returns the power gain from the card to the A-weighted sound at the ear, for each bin of an FFT. */
function weightsOf(rig: Rig, ear: Ear, size: number, sampleRateHz: number): Float64Array {
  const known = cached(weightsByRig, rig, () => new Map<string, Float64Array>());
  return cached(known, `${ear} ${sampleRateHz}`, () =>
    new Float64Array(size / 2).map((_, k) => {
      const hz = (k * sampleRateHz) / size;
      const responseGain = responsesOf(rig)[ear]?.response(hz).gain ?? 1;
      return (responseGain * aWeightingGain(hz)) ** 2;
    }),
  );
}

/** The squares of sine windows that overlap by half add up to 1, so their energies add up to the sound's. */
function sineWindow(size: number): Float64Array {
  return cached(windowsBySize, size, () =>
    new Float64Array(size).map((_, i) => Math.sin((Math.PI * (i + 0.5)) / size)),
  );
}

/** Returns the weighted energy of one window of samples, by Parseval's theorem. */
function weightedEnergy(segment: Float64Array, weights: Float64Array, fft: Float32Fft): number {
  const { samples, bins, forward } = fft;
  const window = sineWindow(segment.length);
  for (let i = 0; i < segment.length; i++) samples[i] = segment[i] * window[i];
  forward();
  let total = 0;
  for (let k = 1; k < weights.length; k++) {
    total += weights[k] * (bins[2 * k] * bins[2 * k] + bins[2 * k + 1] * bins[2 * k + 1]);
  }
  return (2 * total) / segment.length;
}

function isSilent(samples: Float64Array): boolean {
  for (let i = 0; i < samples.length; i++) if (samples[i] !== 0) return false;
  return true;
}

async function doseOfRanges(sound: CardSound, rig: Rig, ranges: FrameRange[], factor: number): Promise<Dose> {
  const { sampleRateHz } = sound;
  const size = filterTaps(sampleRateHz) / 4;
  const getFft = await loadFloat32Fft(size);
  const checkpoint = makeCheckpoint();
  const segment = new Float64Array(size);
  const dose = { left: 0, right: 0 };
  for (const ear of EARS) {
    const card = keepingRecentBlocks(sound.card[ear], BLOCK_FRAMES, 4);
    const weights = weightsOf(rig, ear, size, sampleRateHz);
    let energy = 0;
    for (const [fromFrame, toFrame] of ranges) {
      // A stretch in the middle is measured by the windows that are centred in it. An end needs one more.
      const endFrame = toFrame === sound.frames ? toFrame + size / 2 : toFrame;
      for (let centre = fromFrame; centre < endFrame; centre += size / 2) {
        if ((centre - fromFrame) % STRETCH_FRAMES === 0) await checkpoint(0);
        readInto(segment, card, centre - size / 2);
        if (!isSilent(segment)) energy += weightedEnergy(segment, weights, getFft());
      }
    }
    // A sine of amplitude 1 has the full-scale level, and an energy of 1/2 in each frame.
    const fullScaleS = (2 * factor * energy) / sampleRateHz;
    const powerRatio = dbToGain(Number(rig[ear].fullScaleDbSpl) - CRITERION_DBA) ** 2;
    dose[ear] = (100 * fullScaleS * powerRatio) / CRITERION_S;
  }
  return dose;
}

/** Returns the dose of playing a sound once, from all its samples. The rig must be calibrated. */
export function measureDose(sound: CardSound, rig: Rig): Promise<Dose> {
  return doseOfRanges(sound, rig, [[0, sound.frames]], 1);
}

/** Like `measureDose`, but a long sound is measured in a few places that are spread over its length. */
export function estimateDose(sound: CardSound, rig: Rig): Promise<Dose> {
  const measuredFrames = ESTIMATED_STRETCHES * STRETCH_FRAMES;
  if (sound.frames <= measuredFrames) return measureDose(sound, rig);
  const ranges = Array.from({ length: ESTIMATED_STRETCHES }, (_, i): FrameRange => {
    const fromFrame = Math.floor((i * sound.frames) / ESTIMATED_STRETCHES);
    return [fromFrame, fromFrame + STRETCH_FRAMES];
  });
  return doseOfRanges(sound, rig, ranges, sound.frames / measuredFrames);
}

/** Returns the dose of each second of an endless sound. The rig must be calibrated. */
export function measureDosePerSecond(sound: CardSound, rig: Rig): Promise<Dose> {
  const frames = ENDLESS_MEASURED_S * sound.sampleRateHz;
  return doseOfRanges(sound, rig, [[0, frames]], 1 / ENDLESS_MEASURED_S);
}
