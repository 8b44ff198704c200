import type { ListenerView } from '../../shared/api/results';
import type { Condition, Experiment, TrialExperiment } from '../../shared/model/experiment';
import { getField, setField, type FieldValue } from '../../shared/model/fields';
import type { Rig } from '../../shared/model/rig';
import type { Design } from '../../shared/model/session';
import type { Stimulus } from '../../shared/model/stimulus';
import { cached } from '../../shared/util/lazy';
import { Refusal } from '../../shared/util/refusal';
import { dbToGain, framesToMs, msToFrames } from '../../shared/util/units';
import { placeOnTimeline, presentStimulus, type Presentation } from '../calibration/presentation';
import { deriveSeed } from '../dsp/random';
import { stored, sum, type Signal } from '../dsp/signal';
import type { OpenSoundFile } from '../synthesis/sound-file';
import { Synthesizer } from '../synthesis/synthesizer';
import { DRAW } from './draws';
import type { TrialPlan } from './trial-sequence';

/** All that turns a run's trials into sound. */
export interface RenderContext extends Design {
  rig: Rig | null;
  openSoundFile: OpenSoundFile;
}

export interface TrialSound extends Presentation {
  lights: ListenerView['lights'];
}

export function hasFreshNoise(stimuli: readonly Stimulus[]): boolean {
  return stimuli.some((stimulus) => stimulus.kind === 'noise' && stimulus.fresh);
}

export function triggerPulse(triggerMs: number, sampleRateHz: number): Signal {
  return stored(new Float32Array(Math.max(1, msToFrames(triggerMs, sampleRateHz))).fill(1));
}

/** The stimuli with a condition's settings, and then the variable, in place. */
export function stimuliFor(
  stimuli: Stimulus[],
  experiment: TrialExperiment,
  condition: Condition,
  value: number | null,
): Stimulus[] {
  const settings: { stimulus: string; field: string; value: FieldValue }[] = [...condition.set];
  if (experiment.vary && value !== null) settings.push({ ...experiment.vary, value });
  const result = [...stimuli];
  for (const setting of settings) {
    const at = result.findIndex((stimulus) => stimulus.name === setting.stimulus);
    if (at < 0) throw new Refusal(`There is no stimulus called "${setting.stimulus}". Choose another.`);
    if (getField(result[at], setting.field) !== setting.value)
      result[at] = setField(result[at], setting.field, setting.value);
  }
  return result;
}

/** Returns the stimuli as they stand, followed by each version of one that a condition makes. */
export function stimuliUsed(stimuli: Stimulus[], experiment: Experiment): Stimulus[] {
  if (experiment.procedure === 'playlist') return stimuli;
  const versions = experiment.conditions.flatMap((condition) =>
    stimuliFor(stimuli, experiment, condition, null),
  );
  return [...new Set([...stimuli, ...versions])];
}

/**
 * A whole trial as one buffer, so that its gaps and triggers are exact. Every interval gets the time
 * of the longest, so that neither the rhythm nor the lights give the answer away.
 */
export function trialSound(
  renderContext: RenderContext,
  experiment: TrialExperiment,
  condition: Condition,
  plan: Pick<TrialPlan, 'seed' | 'value' | 'target' | 'roveDb'>,
): TrialSound {
  const { sampleRateHz, rig } = renderContext;
  const design = {
    sampleRateHz,
    stimuli: stimuliFor(renderContext.stimuli, experiment, condition, plan.value),
  };
  const fresh = hasFreshNoise(design.stimuli);
  const shared = new Synthesizer(design, renderContext.openSoundFile);
  const made = new Map<string, Presentation>();
  const sounds = plan.roveDb.map((_, i) => {
    const name =
      i + 1 === plan.target
        ? (condition.target ?? experiment.target)
        : (condition.reference ?? experiment.reference);
    if (name === null) return null;
    if (!fresh) return cached(made, name, () => presentStimulus(shared, name, rig));
    return presentStimulus(
      new Synthesizer(design, renderContext.openSoundFile, deriveSeed(plan.seed, DRAW.interval, i)),
      name,
      rig,
    );
  });
  const slotFrames = Math.max(...sounds.map((sound) => sound?.frames ?? 0));
  const onsets = sounds.map((_, i) => i * (slotFrames + msToFrames(experiment.gapMs, sampleRateHz)));
  const parts = sounds.flatMap((content, i) =>
    content ? { content, onsetFrame: onsets[i], gain: dbToGain(plan.roveDb[i]) } : [],
  );
  const pulse = experiment.trigger ? triggerPulse(experiment.triggerMs, sampleRateHz) : undefined;
  if (pulse && pulse.frames >= onsets[1])
    throw new Refusal('The trigger pulses would run together. Shorten them.');
  return {
    ...placeOnTimeline(
      parts,
      onsets[onsets.length - 1] + Math.max(slotFrames, pulse?.frames ?? 0),
      sampleRateHz,
    ),
    trigger: pulse && sum(onsets.map((onsetFrame) => ({ content: pulse, onsetFrame, gain: 1 }))),
    lights: onsets.map((onset) => ({
      onsetMs: framesToMs(onset, sampleRateHz),
      durationMs: framesToMs(slotFrames, sampleRateHz),
    })),
  };
}
