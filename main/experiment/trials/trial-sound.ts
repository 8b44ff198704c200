// Turns a trial's plan into its sound: the variables, each interval's stimuli, and their places in time.
import type { ListenerView } from '../../../shared/api/results';
import type { Condition, TrialExperiment } from '../../../shared/model/experiment';
import type { ChoiceTrial } from '../../../shared/model/run';
import type { Stimulus } from '../../../shared/model/stimulus';
import { withParts } from '../../../shared/model/stimulus-lookup';
import { hasFreshSound } from '../../../shared/model/stimulus-traits';
import { cached } from '../../../shared/util/lazy';
import { dbToGain, framesToMs, msToFrames } from '../../../shared/util/units';
import { earPaths, presentStimulus } from '../../calibration/present-stimulus';
import { framesAsDesigned, placeOnTimeline, type Presentation } from '../../calibration/presentation';
import { deriveSeed, seededRandom } from '../../../shared/util/random';
import { sum } from '../../dsp/signal';
import { designedFrames } from '../../synthesis/design';
import { Synthesizer } from '../../synthesis/synthesizer';
import { stimuliFor } from './condition-stimuli';
import { requireSeparatePulses, triggerPulse, type RenderContext } from '../render-context';
import { SEED_KEYS } from '../seed-keys';
import type { Task, TrialDraw } from '../tasks/task';
import { valuesAtMiddle } from '../variables/draw-ends';
import {
  evaluateSet,
  evaluateVariables,
  fromLogged,
  requireFinite,
  toLogged,
  type FormulaInputs,
} from '../variables/evaluate';

/** All that decides how a trial of one condition sounds. It is logged. */
export type TrialSettings = TrialDraw &
  Pick<ChoiceTrial, 'seed' | 'value' | 'roveDb' | 'variables' | 'numberInTrack'>;

export interface TrialSound extends Presentation {
  /** When each interval's light is on, counted from the first sample. */
  lights: ListenerView['lights'];
  /** Returns a text that is the same for trials with the same samples, or null if a sound in it is drawn anew. */
  key(): string | null;
}

/** What sounds in one interval, before its rove. */
interface IntervalContent {
  synthesizer: Synthesizer;
  name: string;
}

/** What a listener usually takes to answer. */
const TYPICAL_ANSWER_S = 0.8;

/** Returns how long a trial with this sound is likely to take, with its pause and its answer. */
export function typicalTrialS({ pauseMs }: TrialExperiment, { frames, sampleRateHz }: Presentation): number {
  return frames / sampleRateHz + pauseMs / 1000 + TYPICAL_ANSWER_S;
}

/** Makes the sounds of one experiment's trials. Each method throws a Refusal if its result cannot be made. */
export class TrialMaker {
  private readonly synthesizers = new WeakMap<Stimulus[], Synthesizer>();

  constructor(
    private readonly context: RenderContext,
    private readonly experiment: TrialExperiment,
    private readonly task: Task,
  ) {}

  inputsOf(condition: Condition, value: number | null, numberInTrack?: number): FormulaInputs {
    const { thresholds, formValues } = this.context;
    return { experiment: this.experiment, condition, value, numberInTrack, thresholds, formValues };
  }

  /** Returns the plan with the experiment's variables, if it has any. Their draws follow from the plan's seed. */
  withVariables<T extends TrialSettings>(condition: Condition, plan: T): T {
    if (this.experiment.variables.length === 0) return plan;
    const inputs = this.inputsOf(condition, plan.value, plan.numberInTrack);
    const random = seededRandom(plan.seed, SEED_KEYS.variables);
    const byInterval: number[][] = [];
    while (byInterval.length < plan.roveDb.length) {
      byInterval.push(evaluateVariables(inputs, random, byInterval[0]));
    }
    return { ...plan, variables: toLogged(this.experiment, byInterval) };
  }

  /** Returns the whole trial as one sound. */
  sound(condition: Condition, settings: TrialSettings): TrialSound {
    return this.soundFrom(this.stimuliByInterval(condition, settings), condition, settings);
  }

  /** Like `sound`, but measures its processed sounds in small steps, so that a long one does not delay Stop. */
  async soundInSteps(condition: Condition, settings: TrialSettings): Promise<TrialSound> {
    const stimuliByInterval = this.stimuliByInterval(condition, settings);
    const contents = this.intervalContents(stimuliByInterval, condition, settings);
    for (const content of new Set(contents)) {
      await content?.synthesizer.measureAhead([content.name], earPaths(this.context.rig), {});
    }
    return this.join(contents, stimuliByInterval, condition, settings);
  }

  /** Like `sound`, for stimuli that already have all their values. */
  soundFrom(stimuliByInterval: Stimulus[][], condition: Condition, settings: TrialSettings): TrialSound {
    const contents = this.intervalContents(stimuliByInterval, condition, settings);
    return this.join(contents, stimuliByInterval, condition, settings);
  }

