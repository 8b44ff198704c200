// Makes the sound of a script's trial: its stimuli in turn, each with its own length.
import type { ListenerView } from '../../../shared/api/results';
import type { Run, RunHeader, ScriptTrial, Trial } from '../../../shared/model/run';
import type { SoundSettings } from '../../../shared/model/script';
import { namesOf } from '../../../shared/model/session-edits';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { hasFreshSound } from '../../../shared/model/stimuli/stimulus-traits';
import { LIMITS } from '../../../shared/util/limits';
import { deriveSeed } from '../../../shared/util/random';
import { Refusal } from '../../../shared/util/refusal';
import { framesToMs, msToFrames } from '../../../shared/util/units';
import { presentStimulus } from '../../calibration/present-stimulus';
import { framesAsDesigned, placeOnTimeline, type Presentation } from '../../calibration/presentation';
import { sum } from '../../dsp/signal';
import { withDrawnItems } from '../../synthesis/items/item-sound';
import type { OpenSoundFile } from '../../synthesis/generators/sound-file';
import { Synthesizer } from '../../synthesis/synthesizer';
import { requireSeparatePulses, triggerPulse, type RenderContext } from '../render-context';
import { WRONG_TYPE_OF_TRIAL } from '../run-types/run-type';
import { SEED_KEYS } from '../seed-keys';
import { withSettings } from '../trials/condition-stimuli';
import { definedStimuli } from './script-trials';

/** A stimulus, with all that it is made from as it is defined, before any field is set. Null is silence. */
export type ScriptInterval = { stimulus: string; definitions: Stimulus[] } | null;

export interface ScriptPlan extends SoundSettings, Pick<ScriptTrial, 'seed' | 'items'> {
  intervals: ScriptInterval[];
}

type SoundInputs = Pick<RenderContext, 'sampleRateHz' | 'rig' | 'openSoundFile'>;

export interface ScriptSound extends Presentation {
  /** Counted from the first designed sample. */
  lights: ListenerView['lights'];
}

export interface IntervalSource {
  synthesizer: Synthesizer;
  name: string;
}

/** Returns the definitions with those of the settings that concern them. */
export function withOwnSettings(definitions: Stimulus[], set: SoundSettings['set']): Stimulus[] {
  const names = namesOf(definitions);
  return withSettings(
    definitions,
    set.filter(({ stimulus }) => names.has(stimulus)),
  );
}

/** Returns what makes each interval, or null for a silent one. */
export function intervalSources(
  { sampleRateHz, openSoundFile }: SoundInputs,
  { intervals, set, items, seed }: ScriptPlan,
): (IntervalSource | null)[] {
  return intervals.map((interval, i) => {
    if (!interval) return null;
    const stimuli = withDrawnItems(withOwnSettings(interval.definitions, set), items, i);
    const freshSeed = hasFreshSound(stimuli) ? deriveSeed(seed, SEED_KEYS.interval, i) : undefined;
    return {
      synthesizer: new Synthesizer({ sampleRateHz, stimuli }, openSoundFile, freshSeed),
      name: interval.stimulus,
    };
  });
}

/** A silent interval lasts as long as the longest other one. Throws a Refusal if the sound cannot be made. */
export function scriptSound(
  { sampleRateHz, rig }: SoundInputs,
  { gapMs, triggerMs }: SoundSettings,
  sources: (IntervalSource | null)[],
): ScriptSound {
  const sounds = sources.map((source) => source && presentStimulus(source.synthesizer, source.name, rig));
  const longestFrames = Math.max(0, ...sounds.map((sound) => (sound ? framesAsDesigned(sound) : 0)));
  const pulse = triggerMs === null ? undefined : triggerPulse(triggerMs, sampleRateHz);
  let nextFrame = 0;
  let endFrame = 0;
  const placed = sounds.map((content, i) => {
    const onsetFrame = nextFrame;
    const frames = content ? framesAsDesigned(content) : longestFrames;
    endFrame = onsetFrame + Math.max(frames, pulse?.frames ?? 0);
    nextFrame += frames + msToFrames(gapMs, sampleRateHz);
    if (i + 1 < sounds.length) requireSeparatePulses(pulse, nextFrame - onsetFrame);
    return { content, onsetFrame, frames };
  });
  if (framesToMs(endFrame, sampleRateHz) > LIMITS.durationMs) {
    throw new Refusal(
      `Together they are longer than the limit of ${LIMITS.durationMs / 60_000} minutes. Play them in several requests.`,
    );
  }
  const parts = placed.flatMap(({ content, onsetFrame }) =>
    content ? { content, onsetFrame, gain: 1 } : [],
  );
  const whole = placeOnTimeline(parts, endFrame, sampleRateHz);
  return {
    ...whole,
    trigger:
      pulse &&
      sum(
        placed.map(({ onsetFrame }) => ({
          content: pulse,
          onsetFrame: whole.leadFrames + onsetFrame,
          gain: 1,
        })),
      ),
    lights: placed.map(({ onsetFrame, frames }) => ({
      onsetMs: framesToMs(onsetFrame, sampleRateHz),
      durationMs: framesToMs(frames, sampleRateHz),
    })),
  };
}

/** Returns a function that makes a logged trial of this run again. `openerOf` opens that trial's copies of its files. */
export function scriptRebuilder(
  run: Run,
  openerOf: (sounds: RunHeader['sounds']) => OpenSoundFile,
): (trial: Trial) => Presentation {
  const defined = definedStimuli(run);
  return (trial) => {
    if (trial.type !== 'script-trial') throw new Refusal(WRONG_TYPE_OF_TRIAL);
    const intervals = trial.intervals.map(
      (each) => each && { ...each, definitions: each.definitions.map((number) => defined[number]) },
    );
    const inputs = { ...run.header, openSoundFile: openerOf(trial.sounds ?? []) };
    return scriptSound(inputs, trial, intervalSources(inputs, { ...trial, intervals }));
  };
}
