import type { Request } from '../../../shared/api/contract';
import type { Plots, Preview, Range, View } from '../../../shared/api/views';
import { isCalibrated, type Rig } from '../../../shared/model/rig';
import { type Source } from '../../../shared/model/stimulus';
import { hasUnsweptPhases, isHarmonic, modulationRatesHz } from '../../../shared/model/stimulus-traits';
import { subtaskOf, type Work } from '../../../shared/util/pacing';
import { problemIn, type Problem } from '../../../shared/util/refusal';
import { dbToGain, framesToMs, gainToDb } from '../../../shared/util/units';
import { matchedSigmaS } from '../../analysis/artefacts';
import { figuresOf, realisedValuesOf } from '../../analysis/figures';
import { chooseWindow, spectrogramImage } from '../../analysis/spectrogram';
import {
  groupDelaySeries,
  MAX_FFT_FRAMES,
  measuredSpectrum,
  spectrumSeries,
  wholeSpectrum,
  type MeasuredSpectrum,
} from '../../analysis/spectrum';
import { frequencyRangeHz, timeRangeMs } from '../../analysis/view-ranges';
import { waveformSeries } from '../../analysis/waveform';
import { acousticUnitOf } from '../../calibration/prepare-stimulus';
import {
  earPaths,
  presentAtEar,
  presentStimulus,
  type StimulusPresentation,
} from '../../calibration/present-stimulus';
import { responsesOf } from '../../calibration/response';
import { filtered, powerSpectrum } from '../../dsp/harmonics';
import type { Signal } from '../../dsp/signal';
import { filteredSines, spectraOfSines } from '../../dsp/sines';
import { cochlearSweepMs } from '../../synthesis/cochlear-chirp';
import type { Synthesizer } from '../../synthesis/synthesizer';

const REFERENCE_PRESSURE_PA = 20e-6;
/** The spectrogram's window if there is no sweep to match. */
const PLAIN_SIGMA_S = 0.004;
const CLICK_SIGMA_S = 0.0002;

interface Subject {
  name: string;
  sound: StimulusPresentation;
  sources: Source[];
}

/** Returns the width of the Gaussian window that shows a source best, or undefined if any will do. */
function bestSigmaS(source: Source): number | undefined {
  if (isHarmonic(source)) return matchedSigmaS(source.rateHz, source);
  if (source.kind === 'click') return CLICK_SIGMA_S;
  if (source.kind !== 'chirp') return undefined;
  const sweepMs = source.trajectory === 'cochlear' ? cochlearSweepMs(source) : source.durationMs;
  const sigmaS = matchedSigmaS(1000 / sweepMs, source);
  return Math.max(CLICK_SIGMA_S, Math.min(PLAIN_SIGMA_S, sigmaS));
}

function spectrumOfSamples(
  synthesizer: Synthesizer,
  name: string,
  signal: Signal,
  frames: number,
): MeasuredSpectrum {
  const { sampleRateHz } = synthesizer;
  const layers = synthesizer.layers(name);
  const isSteady = layers.every(({ source }) => source.kind !== 'click' && source.kind !== 'chirp');
  const endFrames = layers.map(({ source, onsetFrame }) => {
    const generator = synthesizer.generator(source);
    return onsetFrame + (generator.soundingFrames ?? generator.frames);
  });
  if (!isSteady && Math.max(...endFrames) <= MAX_FFT_FRAMES) {
    return wholeSpectrum(signal, frames, sampleRateHz);
  }
  const spacingHz = Math.min(...layers.flatMap(({ source }) => modulationRatesHz(source)));
  return measuredSpectrum(signal, frames, sampleRateHz, spacingHz);
}

