import { LRUCache } from 'lru-cache';
import type { Ear, Source } from '../../../shared/model/stimuli/stimulus';
import { isNoise, repetitionRateHz, toneFrequencyHz } from '../../../shared/model/stimuli/stimulus-traits';
import { cached } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { degToRad, gainToDb, msToFrames } from '../../../shared/util/units';
import type { ComplexGain, Filter } from '../../dsp/frequency-domain';
import { commonPeriodFrames, repeatFrames } from '../../dsp/repetition';
import { factsOfFill, gated, phaseAtFrameRad, rms, samplesOf, withFacts, type Fill } from '../../dsp/signal';
import { filterOf, plainShaping, requireBelowNyquist, type Shaping, type SoundGenerator } from './generator';
import { requireNoFolding } from './sidebands';

/** With more cycles of the envelope than this, a part of one changes the level by less than 0.1 dB. */
const MANY_CYCLES = 50;

const sidebandFilters = new WeakMap<Filter, LRUCache<number, Filter[]>>();

/** The envelope is scale · (1 + depth · sin θ), where θ = 2π · rateHz · t + startRad. */
interface Envelope {
  rateHz: number;
  depth: number;
  scale: number;
  /** Its samples repeat after this many frames. It may be Infinity. */
  periodFrames: number;
  angleRad(frame: number): number;
}

function envelopeOf({ amRateHz, amDepth, amPhaseDeg }: Source, sampleRateHz: number): Envelope {
  if (amRateHz === null) {
    throw new Refusal('Amplitude modulation needs a rate. Give amRateHz, or set the depth to 0.', {
      field: 'amRateHz',
    });
  }
  requireBelowNyquist(amRateHz, sampleRateHz, 'amRateHz');
  const startRad = degToRad(amPhaseDeg);
  return {
    rateHz: amRateHz,
    depth: amDepth,
    // The mean of (1 + m·sin θ)² is 1 + m²/2, so with this scale the depth does not change the level.
    scale: 1 / Math.sqrt(1 + amDepth ** 2 / 2),
    periodFrames: repeatFrames(amRateHz, sampleRateHz),
    angleRad: (frame) => phaseAtFrameRad(frame, amRateHz / sampleRateHz) + startRad,
  };
}

function multiplied(carrier: Fill, { depth, scale, periodFrames, angleRad }: Envelope): Fill {
  const fill: Fill = (out, start) => {
    carrier(out, start);
    for (let i = 0; i < out.length; i++) out[i] *= scale * (1 + depth * Math.sin(angleRad(start + i)));
  };
  const carrierFacts = factsOfFill(carrier);
  return withFacts(fill, {
    periodFrames: commonPeriodFrames([carrierFacts.periodFrames, periodFrames]),
    peakBound: () => scale * (1 + depth) * carrierFacts.peakBound(),
  });
}

/** Returns a filter's response as a complex number. At a negative frequency it is the complex conjugate. */
function complexResponse(filter: Filter, frequencyHz: number): { re: number; im: number } {
  const { gain, phaseRad } = filter(Math.abs(frequencyHz));
  return { re: gain * Math.cos(phaseRad), im: Math.sign(frequencyHz) * gain * Math.sin(phaseRad) };
}

function toPolar(re: number, im: number): ComplexGain {
  return { gain: Math.hypot(re, im), phaseRad: Math.atan2(im, re) };
}

/** Returns the filters for S and C of `filteredWithSidebands`. They are the same objects for the same filter and rate. */
function sidebandFiltersOf(filter: Filter, rateHz: number): Filter[] {
  const byRate = cached(sidebandFilters, filter, () => new LRUCache<number, Filter[]>({ max: 8 }));
  return cached(byRate, rateHz, () => [
    (hz) => {
      const lower = complexResponse(filter, hz - rateHz);
      const upper = complexResponse(filter, hz + rateHz);
      return toPolar((lower.re + upper.re) / 2, (lower.im + upper.im) / 2);
    },
    (hz) => {
      const lower = complexResponse(filter, hz - rateHz);
      const upper = complexResponse(filter, hz + rateHz);
      return toPolar((upper.im - lower.im) / 2, (lower.re - upper.re) / 2);
    },
  ]);
}

/**
 * Returns the modulated carrier after a filter H, which must act on each sideband at its own frequency.
 * With H₋ = H(f − rate) and H₊ = H(f + rate), filtering x·sin θ gives S·sin θ + C·cos θ, where S is x through
 * (H₋ + H₊)/2 and C is x through i·(H₋ − H₊)/2. So the generator only has to filter its carrier three times.
 */
function filteredWithSidebands(
  generator: SoundGenerator,
  shaping: Shaping,
  filter: Filter,
  envelope: Envelope,
): Fill {
  const { rateHz, depth, scale, angleRad } = envelope;
  const carrierThrough = (correction: Filter): Fill =>
    generator.carrier({ ...shaping, correction, delayFrames: 0 });
  const centre = carrierThrough(filter);
  const [sinePart, cosinePart] = sidebandFiltersOf(filter, rateHz).map(carrierThrough);
  const fill: Fill = (out, start) => {
    centre(out, start);
    const sines = samplesOf(sinePart, start, out.length);
    const cosines = samplesOf(cosinePart, start, out.length);
    for (let i = 0; i < out.length; i++) {
      const angle = angleRad(start + i);
      const sidebands = sines[i] * Math.sin(angle) + cosines[i] * Math.cos(angle);
      out[i] = scale * (out[i] + depth * sidebands);
    }
  };
  const peakOf = (part: Fill): number => factsOfFill(part).peakBound();
  return withFacts(fill, {
    periodFrames: commonPeriodFrames([factsOfFill(centre).periodFrames, envelope.periodFrames]),
    peakBound: () => scale * (peakOf(centre) + depth * Math.hypot(peakOf(sinePart), peakOf(cosinePart))),
  });
}

