// Finds how much of a sound's power counts in dB(A).
import { EARS, type Ear, type Source } from '../../../shared/model/stimuli/stimulus';
import { isNoise } from '../../../shared/model/stimuli/stimulus-traits';
import { cached } from '../../../shared/util/lazy';
import { Refusal } from '../../../shared/util/refusal';
import { msToFrames, powerToDb } from '../../../shared/util/units';
import { aWeightingGain } from '../../dsp/a-weighting';
import { binPower, powerOfTwoAtLeast, realForward } from '../../dsp/fft';
import { powerIn, type PowerSpectrum } from '../../dsp/frequency-domain';
import { gated, read } from '../../dsp/signal';
import { plainShaping, spectraOf, type SoundGenerator } from '../generators/generator';

/** A longer noise is so close to its designed spectrum that this is used instead. */
const LONGEST_MEASURED_FRAMES = 2 ** 18;
const weightsDb = new WeakMap<SoundGenerator, number>();

/** A short noise has its level exactly, but not its spectrum, so its own samples count. */
function spectraFor(
  source: Source,
  generator: SoundGenerator,
  ear: Ear,
  sampleRateHz: number,
): PowerSpectrum[] {
  const { frames } = generator;
  if (!isNoise(source) || frames > LONGEST_MEASURED_FRAMES) return spectraOf(generator, ear);
  const played = gated(generator.carrier(plainShaping(ear)), frames, msToFrames(source.rampMs, sampleRateHz));
  const size = powerOfTwoAtLeast(Math.max(frames, sampleRateHz / 2));
  const bins = realForward(read(played, 0, size));
  return [
    {
      firstHz: 0,
      stepHz: sampleRateHz / size,
      powers: new Float64Array(size / 2).map((_, k) => binPower(bins, k)),
    },
  ];
}

function weightedShare(spectra: PowerSpectrum[]): number {
  const weighted = spectra.map((spectrum) => ({
    ...spectrum,
    powers: spectrum.powers.map(
      (power, i) => power * aWeightingGain(spectrum.firstHz + i * spectrum.stepHz) ** 2,
    ),
  }));
  return powerIn(weighted) / powerIn(spectra) || 0;
}

/**
 * Returns the A-weighted level of a source's louder ear, in dB re the level that its generator is given. Throws a
 * Refusal if the weighting leaves nothing of it.
 */
export function aWeightDb(source: Source, generator: SoundGenerator, sampleRateHz: number): number {
  return cached(weightsDb, generator, () => {
    const ears = generator.stereo ? EARS : EARS.slice(0, 1);
    const powers = ears.map((ear) => {
      const share = weightedShare(spectraFor(source, generator, ear, sampleRateHz));
      return share * (generator.unmodulated ?? generator).totalGain(ear) ** 2;
    });
    const weightDb = powerToDb(Math.max(...powers));
    if (Number.isFinite(weightDb)) return weightDb;
    throw new Refusal('The A-weighting leaves nothing of this sound. Give its level in dB SPL.', {
      field: 'levelUnit',
    });
  });
}