async function plotsOf(
  synthesizer: Synthesizer,
  rig: Rig | null,
  { name, sound, sources }: Subject,
  view: View,
  { timeMs, frequencyHz }: { timeMs: Range; frequencyHz: Range },
  work: Work,
): Promise<Plots> {
  const { sampleRateHz } = synthesizer;
  const stimulus = synthesizer.find(name);
  const ear = view.ear ?? (sound.amplitude.left > 0 ? 'left' : 'right');
  const signal = sound.card[ear];
  const path = earPaths(rig)[ear];
  const acoustic =
    view.side === 'ear' && (isCalibrated(rig) || acousticUnitOf(synthesizer, name) !== undefined);
  const offsetDb = acoustic ? path.fullScaleDbSpl : 0;
  const gain = acoustic ? Math.SQRT2 * REFERENCE_PRESSURE_PA * dbToGain(offsetDb) : 1;
  const frames = timeMs.map((ms) => (ms * sampleRateHz) / 1000) as Range;

  const generator = stimulus.kind === 'mix' ? undefined : synthesizer.generator(stimulus);
  const correction = view.side === 'card' ? responsesOf(rig)[ear]?.correction : undefined;
  const designed = generator?.harmonics?.();
  const harmonics = designed && filtered(designed, correction);
  const sines = stimulus.kind === 'components' ? generator?.sines?.() : undefined;
  const lines = harmonics
    ? [powerSpectrum(harmonics)]
    : sines && spectraOfSines(filteredSines(sines, correction));
  const measured = lines ? null : spectrumOfSamples(synthesizer, name, signal, sound.frames);
  const spectra = measured ? [measured] : (lines ?? []);
  const levelDb = generator && lines ? gainToDb(sound.amplitude[ear] / generator.totalGain(ear)) : 0;
  const sweepSigmaS = sources.filter(isHarmonic).map(bestSigmaS)[0];
  const sigmaS = sweepSigmaS ?? sources.map(bestSigmaS).find(Boolean) ?? PLAIN_SIGMA_S;
  const window = chooseWindow(view.window, sigmaS, sampleRateHz);
  return {
    name,
    ear,
    durationMs: framesToMs(sound.frames, sampleRateHz),
    amplitudeUnit: acoustic ? 'Pa' : 'full scale',
    levelUnit: acoustic ? 'dB SPL' : 'dBFS',
    ...(await waveformSeries(signal, sampleRateHz, frames, gain, subtaskOf(work, 0, 2))),
    // The envelope of a rectangular pulse overshoots it, and would suggest a higher peak.
    ...(stimulus.kind === 'click' && { envelope: { x: [], y: [] } }),
    spectrum: spectrumSeries(spectra, frequencyHz, view.logFrequency, levelDb + offsetDb),
    spectrumBandHz: measured?.bandHz ?? null,
    groupDelay: harmonics && !hasUnsweptPhases(stimulus) ? groupDelaySeries(harmonics, frequencyHz) : null,
    spectrogram: await spectrogramImage(
      signal,
      sampleRateHz,
      window,
      { ...view, frames, frequencyHz },
      subtaskOf(work, 1, 2),
    ),
    figures: figuresOf(synthesizer, stimulus),
    realised: realisedValuesOf(synthesizer, stimulus),
  };
}

/** Returns the plots of the named stimuli, on common axes. One that cannot be made is listed in `problems`. */
export async function preview(
  synthesizer: Synthesizer,
  rig: Rig | null,
  { names, view }: Request<'stimulus.preview'>,
  work: Work,
): Promise<Preview> {
  const { sampleRateHz } = synthesizer;
  const problems: Problem[] = [];
  const subjects: Subject[] = [];
  for (const name of names) {
    try {
      const sound =
        view.side === 'card' ? presentStimulus(synthesizer, name, rig) : presentAtEar(synthesizer, name, rig);
      const sources = synthesizer.layers(name).map((layer) => layer.source);
      subjects.push({ name, sound, sources });
    } catch (error) {
      problems.push(problemIn(name, error));
    }
  }
  const sources = subjects.flatMap((subject) => subject.sources);
  const durationMs = framesToMs(Math.max(2, ...subjects.map(({ sound }) => sound.frames)), sampleRateHz);
  const hasMix = subjects.some(({ name }) => synthesizer.find(name).kind === 'mix');
  const ranges = {
    timeMs: timeRangeMs(view, sources, durationMs, hasMix),
    frequencyHz: frequencyRangeHz(view, sources, sampleRateHz),
  };
  const rows: Plots[] = [];
  for (const [i, subject] of subjects.entries()) {
    rows.push(await plotsOf(synthesizer, rig, subject, view, ranges, subtaskOf(work, i, subjects.length)));
  }
  return { ...ranges, logFrequency: view.logFrequency, rows, problems };
}
