// Turns a trial's plan into its sound: the variables, each interval's stimuli, and their places in time.
import type { ListenerView } from '../../../shared/api/results';
import type { Condition, TrialExperiment } from '../../../shared/model/experiments/experiment';
import { itemIn } from '../../../shared/model/stimuli/pick';
import type { ResponseForm } from '../../../shared/model/listener/responses';
import type { ChoiceTrial } from '../../../shared/model/run';
import { namesOf } from '../../../shared/model/session-edits';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { heardIn, withParts } from '../../../shared/model/stimuli/stimulus-lookup';
import { hasFreshSound } from '../../../shared/model/stimuli/stimulus-traits';
import { cached } from '../../../shared/util/lazy';
import { dbToGain, framesToMs, msToFrames } from '../../../shared/util/units';
import { earPaths, presentStimulus } from '../../calibration/present-stimulus';
import { framesAsDesigned, placeOnTimeline, type Presentation } from '../../calibration/presentation';
import { deriveSeed, seededRandom } from '../../../shared/util/random';
import { sum } from '../../dsp/signal';
import { designedFrames } from '../../synthesis/design';
import { ItemDrawer } from '../../synthesis/items/item-drawer';
import { withDrawnItems } from '../../synthesis/items/item-sound';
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
import { RunItems, stretchField } from './run-items';

/** All that decides how a trial of one condition sounds. It is logged. */
export type TrialSettings = TrialDraw &
  Pick<ChoiceTrial, 'seed' | 'value' | 'roveDb' | 'variables' | 'numberInTrack'>;

export interface TrialSound extends Presentation {
  /** When each interval's light is on, counted from the first sample. */
  lights: ListenerView['lights'];
  /** Returns a text that is the same for trials with the same samples, or null if a sound in it is drawn anew. */
  key(): string | null;
  /** Returns the field that logs the places in files that it plays. */
  stretchField(): Pick<ChoiceTrial, 'stretchStartsMs'>;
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

  /** Returns the plan with the items that its picks draw and the answer that they give, if it has any, and the listener's form. */
  withItems<T extends TrialSettings>(
    condition: Condition,
    plan: T,
    runItems: RunItems,
  ): { plan: T; form: ResponseForm } {
    const played = this.task.intervals(condition, plan).map(({ stimulus }) => stimulus);
    const items = runItems.draw(condition, played, plan.seed);
    const asked = this.task.aboutItems?.(runItems.poolsOf(condition), items);
    return {
      plan: { ...plan, ...(items && { items }), ...(asked && { expected: asked.expected }) },
      form: asked?.form ?? this.task.form,
    };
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
      const keys = Object.keys(settings.items ?? {}).map((name) => itemIn(settings.items, name, i));
      return cached(byResults, JSON.stringify([set, keys]), () =>
        withDrawnItems(stimuliFor(this.context.stimuli, inputs, set), settings.items, i),
      );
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
    const absentFrames = absentNames.map((name) =>
      this.absentFrames(stimuliByInterval[0], name, settings.seed),
    );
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
      stretchField: () => stretchField(contents.filter((content) => content !== null)),
      trigger: pulse && sum(playedOnsetFrames.map((onsetFrame) => ({ content: pulse, onsetFrame, gain: 1 }))),
      lights: playedOnsetFrames.map((onsetFrame) => ({
        onsetMs: framesToMs(onsetFrame, sampleRateHz),
        durationMs,
      })),
    };
  }

  /** A pick that does not sound gets a random item here, or the trials without it would all have one length. */
  private absentFrames(stimuli: Stimulus[], name: string, seed: number): number {
    const { pools } = this.synthesizerOf(stimuli);
    const items = new ItemDrawer().draw(pools, [name], seededRandom(seed, SEED_KEYS.absentItems));
    const drawn = withDrawnItems(stimuli, items).map((each, i) =>
      'drawn' in stimuli[i] ? stimuli[i] : each,
    );
    return designedFrames(this.synthesizerOf(items ? drawn : stimuli), name);
  }

  /** Returns a condition's stimuli at this value, with every draw in the middle of its range. */
  typicalStimuli(condition: Condition, value: number | null): Stimulus[] {
    const inputs = this.inputsOf(condition, value);
    const values = valuesAtMiddle(inputs);
    requireFinite(this.experiment, values);
    return stimuliFor(this.context.stimuli, inputs, values.set);
  }

  /** Returns the name of a condition's background and the stimuli that it is made from, or null if it has none. */
  background(
    condition: Condition,
    { value, items }: Pick<TrialSettings, 'value' | 'items'>,
  ): { name: string; stimuli: Stimulus[] } | null {
    const name = this.experiment.background;
    if (name === null) return null;
    const stimuli = this.typicalStimuli(condition, value);
    const own = namesOf(heardIn(stimuli, [name]));
    const ownItems = items && Object.fromEntries(Object.entries(items).filter(([pick]) => own.has(pick)));
    return { name, stimuli: withDrawnItems(withParts(stimuli, [name]), ownItems) };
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
