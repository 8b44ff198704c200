// Compares what arrived with the design, at single frequencies.
import { greatest, median, range } from 'd3-array';
import type { ArrivedComponent } from '../../../shared/api/arrived';
import { powerToDb, TWO_PI } from '../../../shared/util/units';
import { wrappedRad } from '../../dsp/delay';
import { binPhaseRad, binPower } from '../../dsp/fft';
import { transformAt } from '../../dsp/transform-at';
import { wholeWindow, windowed, type Comparison, type Spectra } from './spectra';

/** A component is measured if it is designed within 40 dB of the strongest. */
const MIN_POWER_RATIO = 1e-4;
/** It must also lie 10 dB above the noise floor, where the noise changes its level by about 0.5 dB. */
const MIN_FLOOR_RATIO = 10;
const PEAK_BANDS = 400;

interface Response {
  frequencyHz: number;
  gainDb: number;
  phaseRad: number;
}

/** Returns the group delay at each frequency, from the phases at its two neighbours, less the median of them all. */
function delaysMs(responses: Response[]): number[] {
  const stepsRad = responses.slice(1).map(({ phaseRad }, i) => wrappedRad(phaseRad - responses[i].phaseRad));
  const delays = responses.map((own, i) => {
    const spanHz = (responses[i + 1] ?? own).frequencyHz - (responses[i - 1] ?? own).frequencyHz;
    const changeRad = (stepsRad[i - 1] ?? 0) + (stepsRad[i] ?? 0);
    return spanHz > 0 ? (-1000 * changeRad) / (TWO_PI * spanHz) : 0;
  });
  const commonMs = median(delays) ?? 0;
  return delays.map((delayMs) => delayMs - commonMs);
}

/**
 * Returns the errors at those of the rising frequencies at which the design is strong, and how many more the noise
 * hides. `spectra` must be those of the whole sound.
 */
export function componentErrors(
  comparison: Comparison,
  spectra: Spectra,
  frequenciesHz: number[],
): { components: ArrivedComponent[]; hiddenCount: number } {
  const window = wholeWindow(comparison);
  const cyclesPerFrame = frequenciesHz.map((hz) => hz / comparison.sequence.sampleRateHz);
  const designed = transformAt(windowed(comparison.designed, window), cyclesPerFrame);
  const arrived = transformAt(windowed(comparison.arrived, window), cyclesPerFrame);
  const all = range(frequenciesHz.length);
  const highestPower = all.reduce((highest, i) => Math.max(highest, binPower(designed, i)), 0);
  const strong = all.filter((i) => binPower(designed, i) >= MIN_POWER_RATIO * highestPower);
  const isSeen = (i: number): boolean => {
    const k = Math.round(frequenciesHz[i] / spectra.stepHz);
    return spectra.arrived[k] >= MIN_FLOOR_RATIO * spectra.floor[k];
  };
  const responses = strong.filter(isSeen).map((i) => ({
    frequencyHz: frequenciesHz[i],
    gainDb: powerToDb(binPower(arrived, i) / binPower(designed, i)),
    phaseRad: binPhaseRad(arrived, i) - binPhaseRad(designed, i),
  }));
  const delays = delaysMs(responses);
  return {
    components: responses.map(({ frequencyHz, gainDb }, i) => ({
      frequencyHz,
      gainErrorDb: gainDb,
      delayErrorMs: delays[i],
    })),
    hiddenCount: strong.length - responses.length,
  };
}

/** Returns the frequency at which the design is strongest in each of many bands, for a sound that has no components. */
export function peakFrequenciesHz({ designed, stepHz }: Spectra, highestHz: number): number[] {
  const endBin = Math.min(designed.length - 1, Math.floor(highestHz / stepHz));
  const bandBins = Math.ceil(endBin / PEAK_BANDS);
  return range(1, endBin, bandBins).map((firstBin) => {
    const band = range(firstBin, Math.min(endBin, firstBin + bandBins));
    return stepHz * (greatest(band, (k) => designed[k]) ?? firstBin);
  });
}
