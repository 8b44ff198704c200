import type { ConditionResult, RunSummary } from '../../../shared/api/results';
import { louderEarPercent, NO_DOSE, roundDose } from '../../../shared/model/rigs/dose';
import { RUN_PROCEDURES } from '../../../shared/model/experiments/procedure-table';
import { idOf } from '../../../shared/model/identity';
import { isScored, participantOf, trialsOf, type Run, type Trial } from '../../../shared/model/run';
import { isScript } from '../../../shared/model/script';
import { EARS } from '../../../shared/model/stimuli/stimulus';
import { describeAddress } from '../../../shared/model/experiments/variables';
import { startOfDay } from '../../../shared/util/days';
import { cached } from '../../../shared/util/lazy';
import { runTypeOf } from '../run-types';
import { countWhere } from '../statistics/statistics';
import type { TrialSequence } from '../trials/trial-sequence';
import { variedUnit } from '../variables/varied-quantity';
import { conditionResults } from './condition-results';
import { doubtsOf, joinSentences, MAX_DOUBTS, pooledFalseAlarmDoubt } from './doubts';

export const INTERRUPTED = 'The run was interrupted before its end. It can be resumed.';
export const SCRIPT_INTERRUPTED = 'The script did not end its run. All its trials are kept.';

/** Returns why a run has no threshold, and any reasons to distrust the thresholds that it has. */
function runReason(
  sequence: TrialSequence | null,
  conditions: ConditionResult[],
  unfinishedReason: string | null,
): string | null {
  if (!sequence) return unfinishedReason;
  if (conditions.length === 1) {
    const { reason } = conditions[0];
    const saysWhyUnfinished = unfinishedReason !== null && reason?.startsWith(unfinishedReason);
    return saysWhyUnfinished ? reason : joinSentences([unfinishedReason, reason]);
  }
  const doubts = sequence.conditions.flatMap(({ name }, index) =>
    doubtsOf(sequence.tracksOf(index)).map((doubt) => `"${name}": ${doubt}`),
  );
  return joinSentences([
    unfinishedReason,
    pooledFalseAlarmDoubt(sequence.tracks),
    ...doubts.slice(0, MAX_DOUBTS),
  ]);
}

function dosesOf(trials: Trial[]): Pick<RunSummary, 'dosePercent' | 'lastDay'> {
  const last = trials.at(-1);
  if (!last?.dosePercent) return { dosePercent: null, lastDay: null };
  const midnight = startOfDay(last.at);
  const whole = { ...NO_DOSE };
  const lastDay = { ...NO_DOSE };
  for (const { at, dosePercent = NO_DOSE } of trials) {
    for (const ear of EARS) {
      whole[ear] += dosePercent[ear];
      if (at >= midnight) lastDay[ear] += dosePercent[ear];
    }
  }
  return {
    dosePercent: louderEarPercent(roundDose(whole)),
    lastDay: { at: last.at, dosePercent: roundDose(lastDay) },
  };
}

/** Returns the state of a run's tracks after all its records, or null if it has none. */
export function replayRun({ header, records }: Run): TrialSequence | null {
  return isScript(header.experiment) ? null : runTypeOf(header.experiment).replay(header, records);
}

/** Summarising a run fills this, so that an export need not replay it again. */
const cachedReversals = new WeakMap<Run['records'], ReadonlySet<number>>();

/** Returns a function that says whether a trial was a reversal, or null if the run has no adaptive tracks. */
export function reversalTestOf(run: Run): ((trial: Trial) => boolean) | null {
  if (!RUN_PROCEDURES[run.header.experiment.procedure].isAdaptive) return null;
  const indices = cached(cachedReversals, run.records, () => replayRun(run)?.reversalIndices ?? new Set());
  return (trial) => isScored(trial) && indices.has(trial.index);
}

/** What follows from a run's own records. */
export type RunResults = Omit<RunSummary, 'designHash' | 'doubts' | 'copies' | 'otherVersions'>;

/** Returns a run's status and each condition's result. A run in progress passes its `sequence`, to save replaying it. */
export function summarise(run: Run, sequence: TrialSequence | null = replayRun(run)): RunResults {
  const { id, experiment, simulated, silent, startedAt, order, stimuli, thresholds, visit, step } =
    run.header;
  const end = run.records.findLast((record) => record.type === 'end');
  const interruption = isScript(experiment) ? SCRIPT_INTERRUPTED : INTERRUPTED;
  const unfinishedReason = end?.status === 'finished' ? null : (end?.reason ?? interruption);
  const conditions = sequence ? conditionResults(sequence, run.header, unfinishedReason) : [];
  if (sequence) cachedReversals.set(run.records, sequence.reversalIndices);
  const vary = sequence?.experiment.vary;
  const exclusionReason = run.records.findLast((record) => record.type === 'exclusion')?.reason ?? null;
  const backgroundDropoutCount = countWhere(run.records, (record) => record.type === 'background-dropout');
  const trials = trialsOf(run);
  return {
    id,
    experiment: experiment.name,
    experimentId: idOf(experiment),
    procedure: experiment.procedure,
    task: sequence?.experiment.task ?? null,
    participant: participantOf(run),
    ...(step && { visit, step }),
    simulated,
    silent,
    startedAt,
    order: order ?? Date.parse(startedAt),
    status: end?.status ?? 'interrupted',
    excluded: exclusionReason !== null,
    exclusionReason,
    reason: runReason(sequence, conditions, unfinishedReason),
    threshold: conditions.length === 1 ? conditions[0].threshold : null,
    variable: vary ? describeAddress(vary) : null,
    unit: sequence ? variedUnit(sequence.experiment, stimuli) : '',
    isLogarithmic: sequence?.procedures.every(({ isLogarithmic }) => isLogarithmic) ?? false,
    trialCount: countWhere(trials, isScored),
    underflows: countWhere(trials, (trial) => trial.underflow) + backgroundDropoutCount,
    ...dosesOf(trials),
    conditions,
    thresholds,
  };
}
