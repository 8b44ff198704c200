import { max } from 'd3-array';
import type { Request } from '../../../shared/api/contract';
import type { Plots, Preview, Range, View } from '../../../shared/api/views';
import { kindOf } from '../../../shared/model/kinds/index';
import type { Rig } from '../../../shared/model/rigs/rig';
import type { Source } from '../../../shared/model/stimuli/stimulus';
import { isMeasured } from '../../../shared/model/stimuli/stimulus-traits';
import { cached } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import { subtaskOf, type Work } from '../../../shared/util/pacing';
import { problemIn } from '../../../shared/util/refusal';
import { framesToMs } from '../../../shared/util/units';
import { windowFor } from '../../analysis/best-window';
import { spectrogramImage, spectrogramPowers, type SpectrogramPowers } from '../../analysis/spectrogram';
import { frequencyRangeHz, rangeInFrames, timeRangeMs } from '../../analysis/view-ranges';
import { earPaths, presentAtEar, presentStimulus } from '../../calibration/present-stimulus';
import type { Synthesizer } from '../../synthesis/synthesizer';
import { linePlotsOf, type Shown, type Subject } from './preview-rows';

type Ranges = Pick<Shown, 'timeMs' | 'frequencyHz'>;

function rangesOf(subjects: Subject[], view: View, sampleRateHz: number): Ranges {
  const sources = subjects.flatMap((subject) => subject.sources);
  const durationMs = framesToMs(Math.max(2, ...subjects.map(({ sound }) => sound.frames)), sampleRateHz);
  const hasMix = subjects.some(({ isMix }) => isMix);
  return {
    timeMs: timeRangeMs(view, sources, durationMs, hasMix),
    frequencyHz: frequencyRangeHz(view, sources, sampleRateHz),
  };
}

/** Returns the times in which a sound's peak is sought. The usual picture of a steady sound shows its peak. */
function peakRangesMs(subject: Subject, unzoomed: View, usualMs: Range, sampleRateHz: number): Range[] {
  const [source] = subject.sources;
  const isSteady = !subject.isMix && !kindOf(source).isUnsteady && !isMeasured(source);
  if (isSteady) return [usualMs];
  const own = [unzoomed, { ...unzoomed, timeMs: 'whole' as const }];
  return [usualMs, ...own.map((view) => rangesOf([subject], view, sampleRateHz).timeMs)];
}

/** Returns the picture that is shown. Its peak is that of the sound, and so does not depend on the zoom. */
async function powersOf(
  subject: Subject,
  shown: Shown,
  peakRanges: Ranges[],
  work: Work,
): Promise<SpectrogramPowers> {
  const { card, sampleRateHz } = subject.sound;
  const window = windowFor(subject.sources, shown.window, sampleRateHz);
  const pictures = new Map<string, Promise<SpectrogramPowers>>();
  const pictureOf = ({ timeMs, frequencyHz }: Ranges): Promise<SpectrogramPowers> =>
    cached(pictures, `${timeMs} ${frequencyHz}`, () => {
      const picture = { ...shown, frequencyHz, frames: rangeInFrames(timeMs, sampleRateHz) };
      return spectrogramPowers(card[shown.ear], sampleRateHz, window, picture, work);
    });
  let peakPower = 0;
  for (const ranges of peakRanges) {
    const picture = await pictureOf(ranges);
    peakPower = Math.max(peakPower, picture.peakPower);
  }
  return { ...(await pictureOf(shown)), peakPower };
}

/** A processed sound is shown on the axes that suit its input, and any envelope that it is given. */
function sourcesShown(synthesizer: Synthesizer, name: string): Source[] {
  return synthesizer.layers(name).flatMap(({ source }) => {
    if (source.kind !== 'processed') return source;
    const inputs = sourcesShown(synthesizer, source.input).slice(0, LIMITS.mixSounds);
    const envelope = source.steps.findLast((step) => step.enabled && step.type === 'modulate');
    return envelope?.type === 'modulate'
      ? inputs.map((each) => ({ ...each, amDepth: 1, amRateHz: envelope.rateHz }))
      : inputs;
  });
}

function subjectOf(synthesizer: Synthesizer, rig: Rig | null, name: string, side: View['side']): Subject {
  const present = side === 'card' ? presentStimulus : presentAtEar;
  return {
    name,
    sound: present(synthesizer, name, rig),
    sources: sourcesShown(synthesizer, name),
    isMix: ['mix', 'processed'].includes(synthesizer.find(name).kind),
  };
}

/**
 * Returns the plots of the named stimuli, for one ear and on common axes. The spectrograms of rows with one level unit
 * share their scale. A stimulus that cannot be made is listed in `problems`.
 */
export async function preview(
  synthesizer: Synthesizer,
  rig: Rig | null,
  { names, view }: Request<'stimulus.preview'>,
  work: Work,
): Promise<Preview> {
  const { sampleRateHz } = synthesizer;
  const problems: Preview['problems'] = [];
  const subjects: Subject[] = [];
  for (const name of names) {
    try {
      await synthesizer.measureAhead([name], earPaths(rig), work);
      subjects.push(subjectOf(synthesizer, rig, name, view.side));
    } catch (error) {
      work.signal?.throwIfAborted();
      problems.push({ ...problemIn(name, error), name });
    }
  }
  const ear = view.ear ?? (subjects.some(({ sound }) => sound.amplitude.left > 0) ? 'left' : 'right');
  const ranges = rangesOf(subjects, view, sampleRateHz);
  const shown = { ...view, ...ranges, ear };
  const unzoomed = { ...view, timeMs: null, frequencyHz: null };
  const usual = rangesOf(subjects, unzoomed, sampleRateHz);
  const made: { plots: Omit<Plots, 'spectrogram'>; powers: SpectrogramPowers }[] = [];
  for (const [i, subject] of subjects.entries()) {
    const rowWork = subtaskOf(work, i, subjects.length);
    const peakRanges = peakRangesMs(subject, unzoomed, usual.timeMs, sampleRateHz).map((timeMs) => ({
      ...usual,
      timeMs,
    }));
    const plots = await linePlotsOf(synthesizer, rig, subject, shown, subtaskOf(rowWork, 0, 2));
    made.push({ plots, powers: await powersOf(subject, shown, peakRanges, subtaskOf(rowWork, 1, 2)) });
  }
  const rows = made.map(({ plots, powers }) => {
    const sameUnit = made.filter((other) => other.plots.levelUnit === plots.levelUnit);
    const topPower = max(sameUnit, (other) => other.powers.peakPower) ?? 0;
    return { ...plots, spectrogram: spectrogramImage(powers, topPower, view.rangeDb) };
  });
  return { ...ranges, logFrequency: view.logFrequency, rows, problems };
}
