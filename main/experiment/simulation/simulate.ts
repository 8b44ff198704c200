// Runs an experiment's procedure with many simulated listeners. It makes no samples.
import { group, quantile } from 'd3-array';
import type { Simulation } from '../../../shared/api/experiment-views';
import {
  conditionsOf,
  isPlaylist,
  seeksThreshold,
  type Condition,
  type Experiment,
  type TrialExperiment,
} from '../../../shared/model/experiments/experiment';
import type { SimulatedListener } from '../../../shared/model/run';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { LIMITS } from '../../../shared/util/limits';
import { makeCheckpoint, type Work } from '../../../shared/util/pacing';
import { seededRandom } from '../../../shared/util/random';
import { Refusal } from '../../../shared/util/refusal';
import { formatNumber } from '../../../shared/util/units';
import { ItemDrawer } from '../../synthesis/items/item-drawer';
import { Pools } from '../../synthesis/items/pools';
import type { OpenSoundFile } from '../../synthesis/generators/sound-file';
import { proceduresOf } from '../procedures';
import type { Procedure } from '../procedures/procedure';
import { runTypeOf } from '../run-types';
import { poolsOf } from '../trials/condition-stimuli';
import { curveOf, simulatedListener, valueAtShare, type Answerer } from './simulated-listener';
import { mean, sampleSd } from '../statistics/statistics';
import { taskOf } from '../tasks';
import type { Task } from '../tasks/task';
import { TrialSequence } from '../trials/trial-sequence';
import { variedUnit } from '../variables/varied-quantity';

export interface SimulationOptions extends Work {
  listener: SimulatedListener;
  count: number;
  /** For answers that are the labels of a corpus. */
  openSoundFile: OpenSoundFile;
  /** No further listener is started after this long. */
  timeLimitMs?: number;
}

/** The conditions that have the same rules. The simulated listener does the same in each, so one stands for all. */
class RuleSet {
  readonly thresholds: number[] = [];
  private readonly experiment: TrialExperiment;
  private readonly trueValue: number;
  private readonly answerer: Answerer;

  constructor(
    experiment: TrialExperiment,
    readonly names: string[],
    private readonly task: Task,
    private readonly procedure: Procedure,
    curve: ReturnType<typeof curveOf>,
    /** The right answer that stands for all, in a task that takes it from its items. */
    private readonly expected: string[] | undefined,
  ) {
    this.experiment = { ...experiment, conditions: [], practiceTrials: 0 };
    this.answerer = simulatedListener({ midpoint: curve.midpoint, spread: 1 / Math.abs(curve.slope) });
    const share = (procedure.targetScore - task.guessRate) / (1 - task.guessRate);
    if (share < 1e-6) {
      const percent = formatNumber(100 * procedure.targetScore, 1);
      throw new Refusal(
        `These rules track ${percent} % correct, which guessing alone reaches, so there is no threshold to find.`,
      );
    }
    this.trueValue = valueAtShare(curve, share);
  }

  get result(): Simulation['results'][number] {
    const { trueValue, thresholds } = this;
    const isLogarithmic = this.procedure.isLogarithmic && trueValue > 0;
    const errors = thresholds.map((threshold) =>
      isLogarithmic ? Math.log(threshold / trueValue) : threshold - trueValue,
    );
    const fromError = (error: number | null): number | null =>
      isLogarithmic && error !== null ? Math.exp(error) : error;
    return {
      conditions: this.names,
      trueValue,
      trueProportion: this.procedure.targetScore,
      thresholds,
      bias: fromError(errors.length > 0 ? mean(errors) : null),
      sd: fromError(sampleSd(errors)),
      isLogarithmic,
    };
  }

  /** Runs one listener through all the repeats of one condition, and returns the number of trials. */
  async runListener(seed: number, pause: () => Promise<void>): Promise<number> {
    const sequence = new TrialSequence(this.experiment, seed, this.task, [this.procedure]);
    let trialCount = 0;
    for (let plan = sequence.next(); plan && trialCount < LIMITS.trialsPerRun; plan = sequence.next()) {
      const trial = this.expected ? { ...plan, expected: this.expected } : plan;
      sequence.applyAnswer(trial, this.answerer(trial, sequence) ?? NaN);
      trialCount += 1;
      if (trialCount % 100 === 0) await pause();
    }
    const finished = sequence.tracks.filter((track) => track.finished);
    const threshold = finished.length > 0 ? this.procedure.estimate(finished).threshold : null;
    if (threshold !== null) this.thresholds.push(threshold);
    return trialCount;
  }
}

function exampleAnswerOf(task: Task, pools: Pools, condition: Condition): string[] | undefined {
  const [fault] = task.poolFindings?.(pools, condition, 0).faults ?? [];
  if (fault !== undefined) throw new Refusal(fault);
  return task.aboutItems?.(
    pools,
    new ItemDrawer().draw(pools, task.stimuliPlayed(condition), seededRandom(0)),
  ).expected;
}

function ruleSetsOf(
  experiment: TrialExperiment,
  stimuli: Stimulus[],
  { listener, openSoundFile }: SimulationOptions,
): RuleSet[] {
  const task = taskOf(experiment);
  const procedures = proceduresOf(experiment, task);
  const byProcedure = group(conditionsOf(experiment), (_, i) => procedures[i]);
  return [...byProcedure].map(([procedure, conditions]) => {
    const names = conditions.map(({ name }) => name);
    const curve = curveOf(listener, procedures, procedure);
    const expected =
      task.aboutItems &&
      exampleAnswerOf(task, poolsOf({ stimuli, openSoundFile }, conditions[0]), conditions[0]);
    return new RuleSet(experiment, names, task, procedure, curve, expected);
  });
}

/** Returns the thresholds of `count` listeners, the same on every call. Rejects with a Refusal if the design has a fault or no threshold. */
export async function simulate(
  experiment: Experiment,
  stimuli: Stimulus[],
  options: SimulationOptions,
): Promise<Simulation> {
  const { count, timeLimitMs = Infinity } = options;
  const startMs = performance.now();
  if (isPlaylist(experiment) || !experiment.vary) {
    throw new Refusal('Nothing is varied, so there is no threshold to simulate.');
  }
  if (!seeksThreshold(experiment)) throw new Refusal('This task gives no threshold to simulate.');
  const runType = runTypeOf(experiment);
  const [fault] = runType.faults(stimuli);
  if (fault !== undefined) throw new Refusal(fault);
  if (runType.expectedTrials > LIMITS.trialsPerRun) {
    throw new Refusal(
      `The run is longer than the limit of ${LIMITS.trialsPerRun} trials. Use fewer conditions, repeats or trials.`,
    );
  }

  const ruleSets = ruleSetsOf(experiment, stimuli, options);
  const checkpoint = makeCheckpoint(options);
  const lengths: number[] = [];
  const pause = (): Promise<void> => checkpoint(lengths.length / count);
  do {
    await pause();
    let trialCount = experiment.practiceTrials;
    for (const [index, ruleSet] of ruleSets.entries()) {
      const seed = lengths.length * ruleSets.length + index;
      trialCount += ruleSet.names.length * (await ruleSet.runListener(seed, pause));
    }
    lengths.push(trialCount);
  } while (lengths.length < count && performance.now() - startMs < timeLimitMs);
  return {
    listeners: lengths.length,
    unit: variedUnit(experiment, stimuli),
    results: ruleSets.map((ruleSet) => ruleSet.result),
    trials: {
      mean: mean(lengths),
      low: Number(quantile(lengths, 0.05)),
      high: Number(quantile(lengths, 0.95)),
    },
  };
}
