// Lists the trials that the check before a run tries: each condition, at each extreme value and each end of its draws.
import { least } from 'd3-array';
import {
  conditionsOf,
  type Condition,
  type Experiment,
  type TrialExperiment,
} from '../../../shared/model/experiments/experiment';
import { PROCEDURES } from '../../../shared/model/experiments/procedure-table';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { withParts } from '../../../shared/model/stimuli/stimulus-lookup';
import { cached, lazy } from '../../../shared/util/lazy';
import { Refusal } from '../../../shared/util/refusal';
import type { AskFindings } from '../tasks/ask-findings';
import { poolsOf, stimuliFor } from '../trials/condition-stimuli';
import type { Procedure } from '../procedures/procedure';
import type { RenderContext } from '../render-context';
import { roundingDoubt } from '../results/rounded-values';
import type { TrialCase } from '../run-types/run-type';
import type { Task } from '../tasks/task';
import { trialsInTrack } from '../trials/trial-sequence';
import { TrialMaker, typicalTrialS } from '../trials/trial-sound';
import { valuesToTry } from '../variables/draw-ends';
import { requireFinite, type IntervalValues } from '../variables/evaluate';
import { Formulas } from '../variables/formulas';
import { requireVariableHeard, settingWarnings } from './setting-checks';
import { thresholdWarnings } from './threshold-checks';

/** An adaptive track is taken to stay near its first value, which is usually its easiest. */
function likelyValuesOf(
  experiment: TrialExperiment,
  procedure: Procedure,
  values: (number | null)[],
): (number | null)[] {
  if (!PROCEDURES[experiment.procedure].isAdaptive) return values;
  const firstValue = Number(procedure.practiceValue(() => 0));
  return [least(values, (value) => Math.abs(Number(value) - firstValue)) ?? null];
}

/** Returns the mean energy of a level that is drawn evenly in dB from this range, re the energy at its top. */
function meanRovedEnergyShare(roveDb: number): number {
  const logRange = (roveDb * Math.LN10) / 10;
  return roveDb > 0 ? -Math.expm1(-logRange) / logRange : 1;
}

/** Names a case in a message, by its condition and the values that it tries. */
export function labelOf(
  experiment: Experiment,
  condition: Condition,
  value: number | null,
  values: IntervalValues,
): string {
  const { vary, variables } = experiment;
  const formulas = Formulas.of(experiment);
  const places = variables.flatMap(({ name }, i) =>
    formulas.variables[i].formula?.hasDraws ? `${name} = ${Number(values.variables[i].toPrecision(6))}` : [],
  );
  if (values.numberInTrack !== undefined) places.push(`trial ${values.numberInTrack}`);
  if (vary) places.unshift(`${'field' in vary ? vary.field : vary.variable} = ${value}`);
  return `Condition "${condition.name}"${places.length > 0 ? ` at ${places.join(', ')}` : ''}`;
}

class CaseMaker {
  private readonly maker: TrialMaker;
  private readonly backgrounds: string[];
  private readonly heardAnywhere: string[];
  private readonly poolFindings = new Map<Condition, AskFindings>();
  private firstBackground: string | undefined;

  constructor(
    private readonly context: RenderContext,
    private readonly experiment: TrialExperiment,
    private readonly task: Task,
  ) {
    this.maker = new TrialMaker(context, experiment, task);
    this.backgrounds = experiment.background === null ? [] : [experiment.background];
    const played = conditionsOf(experiment).flatMap((condition) => task.stimuliPlayed(condition));
    this.heardAnywhere = [...new Set([...played, ...this.backgrounds])];
  }

  casesOf(condition: Condition, procedure: Procedure): TrialCase[] {
    const values = this.experiment.vary ? [...new Set(procedure.valuesToCheck)] : [null];
    const resultsByValue = values.map((value) => this.resultsToTry(condition, procedure, value));
    const likelyValues = likelyValuesOf(this.experiment, procedure, values);
    const rounding = roundingDoubt(
      this.maker.inputsOf(condition, null),
      () => values,
      this.context.sampleRateHz,
    );
    return this.task.exampleDraws.flatMap((_, draw) =>
      values.flatMap((value, i) =>
        resultsByValue[i].map((results, j) => ({
          ...this.caseOf(condition, procedure, draw, value, results, rounding),
          series: j === 0 && value !== null ? { condition: condition.name, draw, value } : null,
          weight: likelyValues.includes(value) ? 1 / likelyValues.length / resultsByValue[i].length : 0,
        })),
      ),
    );
  }

