import type { RunSummary } from '../../shared/api/results';
import { isPractice, isScored, responseOf, trialsOf, type Run, type Trial } from '../../shared/model/run';
import { isScript } from '../../shared/model/script';
import { breakdownsOf } from '../experiment/results/run-detail';
import { reversalTestOf } from '../experiment/results/run-results';
import { wholeScriptTrials } from '../experiment/scripts/script-trials';

/** Returns a run's summary, in which each condition also has its results by value and by track. */
export function summaryAsJson(run: Run, summary: RunSummary): object {
  const breakdowns = breakdownsOf(run);
  return { ...summary, conditions: summary.conditions.map((result, i) => ({ ...result, ...breakdowns[i] })) };
}

/** Returns a run as `run --json` and `results --json` print it. Its trials have the same fields, whichever release stored them. */
export function runAsJson(run: Run, summary: RunSummary): object {
  const isReversal = reversalTestOf(run);
  const asJson = (trial: Trial): object => {
    // A script can then read a playlist's trials like any others.
    if (trial.type !== 'trial') return { value: null, correct: null, ...trial };
    const response = responseOf(trial);
    const lost = response === null && { lost: true };
    const reversal = isReversal && { reversal: isReversal(trial) };
    // A spread with added fields takes several times as long, and a study can have a million trials.
    return Object.assign({}, trial, { response }, lost, reversal);
  };
  const trials = isScript(run.header.experiment) ? wholeScriptTrials(run) : trialsOf(run);
  const isCounted = (trial: Trial): boolean => isScored(trial) && !isPractice(trial);
  return {
    ...summaryAsJson(run, summary),
    seed: run.header.seed,
    trials: trials.filter(isCounted).map(asJson),
    unscoredTrials: trials.filter((trial) => !isCounted(trial)).map(asJson),
  };
}