/**
 * The envelope's scale keeps the level only if the sound meets all parts of the envelope equally. Returns how
 * many frames show the real effect if it does not: a short sound, or one that repeats in step with the envelope.
 */
function framesInStep(
  source: Source,
  generator: SoundGenerator,
  rateHz: number,
  sampleRateHz: number,
): number | null {
  if (!generator.endless) {
    const frames = generator.soundingFrames ?? generator.frames;
    return frames <= msToFrames(LIMITS.measuredSoundMs, sampleRateHz) ? frames : null;
  }
  const carrierRateHz = repetitionRateHz(source, sampleRateHz);
  if (carrierRateHz === null) return null;
  const cyclesInTwoPeriods = (2 * rateHz) / carrierRateHz;
  if (Math.abs(cyclesInTwoPeriods - Math.round(cyclesInTwoPeriods)) > 1e-6) return null;
  const periods = 2 * Math.ceil(carrierRateHz / 8);
  return Math.round((periods * sampleRateHz) / carrierRateHz);
}

/**
 * Returns by how many dB the modulation changes the level of a sound as it is played, with its duration and its
 * ramps. It is not 0 if the duration holds only a part of a cycle, or a few cycles and a part.
 */
export function playedLevelChangeDb(
  source: Source,
  unmodulated: SoundGenerator,
  ear: Ear,
  sampleRateHz: number,
): number {
  const envelope = envelopeOf(source, sampleRateHz);
  const cycles = (envelope.rateHz * unmodulated.frames) / sampleRateHz;
  if (cycles > MANY_CYCLES) return 0;
  // A long sound is measured at fewer points. It then counts as steady, as a noise does whatever its token.
  const points = Math.min(unmodulated.frames, msToFrames(LIMITS.measuredSoundMs, sampleRateHz));
  const stepFrames = unmodulated.frames / points;
  const isSteady = stepFrames > 1 || isNoise(source);
  const carrier: Fill = isSteady ? (out) => out.fill(1) : unmodulated.carrier(plainShaping(ear));
  const ramped = gated(
    carrier,
    points,
    Math.round(msToFrames(source.rampMs, sampleRateHz) / stepFrames),
  ).fill;
  const angleRad = (point: number): number => envelope.angleRad(point * stepFrames);
  const before = rms(samplesOf(ramped, 0, points));
  const after = rms(samplesOf(multiplied(ramped, { ...envelope, angleRad }), 0, points));
  return before > 0 ? gainToDb(after / before) : 0;
}

/**
 * Returns the generator with the source's amplitude modulation, or the generator itself if the depth is 0.
 * Throws a Refusal if the rate is missing, or if a tone would get a sideband that the samples cannot hold.
 */
export function amplitudeModulated(
  generator: SoundGenerator,
  source: Source,
  sampleRateHz: number,
): SoundGenerator {
  if (source.amDepth === 0) return generator;
  const envelope = envelopeOf(source, sampleRateHz);
  const { rateHz, depth, scale } = envelope;
  const measuredFrames = framesInStep(source, generator, rateHz, sampleRateHz);
  const isTone = toneFrequencyHz(source) !== null;
  const levelGains = new Map<Ear, number>();
  const measureLevelGain = (ear: Ear): number => {
    if (measuredFrames === null) return 1;
    const carrier = generator.carrier(plainShaping(ear));
    const before = rms(samplesOf(carrier, 0, measuredFrames));
    const after = rms(samplesOf(multiplied(carrier, envelope), 0, measuredFrames));
    return before > 0 ? after / before : 1;
  };
  const modulated: SoundGenerator = {
    ...generator,
    unmodulated: generator,
    harmonics: undefined,
    sines: undefined,
    // Only a tone is sure to meet the top of the envelope with a peak of its own.
    peakToPeak: isTone ? 2 * scale * (1 + depth) : undefined,
    totalGain: (ear) => generator.totalGain(ear) * cached(levelGains, ear, () => measureLevelGain(ear)),
    carrier(shaping) {
      const filter = filterOf(shaping, sampleRateHz);
      if (filter && !generator.shape) return filteredWithSidebands(generator, shaping, filter, envelope);
      const unfiltered = multiplied(generator.carrier(plainShaping(shaping.ear, shaping.looped)), envelope);
      return generator.shape?.(unfiltered, shaping) ?? unfiltered;
    },
    sidebands: (ear) =>
      generator.spectra(ear).flatMap(({ firstHz, stepHz, powers }) => {
        const sidebandPowers = powers.map((power) => (power * depth ** 2) / 4);
        return [-rateHz, rateHz].map((shiftHz) => ({
          firstHz: firstHz + shiftHz,
          stepHz,
          powers: sidebandPowers,
        }));
      }),
  };
  if (isTone) requireNoFolding(modulated, sampleRateHz, 'amRateHz');
  return modulated;
}