  private stimuliByInterval(condition: Condition, settings: TrialSettings): Stimulus[][] {
    const { experiment } = this;
    const inputs = this.inputsOf(condition, settings.value, settings.numberInTrack);
    const byResults = new Map<string, Stimulus[]>();
    return settings.roveDb.map((_, i) => {
      const variables = fromLogged(experiment, settings.variables ?? {}, i);
      // Every interval gets the same numbers, so a draw in these formulas is made once a trial.
      const set = evaluateSet(inputs, variables, seededRandom(settings.seed, SEED_KEYS.settings));
      requireFinite(experiment, { variables, set, numberInTrack: settings.numberInTrack });
      return cached(byResults, set.join(), () => stimuliFor(this.context.stimuli, inputs, set));
    });
  }

  private join(
    contents: (IntervalContent | null)[],
    stimuliByInterval: Stimulus[][],
    condition: Condition,
    settings: TrialSettings,
  ): TrialSound {
    const { sampleRateHz, rig, correction } = this.context;
    const { gapMs, trigger, triggerMs } = this.experiment;
    const names = contents.map((content) => content?.name ?? null);
    const made = new Map<IntervalContent, Presentation>();
    const sounds = contents.map(
      (content) =>
        content &&
        cached(made, content, () => presentStimulus(content.synthesizer, content.name, rig, { correction })),
    );
    // Every interval lasts as long as the longest sound that it could hold, so that the lights reveal nothing.
    const absentNames = this.task.stimuliPlayed(condition).filter((name) => !names.includes(name));
    const synthesizer = this.synthesizerOf(stimuliByInterval[0]);
    const absentFrames = absentNames.map((name) => designedFrames(synthesizer, name));
    const intervalFrames = Math.max(
      ...sounds.map((sound) => (sound ? framesAsDesigned(sound) : 0)),
      ...absentFrames,
    );
    const periodFrames = intervalFrames + msToFrames(gapMs, sampleRateHz);
    const onsetFrames = sounds.map((_, i) => i * periodFrames);
    const pulse = trigger ? triggerPulse(triggerMs, sampleRateHz) : undefined;
    if (sounds.length > 1) requireSeparatePulses(pulse, periodFrames);

    const parts = sounds.flatMap((content, i) =>
      content ? { content, onsetFrame: onsetFrames[i], gain: dbToGain(settings.roveDb[i]) } : [],
    );
    const lastOnsetFrame = onsetFrames[onsetFrames.length - 1];
    const frames = lastOnsetFrame + Math.max(intervalFrames, pulse?.frames ?? 0);
    const durationMs = framesToMs(intervalFrames, sampleRateHz);
    const whole = placeOnTimeline(parts, frames, sampleRateHz);
    const playedOnsetFrames = onsetFrames.map((onsetFrame) => whole.leadFrames + onsetFrame);
    return {
      ...whole,
      key: () =>
        stimuliByInterval.some(hasFreshSound)
          ? null
          : JSON.stringify([stimuliByInterval, names, settings.roveDb, frames]),
      trigger: pulse && sum(playedOnsetFrames.map((onsetFrame) => ({ content: pulse, onsetFrame, gain: 1 }))),
      lights: playedOnsetFrames.map((onsetFrame) => ({
        onsetMs: framesToMs(onsetFrame, sampleRateHz),
        durationMs,
      })),
    };
  }

  /** Returns a condition's stimuli at this value, with every draw in the middle of its range. */
  typicalStimuli(condition: Condition, value: number | null): Stimulus[] {
    const inputs = this.inputsOf(condition, value);
    const values = valuesAtMiddle(inputs);
    requireFinite(this.experiment, values);
    return stimuliFor(this.context.stimuli, inputs, values.set);
  }

  /** Returns the name of a condition's background and the stimuli that it is made from, or null if it has none. */
  background(condition: Condition, value: number | null): { name: string; stimuli: Stimulus[] } | null {
    const name = this.experiment.background;
    return name === null ? null : { name, stimuli: withParts(this.typicalStimuli(condition, value), [name]) };
  }

  /** Intervals with the same stimuli share a synthesizer, so that a masker in all of them is made once. */
  synthesizerOf(stimuli: Stimulus[], freshSeed?: number): Synthesizer {
    const { sampleRateHz, openSoundFile } = this.context;
    const make = (): Synthesizer => new Synthesizer({ sampleRateHz, stimuli }, openSoundFile, freshSeed);
    return freshSeed === undefined ? cached(this.synthesizers, stimuli, make) : make();
  }

  /** Returns null for a silent interval, and the same object for intervals that sound the same. */
  private intervalContents(
    stimuliByInterval: Stimulus[][],
    condition: Condition,
    settings: TrialSettings,
  ): (IntervalContent | null)[] {
    const names = this.task.intervals(condition, settings).map(({ stimulus }) => stimulus);
    const contents: (IntervalContent | null)[] = [];
    for (const [i, name] of names.entries()) {
      const stimuli = stimuliByInterval[i];
      const freshSeed = hasFreshSound(stimuli) ? deriveSeed(settings.seed, SEED_KEYS.interval, i) : undefined;
      const firstAlike = names.findIndex((other, j) => other === name && stimuliByInterval[j] === stimuli);
      if (name === null) contents.push(null);
      else if (freshSeed === undefined && firstAlike < i) contents.push(contents[firstAlike]);
      else contents.push({ synthesizer: this.synthesizerOf(stimuli, freshSeed), name });
    }
    return contents;
  }
}
