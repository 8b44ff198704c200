import type { Request } from '../../../shared/api/contract';
import type { Plots, Preview, Range, LevelCheck, View } from '../../../shared/api/views';
import { isCalibrated, type Rig } from '../../../shared/model/rig';
import { byEar, type Source } from '../../../shared/model/stimulus';
import { subtaskOf, type Work } from '../../../shared/util/pacing';
import { addStimulusContext, Refusal, type Problem } from '../../../shared/util/refusal';
import { dbToGain, framesToMs, gainToDb } from '../../../shared/util/units';
import { matchedSigmaS } from '../../analysis/artefacts';
import { figuresOf } from '../../analysis/figures';
import { chooseWindow, spectrogramImage } from '../../analysis/spectrogram';
import { groupDelaySeries, HANN_BINS, measuredSpectrum, spectrumSeries } from '../../analysis/spectrum';
import { frequencyRangeHz, timeRangeMs } from '../../analysis/view-ranges';
import { waveformSeries } from '../../analysis/waveform';
import { prepareStimulus, usesSpl } from '../../calibration/prepare-stimulus';
import { earPaths, presentStimulus, type StimulusPresentation } from '../../calibration/presentation';
import { designedLevelsDbFs, shownLevelsDbFs } from '../../calibration/shown-levels';
import { filtered, powerSpectrum } from '../../dsp/harmonics';
import { requireNoFaults } from '../../synthesis/stimulus-checks';
import type { Synthesizer } from '../../synthesis/synthesizer';

const REFERENCE_PRESSURE_PA = 20e-6;
/** The spectrogram's window if there is no sweep to match. */
const PLAIN_SIGMA_S = 0.004;

interface Subject {
  name: string;
  sound: StimulusPresentation;
  sources: Source[];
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
  const signal = sound[view.side][ear];
  const path = earPaths(rig)[ear];
  const acoustic = view.side === 'ear' && (isCalibrated(rig) || usesSpl(synthesizer, name));
  const offsetDb = acoustic ? path.fullScaleDbSpl : 0;
  const gain = acoustic ? Math.SQRT2 * REFERENCE_PRESSURE_PA * dbToGain(offsetDb) : 1;
  const frames = timeMs.map((ms) => (ms * sampleRateHz) / 1000) as Range;

  const generator = stimulus.kind === 'mix' ? undefined : synthesizer.generator(stimulus);
  const designed = generator?.harmonics?.();
  const harmonics =
    designed && filtered(designed, view.side === 'card' ? path.correction?.filter : undefined);
  const spectrum = harmonics
    ? powerSpectrum(harmonics)
    : measuredSpectrum(signal, sound.frames, sampleRateHz);
  const levelDb = generator && harmonics ? gainToDb(sound.amplitude[ear] / generator.totalGain(ear)) : 0;
  const sweep = sources.find((source) => 'rateHz' in source);
  const window = chooseWindow(
    view.window,
    sweep ? matchedSigmaS(sweep.rateHz, sweep) : PLAIN_SIGMA_S,
    sampleRateHz,
  );
  return {
    name,
    ear,
    durationMs: framesToMs(sound.frames, sampleRateHz),
    amplitudeUnit: acoustic ? 'Pa' : 'full scale',
    levelUnit: acoustic ? 'dB SPL' : 'dBFS',
    ...(await waveformSeries(signal, sampleRateHz, frames, gain, subtaskOf(work, 0, 2))),
    spectrum: spectrumSeries(spectrum, frequencyHz, view.logFrequency, levelDb + offsetDb),
    spectrumBandHz: harmonics ? null : HANN_BINS * spectrum.stepHz,
    groupDelay: harmonics ? groupDelaySeries(harmonics, frequencyHz) : null,
    spectrogram: await spectrogramImage(
      signal,
      sampleRateHz,
      window,
      { ...view, frames, frequencyHz },
      subtaskOf(work, 1, 2),
    ),
    figures: figuresOf(synthesizer, stimulus),
  };
}

function problemIn(name: string, error: unknown): Problem {
  if (error instanceof Refusal) return (addStimulusContext(name, error) as Refusal).problem;
  throw error;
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
  // The sound that is wanted at the ear can be shown even if the rig cannot deliver it.
  const shownRig =
    view.side === 'card' || !rig
      ? rig
      : { ...rig, ...byEar((ear) => ({ ...rig[ear], response: undefined })) };
  const subjects: Subject[] = [];
  for (const name of names) {
    try {
      const sound = presentStimulus(synthesizer, name, shownRig);
      const sources = synthesizer.layers(name).map((layer) => layer.source);
      subjects.push({ name, sound, sources });
    } catch (error) {
      problems.push(problemIn(name, error));
    }
  }
  const sources = subjects.flatMap((subject) => subject.sources);
  const durationMs = framesToMs(Math.max(2, ...subjects.map(({ sound }) => sound.frames)), sampleRateHz);
  const ranges = {
    timeMs: timeRangeMs(view, sources, durationMs),
    frequencyHz: frequencyRangeHz(view, sources, sampleRateHz),
  };
  const rows: Plots[] = [];
  for (const [i, subject] of subjects.entries()) {
    rows.push(
      await plotsOf(synthesizer, shownRig, subject, view, ranges, subtaskOf(work, i, subjects.length)),
    );
  }
  return { ...ranges, logFrequency: view.logFrequency, rows, problems };
}

/** Returns the levels that Play would give this stimulus, or why it would refuse. It makes the same check as Play. */
export async function checkLevel(
  synthesizer: Synthesizer,
  rig: Rig | null,
  { name, looped }: Request<'stimulus.verdict'>,
  work: Work,
): Promise<LevelCheck> {
  const result: LevelCheck = {
    levelDbFs: { left: null, right: null },
    headroomDb: null,
    heldDb: 0,
    problem: null,
    warnings: [],
  };
  try {
    await synthesizer.prepareFiles([name], earPaths(rig), work);
    // A sound that is too loud still shows its level.
    result.levelDbFs = designedLevelsDbFs(synthesizer, name, rig);
    result.warnings = requireNoFaults(synthesizer, name);
    const sound = await prepareStimulus(synthesizer, name, {
      rig,
      purpose: 'listening',
      looped,
      mayAttenuate: true,
      ...work,
    });
    const headroomDb = -Math.max(sound.levels.left.cardPeakDbFs, sound.levels.right.cardPeakDbFs);
    return {
      ...result,
      levelDbFs: shownLevelsDbFs(synthesizer, name, sound),
      headroomDb: Number.isFinite(headroomDb) ? headroomDb : null,
      heldDb: sound.heldDb,
    };
  } catch (error) {
    return { ...result, problem: problemIn(name, error) };
  }
}