  private resultsToTry(condition: Condition, procedure: Procedure, value: number | null): IntervalValues[] {
    const inputs = this.maker.inputsOf(condition, value);
    return valuesToTry(inputs, trialsInTrack(procedure, this.task));
  }

  private caseOf(
    condition: Condition,
    procedure: Procedure,
    drawIndex: number,
    value: number | null,
    results: IntervalValues,
    roundingWarning: string | null,
  ): Omit<TrialCase, 'series' | 'weight'> {
    const { context, experiment, task, maker } = this;
    const inputs = maker.inputsOf(condition, value);
    const draw = task.exampleDraws[drawIndex];
    const intervals = task.intervals(condition, draw);
    const played = task.stimuliPlayed(condition);
    // Catch trials move no track, so a value that reaches only them measures nothing.
    const scoredIntervals = task.exampleDraws.flatMap((each) =>
      each.catch ? [] : task.intervals(condition, each),
    );
    const scoredStimuli = scoredIntervals.flatMap(({ stimulus }) => stimulus ?? []);
    const heard = [...played, ...this.backgrounds];
    const allStimuli = lazy(() => {
      requireFinite(experiment, results);
      return stimuliFor(context.stimuli, inputs, results.set);
    });
    return {
      label: labelOf(experiment, condition, value, results),
      condition: condition.name,
      played: played.filter((name) => intervals.some(({ stimulus }) => stimulus === name)),
      intervals: intervals.map(({ stimulus }) => stimulus),
      background: experiment.background,
      lowestGainDb: -experiment.roveDb / 2,
      stimuli: () => {
        requireVariableHeard(inputs, allStimuli(), scoredStimuli);
        this.requireOneBackground(allStimuli());
        const [fault] = this.poolFindingsOf(condition, procedure).faults;
        if (fault !== undefined) throw new Refusal(fault);
        return withParts(allStimuli(), heard);
      },
      warnings: () => [
        ...task.warnings(condition),
        ...this.poolFindingsOf(condition, procedure).warnings,
        ...(roundingWarning === null ? [] : [roundingWarning]),
        ...thresholdWarnings(inputs, allStimuli()),
        ...settingWarnings(inputs, allStimuli(), heard, this.heardAnywhere),
      ],
      make(seed, own) {
        // A copy, since the maker keeps what it has made for as long as this list exists.
        const stimuli = [...own];
        const roveDb = intervals.map(() => experiment.roveDb / 2);
        const sound = maker.soundFrom(
          intervals.map(() => stimuli),
          condition,
          { ...draw, seed, value, roveDb },
        );
        return {
          sound,
          runTimeS: typicalTrialS(experiment, sound),
          energyShare: meanRovedEnergyShare(experiment.roveDb),
        };
      },
    };
  }

  private poolFindingsOf(condition: Condition, procedure: Procedure): AskFindings {
    const { task, context } = this;
    return cached(
      this.poolFindings,
      condition,
      () =>
        task.poolFindings?.(poolsOf(context, condition), condition, procedure.trialsPerTrack) ?? {
          faults: [],
          warnings: [],
        },
    );
  }

  private requireOneBackground(stimuli: Stimulus[]): void {
    const background = JSON.stringify(withParts(stimuli, this.backgrounds));
    this.firstBackground ??= background;
    if (!this.experiment.interleave || background === this.firstBackground) return;
    throw new Refusal(
      'Interleaved conditions share one background, so they cannot change it. Run them in blocks.',
    );
  }
}

/** `procedures` has one for each condition. The experiment must have no faults. */
export function trialCases(
  context: RenderContext,
  experiment: TrialExperiment,
  task: Task,
  procedures: Procedure[],
): TrialCase[] {
  const caseMaker = new CaseMaker(context, experiment, task);
  return conditionsOf(experiment).flatMap((condition, i) => caseMaker.casesOf(condition, procedures[i]));
}
