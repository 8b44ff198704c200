import type { Chirp } from '../../../shared/model/stimuli/stimulus';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { formatNumber, framesToMs, msToFrames, TWO_PI } from '../../../shared/util/units';
import { powerOfTwoAtLeast, realInverse, rotateBin } from '../../dsp/fft';
import { gated, read, signalFromSamples } from '../../dsp/signal';

/** Sharp band edges ring before and after the sweep. This many periods of the low edge are kept of that. */
const MARGIN_PERIODS = 3;
const MAX_MARGIN_MS = 100;

/** Where the sweep lies: after one margin, and before another. The rest of the duration is silent. */
export interface CochlearPlan {
  marginFrames: number;
  sweepFrames: number;
}

function delayS({ k, d }: Chirp, frequencyHz: number): number {
  return k * frequencyHz ** -d;
}

/** Returns the time from the sweep's first frequency to its last, in ms. */
export function cochlearSweepMs(chirp: Chirp): number {
  return 1000 * (delayS(chirp, chirp.lowHz) - delayS(chirp, chirp.highHz));
}

function fullMarginMs({ lowHz }: Chirp): number {
  return Math.min(MAX_MARGIN_MS, (1000 * MARGIN_PERIODS) / lowHz);
}

/** Returns how long the sweep and its margins last, in ms, if the duration has room for them. */
export function cochlearLengthMs(chirp: Chirp): number {
  return cochlearSweepMs(chirp) + 2 * fullMarginMs(chirp);
}

/** Returns the timing of a cochlear chirp of `frames`. Throws a Refusal if the sweep or its ramps do not fit. */
export function planCochlearChirp(chirp: Chirp, frames: number, sampleRateHz: number): CochlearPlan {
  const sweepMs = cochlearSweepMs(chirp);
  if (sweepMs > LIMITS.cochlearSweepMs) {
    throw new Refusal(
      `The sweep would take ${formatNumber(sweepMs)} ms, more than the limit of ${LIMITS.cochlearSweepMs} ms. ` +
        'The delay k·f^−d is in seconds, with f in hertz.',
      { field: 'k' },
    );
  }
  const sweepFrames = Math.ceil((sweepMs * sampleRateHz) / 1000) + 1;
  if (sweepFrames > frames) {
    const neededMs = Math.ceil(10 * framesToMs(sweepFrames, sampleRateHz)) / 10;
    throw new Refusal(
      `With this band and delay the sweep takes ${formatNumber(sweepMs, 2)} ms. Use a duration of ${neededMs} ms or more.`,
      { field: 'durationMs' },
    );
  }
  const marginFrames = Math.min(
    msToFrames(fullMarginMs(chirp), sampleRateHz),
    Math.floor((frames - sweepFrames) / 2),
  );
  if (msToFrames(chirp.rampMs, sampleRateHz) > marginFrames) {
    const longestMs = Math.floor(100 * framesToMs(marginFrames, sampleRateHz)) / 100;
    throw new Refusal(`The ramps would cut into the sweep. Use ${longestMs} ms or less.`, {
      field: 'rampMs',
    });
  }
  return { marginFrames, sweepFrames };
}

/** Returns the integral of the delay from `lowHz` to a frequency, in cycles. */
function delayIntegralCycles({ k, d, lowHz }: Chirp, frequencyHz: number): number {
  if (Math.abs(d - 1) < 1e-9) return k * Math.log(frequencyHz / lowHz);
  return (k * (frequencyHz ** (1 - d) - lowHz ** (1 - d))) / (1 - d);
}

/**
 * Returns the rising sweep and its margins, at any scale. Its spectrum is flat in the band. Each frequency comes
 * earlier by its cochlear delay, so that all reach their places in the cochlea together.
 */
export function cochlearSamples(
  chirp: Chirp,
  { marginFrames, sweepFrames }: CochlearPlan,
  sampleRateHz: number,
): Float64Array {
  const { lowHz, highHz } = chirp;
  const frames = sweepFrames + 2 * marginFrames;
  const size = powerOfTwoAtLeast(Math.max(4 * frames, sampleRateHz / 4));
  const stepHz = sampleRateHz / size;
  const arrivalS = marginFrames / sampleRateHz + delayS(chirp, lowHz);
  const bins = new Float64Array(size + 2);
  for (let bin = Math.round(lowHz / stepHz); bin <= Math.round(highHz / stepHz); bin++) {
    const hz = Math.max(lowHz, bin * stepHz);
    // The phase is −2π times the integral of the group delay, which is arrivalS less the cochlear delay.
    const cycles = hz * arrivalS - lowHz * delayS(chirp, lowHz) - delayIntegralCycles(chirp, hz);
    bins[2 * bin] = 1;
    rotateBin(bins, bin, 1, -TWO_PI * cycles);
  }
  const endless = signalFromSamples(realInverse(bins));
  return read(gated(endless.fill, frames, Math.floor(marginFrames / 2)), 0, frames);
}
