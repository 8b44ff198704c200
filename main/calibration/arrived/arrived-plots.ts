import type { ArrivedPlots } from '../../../shared/api/arrived';
import { DEFAULT_VIEW, type Range, type Series, type Spectrogram } from '../../../shared/api/views';
import type { Work } from '../../../shared/util/pacing';
import { framesToMs } from '../../../shared/util/units';
import { windowFor } from '../../analysis/best-window';
import { spectrogramImage, spectrogramPowers, type SpectrogramPowers } from '../../analysis/spectrogram';
import { spectrumSeries } from '../../analysis/spectrum';
import { frequencyRangeHz, rangeInFrames, timeRangeMs } from '../../analysis/view-ranges';
import { signalFromSamples } from '../../dsp/signal';
import { framesAsDesigned } from '../presentation';
import type { Setup } from './comparison';
import type { Comparison, Spectra } from './spectra';

const RANGE_DB = 60;
/** From −20 to +20 dB. */
const DIFFERENCE_RANGE_DB = 40;

/** Returns the usual frequencies of the sound's plots, and further up if the distortion lies there. */
export function shownFrequenciesHz({ sources, sound }: Setup, distortionHz: number | null): Range {
  const [lowHz, highHz] = frequencyRangeHz(
    DEFAULT_VIEW,
    sources.map(({ source }) => source),
    sound.sampleRateHz,
  );
  return [lowHz, Math.min(sound.sampleRateHz / 2, Math.max(highHz, 1.1 * (distortionHz ?? 0)))];
}

/** Whatever lies below the range of the two images counts as its lower end. */
function differenceOf(arrived: Spectrogram, designed: Spectrogram): Spectrogram {
  const cells = arrived.cells.map((cell, i) => {
    const steps = ((cell - designed.cells[i]) * RANGE_DB) / DIFFERENCE_RANGE_DB;
    return Math.max(0, Math.min(255, Math.round(127.5 + steps)));
  });
  return { ...arrived, cells, rangeDb: DIFFERENCE_RANGE_DB, isDifference: true };
}

/** Returns the spectra and the spectrograms of a measurement. Both spectrograms have one scale. */
export async function arrivedPlots(
  setup: Setup,
  comparison: Comparison,
  spectra: Spectra,
  frequencyHz: Range,
  work: Work,
): Promise<Omit<ArrivedPlots, 'gainErrorsDb'>> {
  const { sound, sequence } = setup;
  const { sampleRateHz } = sound;
  const sources = setup.sources.map(({ source }) => source);
  const isMix = setup.sources.length > 1 || setup.sources[0].onsetFrame > 0;
  const timeMs = timeRangeMs(DEFAULT_VIEW, sources, framesToMs(framesAsDesigned(sound), sampleRateHz), isMix);
  const frames = rangeInFrames(timeMs, sampleRateHz).map(
    (frame) => frame + sequence.marginFrames + sound.leadFrames,
  ) as Range;
  const window = windowFor(sources, 'matched', sampleRateHz);
  const powersOf = (trace: Float64Array): Promise<SpectrogramPowers> =>
    spectrogramPowers(
      signalFromSamples(trace),
      sampleRateHz,
      window,
      { frames, frequencyHz, logFrequency: false },
      work,
    );
  const both = [await powersOf(comparison.designed), await powersOf(comparison.arrived)];
  const topPower = Math.max(...both.map(({ peakPower }) => peakPower));
  const [designed, arrived] = both.map((powers) => spectrogramImage(powers, topPower, RANGE_DB));
  const seriesOf = (powers: Float64Array): Series =>
    spectrumSeries(
      [{ firstHz: 0, stepHz: spectra.stepHz, powers }],
      frequencyHz,
      false,
      setup.earFullScaleDbSpl,
    );
  return {
    timeMs,
    frequencyHz,
    spectra: {
      designed: seriesOf(spectra.designed),
      arrived: seriesOf(spectra.arrived),
      noise: seriesOf(spectra.floor),
    },
    spectrograms: { designed, arrived, difference: differenceOf(arrived, designed) },
  };
}
