import { conditionsOf, type Condition, type TrialExperiment } from '../../../shared/model/experiment';
import { fieldInfo } from '../../../shared/model/fields';
import type { RunRecord, Trial } from '../../../shared/model/run';
import { withParts } from '../../../shared/model/stimulus';
import { Refusal } from '../../../shared/util/refusal';
import type { Presentation } from '../../calibration/presentation';
import { stimuliFor } from '../condition-stimuli';
import { procedureOf } from '../procedures';
import type { Procedure } from '../procedures/procedure';
import type { RenderContext } from '../render-context';
import { requireVariableHeard, settingWarnings } from '../run-check/setting-checks';
import { taskOf } from '../tasks';
import type { Task } from '../tasks/task';
import { expectedTrials, TrialSequence } from '../trial-sequence';
import { WRONG_TYPE_OF_TRIAL, type RunType, type TrialCase } from './run-type';

const MAX_TRACKS = 10_000;
/** What a listener usually takes to answer, for the estimate of a run's length. */
const TYPICAL_ANSWER_S = 0.8;

/** A run of trials that the listener answers, with any task and any procedure. */
export class TrialRun implements RunType {
  readonly expectedTrials: number;
  private readonly conditions: Condition[];
  private readonly task: Task;
  private readonly procedure: Procedure;

  constructor(private readonly experiment: TrialExperiment) {
    this.conditions = conditionsOf(experiment);
    this.task = taskOf(experiment);
    this.procedure = procedureOf(experiment);
    this.expectedTrials = expectedTrials(experiment, this.procedure);
  }

  faults(): string[] {
    const { vary, repeats } = this.experiment;
    const names = this.conditions.map(({ name }) => name);
    const faults: string[] = [];
    if (new Set(names).size < names.length) faults.push('Two conditions have the same name. Rename one.');
    if (names.length * repeats > MAX_TRACKS) {
      faults.push(`Conditions times repeats is past the limit of ${MAX_TRACKS}.`);
    }
    if (vary && fieldInfo(vary.field)?.type !== 'number') {
      faults.push(`"${vary.field}" is no numeric field, so it cannot vary.`);
    }
    return [...faults, ...this.procedure.faults()];
  }

  warnings(): string[] {
    return this.procedure.warnings();
  }

  casesToCheck(context: RenderContext): TrialCase[] {
    const values = this.experiment.vary ? [...new Set(this.procedure.valuesToCheck)] : [null];
    return this.conditions.flatMap((condition) =>
      values.map((value) => this.caseOf(context, condition, value)),
    );
  }

  rebuilder(context: RenderContext): (trial: Trial) => Presentation {
    return (trial) => {
      if (trial.type !== 'trial') throw new Refusal(WRONG_TYPE_OF_TRIAL);
      const condition = this.conditions[trial.track % this.conditions.length];
      return this.task.sound(context, condition, trial);
    };
  }

  replay(seed: number, records: readonly RunRecord[]): TrialSequence {
    const sequence = new TrialSequence(this.experiment, seed, this.task, this.procedure);
    for (const record of records) sequence.apply(record);
    return sequence;
  }

  private caseOf(context: RenderContext, condition: Condition, value: number | null): TrialCase {
    const { experiment, task } = this;
    const { vary } = experiment;
    const played = task.stimuliPlayed(condition);
    const atValue = vary ? ` at ${vary.field} = ${value}` : '';
    return {
      label: `Condition "${condition.name}"${atValue}`,
      played,
      condition: condition.name,
      lowestGainDb: task.lowestGainDb,
      stimuli() {
        const stimuli = stimuliFor(context.stimuli, experiment, condition, value);
        if (vary) requireVariableHeard(vary, stimuli, played);
        return withParts(stimuli, played);
      },
      warnings: (stimuli) => [
        ...task.warnings(condition),
        ...settingWarnings(vary, condition, stimuli, played),
      ],
      make(seed) {
        const sound = task.sound(context, condition, { seed, value, ...task.loudestDraw });
        const soundS = sound.frames / context.sampleRateHz;
        return { sound, runTimeS: soundS + experiment.pauseMs / 1000 + TYPICAL_ANSWER_S };
      },
    };
  }
}
