import type { Click } from '../../../shared/model/stimuli/stimulus';
import { lazy } from '../../../shared/util/lazy';
import { Refusal } from '../../../shared/util/refusal';
import { formatNumber, roundOffFloatError } from '../../../shared/util/units';
import type { PowerSpectrum } from '../../dsp/frequency-domain';
import { NO_FACTS, repeatFrames } from '../../dsp/repetition';
import { withFacts, type Fill } from '../../dsp/signal';
import { convolved } from '../../dsp/spectral';
import { clicksAtEar } from './click-at-ear';
import { clickFilter, requireRingingFits } from './click-filter';
import { durationFrames, type Shaping, type SoundGenerator } from './generator';

const CORRECTION_REMEDY =
  'A click reaches from 0 Hz to the Nyquist frequency. Play it on a rig that has a level calibration and no ' +
  'response, or use a pulse whose band fits: a cochlear chirp with k = 0, or a complex with a curvature of 0.';

/** Returns a click's width in whole frames. Throws a Refusal if it rounds to 0. */
export function clickWidthFrames({ widthUs }: Click, sampleRateHz: number): number {
  const frames = Math.round((widthUs * sampleRateHz) / 1e6);
  if (frames > 0) return frames;
  throw new Refusal(
    `${widthUs} µs is less than half a sample. Use ${formatNumber(1e6 / sampleRateHz, 2)} µs or more, or a higher sample rate.`,
    { field: 'widthUs' },
  );
}

function requireRoom(click: Click, widthFrames: number, frames: number, periodFrames: number): void {
  if (widthFrames > frames) {
    throw new Refusal('The click is wider than the duration. Make the duration longer.', {
      field: 'durationMs',
    });
  }
  if (click.rateHz !== null && widthFrames >= Math.floor(periodFrames)) {
    throw new Refusal('The clicks would overlap. Lower the rate or the width.', { field: 'rateHz' });
  }
  if (click.rateHz === null && click.rampMs > 0) {
    throw new Refusal('A ramp would remove a single click, which starts at the first sample. Use 0 ms.', {
      field: 'rampMs',
    });
  }
}

/** Each onset is rounded from its exact time, so the mean rate is exact and rounding never adds up. */
function pulses(height: number, widthFrames: number, periodFrames: number, count: number): Fill {
  return (out, start) => {
    out.fill(0);
    const firstIndex = Math.max(0, Math.floor((start - widthFrames) / periodFrames));
    for (let index = firstIndex; index < count; index++) {
      const onset = Math.round(index * periodFrames) - start;
      if (onset >= out.length) break;
      out.fill(height, Math.max(0, onset), Math.max(0, onset + widthFrames));
    }
  };
}

/** Returns after how many frames the rounded onsets of a train repeat. It may be Infinity. */
function trainRepeatFrames(rateHz: number, sampleRateHz: number): number {
  const frames = repeatFrames(rateHz, sampleRateHz);
  const clicks = Math.round((frames * rateHz) / sampleRateHz);
  // With an even number, one onset lies half-way between two frames, and may be rounded either way.
  return clicks % 2 === 1 ? frames : Infinity;
}

/** A pulse of W frames has the spectrum sin(Wx)/sin(x), with x = πf/fs. It is taken at the harmonics of a train. */
function pulseSpectrum(widthFrames: number, rateHz: number | null, sampleRateHz: number): PowerSpectrum {
  const stepHz = Math.max(1, rateHz ?? 1);
  const powers = new Float64Array(Math.floor(sampleRateHz / 2 / stepHz) + 1).map((_, n) => {
    // Only 0 Hz has no negative frequency to share its power with.
    if (n === 0) return widthFrames ** 2 / 2;
    const x = (Math.PI * n * stepHz) / sampleRateHz;
    return (Math.sin(widthFrames * x) / Math.sin(x)) ** 2;
  });
  return { firstHz: 0, stepHz, powers };
}

/**
 * Returns the generator of a rectangular click, or of a train of them. The RMS level of one click is taken over
 * its whole duration. Throws a Refusal if the width, the rate or the ramps do not fit.
 */
export function clickGenerator(click: Click, sampleRateHz: number): SoundGenerator {
  const { rateHz } = click;
  const isTrain = rateHz !== null;
  const frames = durationFrames(click.durationMs, sampleRateHz);
  const widthFrames = clickWidthFrames(click, sampleRateHz);
  const periodFrames = isTrain ? sampleRateHz / rateHz : frames;
  requireRoom(click, widthFrames, frames, periodFrames);
  const height = Math.sqrt(periodFrames / widthFrames / 2);
  const plain = withFacts(pulses(height, widthFrames, periodFrames, isTrain ? Infinity : 1), {
    ...NO_FACTS,
    periodFrames: isTrain ? trainRepeatFrames(rateHz, sampleRateHz) : Infinity,
  });

  const shape = (carrier: Fill, shaping: Shaping): Fill => {
    const filter = clickFilter(shaping, widthFrames, sampleRateHz);
    if (!filter) return carrier;
    if (!isTrain) requireRingingFits(filter, widthFrames, frames, sampleRateHz);
    return convolved({ frames: shaping.looped ? Infinity : frames, fill: carrier }, filter, sampleRateHz);
  };
  return {
    frames,
    endless: isTrain,
    startsWithPulse: true,
    soundingFrames: isTrain ? undefined : widthFrames,
    realised: { widthUs: roundOffFloatError((1e6 * widthFrames) / sampleRateHz) },
    correctionRemedy: CORRECTION_REMEDY,
    totalGain: () => 1,
    shape,
    atEar: (card, delayFrames, headphone) =>
      clicksAtEar(card, headphone, delayFrames, widthFrames, sampleRateHz),
    carrier: (shaping) => shape(plain, shaping),
    spectra: lazy(() => [pulseSpectrum(widthFrames, rateHz, sampleRateHz)]),
  };
}
