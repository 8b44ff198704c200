// The plots of one stimulus, apart from the scale of its spectrogram, which it shares with the others.
import type { Plots, Range, View } from '../../../shared/api/views';
import { kindOf } from '../../../shared/model/kinds';
import { isCalibrated, type Rig } from '../../../shared/model/rigs/rig';
import type { Ear, Source } from '../../../shared/model/stimuli/stimulus';
import { hasUnsweptPhases, modulationRatesHz } from '../../../shared/model/stimuli/stimulus-traits';
import type { Work } from '../../../shared/util/pacing';
import { framesToMs, gainToDb } from '../../../shared/util/units';
import { figuresOf, realisedValuesOf } from '../../analysis/figures';
import {
  groupDelaySeries,
  MAX_FFT_FRAMES,
  measuredSpectrum,
  spectrumSeries,
  wholeSpectrum,
  type MeasuredSpectrum,
} from '../../analysis/spectrum';
import { rangeInFrames } from '../../analysis/view-ranges';
import { waveformSeries } from '../../analysis/waveform';
import { acousticUnitOf } from '../../calibration/prepare-stimulus';
import { earPaths, presentAtEar, type StimulusPresentation } from '../../calibration/present-stimulus';
import { responsesOf } from '../../calibration/response';
import { fullScalePeakPa } from '../../calibration/pressure';
import { filtered, powerSpectrum } from '../../dsp/harmonics';
import type { Signal } from '../../dsp/signal';
import { filteredSines, spectraOfSines } from '../../dsp/sines';
import type { Synthesizer } from '../../synthesis/synthesizer';
import { stepPlots } from './processing-plots';

export interface Subject {
  name: string;
  sound: StimulusPresentation;
  sources: Source[];
  isMix: boolean;
}

/** What all rows of a preview show. */
export interface Shown extends Omit<View, 'timeMs' | 'frequencyHz' | 'ear'> {
  timeMs: Range;
  frequencyHz: Range;
  ear: Ear;
}

function spectrumOfSamples(
  synthesizer: Synthesizer,
  name: string,
  signal: Signal,
  frames: number,
): MeasuredSpectrum {
  const { sampleRateHz } = synthesizer;
  const layers = synthesizer.layers(name);
  const isSteady = synthesizer.withParts([name]).every((each) => !kindOf(each).isUnsteady);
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

/** A complex, a sweep and components are plotted from their lists, and any other sound from its samples. */
function frequencyPlots(
  synthesizer: Synthesizer,
  rig: Rig | null,
  { name, sound }: Subject,
  { ear, side, frequencyHz, logFrequency }: Shown,
  offsetDb: number,
): Pick<Plots, 'spectrum' | 'spectrumBandHz' | 'groupDelay'> {
  const stimulus = synthesizer.find(name);
  const generator = stimulus.kind === 'mix' ? undefined : synthesizer.generator(stimulus);
  const correction = side === 'card' ? responsesOf(rig)[ear]?.correction : undefined;
  const designed = generator?.harmonics?.();
  const harmonics = designed && filtered(designed, correction);
  const sines = stimulus.kind === 'components' ? generator?.sines?.() : undefined;
  const lines = harmonics
    ? [powerSpectrum(harmonics)]
    : sines && spectraOfSines(filteredSines(sines, correction));
  if (!generator || !lines) {
    const measured = spectrumOfSamples(synthesizer, name, sound.card[ear], sound.frames);
    const spectrum = spectrumSeries([measured], frequencyHz, logFrequency, offsetDb);
    return { spectrum, spectrumBandHz: measured.bandHz, groupDelay: null };
  }
  const levelDb = gainToDb(sound.amplitude[ear] / generator.totalGain(ear));
  const hasSweep = harmonics && !hasUnsweptPhases(stimulus) && sound.amplitude[ear] > 0;
  return {
    spectrum: spectrumSeries(lines, frequencyHz, logFrequency, levelDb + offsetDb),
    spectrumBandHz: null,
    groupDelay: hasSweep ? groupDelaySeries(harmonics, frequencyHz) : null,
  };
}

/** The input's spectrum is measured as the result's is, so that the two can be compared. */
function processingOf(
  synthesizer: Synthesizer,
  rig: Rig | null,
  { name, sound }: Subject,
  { ear, side, frequencyHz, logFrequency }: Shown,
  offsetDb: number,
): Pick<Plots, 'processing'> {
  const stimulus = synthesizer.find(name);
  if (stimulus.kind !== 'processed') return {};
  const input = presentAtEar(synthesizer, stimulus.input, rig);
  const measured = spectrumOfSamples(synthesizer, name, input.card[ear], sound.frames);
  // The input need not be playable by itself, so it is not corrected for the card.
  const inputSpectrum = spectrumSeries(side === 'ear' ? [measured] : [], frequencyHz, logFrequency, offsetDb);
  const chain = synthesizer.chain(stimulus, earPaths(rig));
  return { processing: { inputSpectrum, ...stepPlots(chain, ear, frequencyHz) } };
}

/** Returns all plots of a stimulus but its spectrogram. Rejects if the work is cancelled. */
export async function linePlotsOf(
  synthesizer: Synthesizer,
  rig: Rig | null,
  subject: Subject,
  shown: Shown,
  work: Work,
): Promise<Omit<Plots, 'spectrogram'>> {
  const { sampleRateHz } = synthesizer;
  const { name, sound } = subject;
  const { ear } = shown;
  const stimulus = synthesizer.find(name);
  const isAcoustic =
    shown.side === 'ear' && (isCalibrated(rig) || acousticUnitOf(synthesizer, name) !== undefined);
  const offsetDb = isAcoustic ? earPaths(rig)[ear].fullScaleDbSpl : 0;
  const gain = isAcoustic ? fullScalePeakPa(offsetDb) : 1;
  const frames = rangeInFrames(shown.timeMs, sampleRateHz);
  return {
    name,
    ear,
    isSilent: sound.amplitude[ear] === 0,
    durationMs: framesToMs(sound.frames, sampleRateHz),
    amplitudeUnit: isAcoustic ? 'Pa' : 'full scale',
    levelUnit: isAcoustic ? 'dB SPL' : 'dBFS',
    ...(await waveformSeries(sound.card[ear], sampleRateHz, frames, gain, work)),
    // The envelope of a rectangular pulse overshoots it, and would suggest a higher peak.
    ...(stimulus.kind === 'click' && { envelope: { x: [], y: [] } }),
    ...frequencyPlots(synthesizer, rig, subject, shown, offsetDb),
    ...processingOf(synthesizer, rig, subject, shown, offsetDb),
    figures: figuresOf(synthesizer, stimulus),
    realised: realisedValuesOf(synthesizer, stimulus),
  };
}
