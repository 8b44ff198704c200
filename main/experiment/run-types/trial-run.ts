import type { Diagram } from '../../../shared/api/experiment-views';
import {
  conditionsOf,
  type Condition,
  type TrialExperiment,
} from '../../../shared/model/experiments/experiment';
import type { ThresholdReference } from '../../../shared/model/formulas/formula';
import type { RunHeader, RunRecord, Trial } from '../../../shared/model/run';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { lazy } from '../../../shared/util/lazy';
import { describeProblem, Refusal } from '../../../shared/util/refusal';
import { framesToMs } from '../../../shared/util/units';
import type { Presentation } from '../../calibration/presentation';
import { seededRandom } from '../../../shared/util/random';
import { designedFrames } from '../../synthesis/design';
import { diagramParts } from '../descriptions/diagram';
import { proceduresOf } from '../procedures';
import type { Procedure } from '../procedures/procedure';
import type { RenderContext } from '../render-context';
import { designFaults, designWarnings, pairFault } from '../run-check/design-checks';
import { trialCases } from '../run-check/trial-cases';
import { taskOf } from '../tasks';
import type { Task } from '../tasks/task';
import { RunItems } from '../trials/run-items';
import { independentChooser } from '../trials/track-chooser';
import { drawRoveDb, expectedTrials, TrialSequence } from '../trials/trial-sequence';
import { TrialMaker, type TrialSettings } from '../trials/trial-sound';
import { Formulas } from '../variables/formulas';
import { WRONG_TYPE_OF_TRIAL, type Example, type RunType, type TrialCase } from './run-type';

/** A run of trials that the listener answers, with any task and any procedure. */
export class TrialRun implements RunType {
  private readonly conditions: Condition[];
  private readonly task: Task;
  /** Throws a Refusal if a condition's rules are not valid. */
  private readonly procedures = lazy((): Procedure[] => proceduresOf(this.experiment, this.task));

  constructor(private readonly experiment: TrialExperiment) {
    this.conditions = conditionsOf(experiment);
    this.task = taskOf(experiment);
  }

  get expectedTrials(): number {
    return this.rulesFault() === null ? expectedTrials(this.experiment, this.task, this.procedures()) : 0;
  }

  get thresholdsNeeded(): ThresholdReference[] {
    return Formulas.of(this.experiment).thresholds;
  }

  faults(stimuli: Stimulus[], resuming: boolean = false): string[] {
    const { experiment, task } = this;
    const firstFault = pairFault(experiment) ?? this.rulesFault();
    if (firstFault !== null) return [firstFault];
    return [
      ...designFaults(experiment, stimuli),
      ...this.ofConditions((index) => [
        ...task.faults(this.conditions[index]),
        ...this.procedures()[index].faults(),
        ...((resuming ? undefined : this.procedures()[index].faultsOfNewRun?.()) ?? []),
      ]),
    ];
  }

  warnings(): string[] {
    return [
      ...designWarnings(this.experiment),
      ...this.ofConditions((index) => this.procedures()[index].warnings()),
    ];
  }

  casesToCheck(context: RenderContext): TrialCase[] {
    return trialCases(context, this.experiment, this.task, this.procedures());
  }

  example(context: RenderContext, conditionIndex: number, value: number | null, seed: number): Example {
    const maker = new TrialMaker(context, this.experiment, this.task);
    const { condition, settings } = this.exampleTrial(conditionIndex, value, seed);
    const random = seededRandom(seed);
    const drawn = this.task.draw(independentChooser(random));
    // A catch trial would not let the experimenter hear the value.
    const draw = drawn.catch ? {} : drawn;
    const roveDb = settings.roveDb.map(() => drawRoveDb(this.experiment.roveDb, random));
    const runItems = new RunItems(context, this.experiment, seed);
    const { plan } = maker.withItems(condition, { ...settings, ...draw, roveDb }, runItems);
    const sound = maker.sound(condition, maker.withVariables(condition, plan));
    return { sound, background: maker.background(condition, plan) };
  }

  diagram(context: RenderContext, conditionIndex: number, value: number | null): Diagram {
    const { experiment, task } = this;
    const maker = new TrialMaker(context, experiment, task);
    const { condition, settings } = this.exampleTrial(conditionIndex, value, 0);
    const synthesizer = maker.synthesizerOf(maker.typicalStimuli(condition, settings.value));
    const frames = Math.max(
      ...task.stimuliPlayed(condition).map((name) => designedFrames(synthesizer, name)),
    );
    const durationMs = framesToMs(frames, context.sampleRateHz);
    const intervals = task.intervals(condition, settings).map((interval, i) => ({
      ...interval,
      onsetMs: i * (durationMs + experiment.gapMs),
      durationMs,
      parts: diagramParts(synthesizer, interval.stimulus),
    }));
    const rove = experiment.roveDb > 0 ? ` Each level is roved over ${experiment.roveDb} dB.` : '';
    return { intervals, background: experiment.background, caption: task.caption + rove };
  }

  rebuilder(context: RenderContext): (trial: Trial) => Presentation {
    const maker = new TrialMaker(context, this.experiment, this.task);
    return (trial) => {
      if (trial.type !== 'trial') throw new Refusal(WRONG_TYPE_OF_TRIAL);
      return maker.sound(this.conditions[trial.track % this.conditions.length], trial);
    };
  }

  replay({ seed, balanceRow }: RunHeader, records: readonly RunRecord[]): TrialSequence {
    const sequence = new TrialSequence(this.experiment, seed, this.task, this.procedures(), balanceRow);
    for (const record of records) sequence.apply(record);
    return sequence;
  }

  /** Returns the task's first example draw, with no rove. */
  private exampleTrial(
    conditionIndex: number,
    value: number | null,
    seed: number,
  ): { condition: Condition; settings: TrialSettings } {
    const condition = this.conditions.at(conditionIndex);
    if (!condition) throw new Refusal(`There is no condition ${conditionIndex + 1}.`);
    const [fault] = this.task.faults(condition);
    if (fault !== undefined) throw new Refusal(fault);
    const [draw] = this.task.exampleDraws;
    const roveDb = this.task.intervals(condition, draw).map(() => 0);
    const firstValue = this.procedures()[conditionIndex].practiceValue(() => 0) ?? null;
    return {
      condition,
      settings: { ...draw, seed, roveDb, value: this.experiment.vary && (value ?? firstValue) },
    };
  }

  private rulesFault(): string | null {
    try {
      this.procedures();
      return null;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return describeProblem(error.problem);
    }
  }

  /** Returns the messages about all the conditions. One that does not hold for every condition names its own. */
  private ofConditions(messagesOf: (index: number) => string[]): string[] {
    const byCondition = this.conditions.map((_, index) => messagesOf(index));
    const messages = byCondition.flatMap((own, index) =>
      own.map((message) => {
        const isCommon = byCondition.every((other) => other.includes(message));
        return isCommon ? message : `Condition "${this.conditions[index].name}": ${message}`;
      }),
    );
    return [...new Set(messages)];
  }
}
