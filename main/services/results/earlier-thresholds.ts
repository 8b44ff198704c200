// Finds the results that `threshold(…)` stands for in an experiment's formulas.
import type { RunSummary } from '../../../shared/api/results';
import type { Experiment } from '../../../shared/model/experiment';
import type { ThresholdReference } from '../../../shared/model/formula';
import { isSameParticipant } from '../../../shared/model/participant';
import type { UsedThreshold } from '../../../shared/model/run';
import { Refusal } from '../../../shared/util/refusal';
import { runTypeOf } from '../../experiment/run-types';
import type { SessionFolder } from '../../storage/session-folder';
import { listRuns } from './run-list';

/** What a formula gets while an experiment is designed, if the participant has no such threshold yet. */
const PLACEHOLDER_THRESHOLD = 10;

function nameOf({ experiment, condition }: ThresholdReference): string {
  return condition === null ? `"${experiment}"` : `"${experiment}", condition "${condition}"`;
}

/** Returns the latest threshold among these runs, or null. Refuses a reference that does not say which condition it means. */
function latestThreshold(reference: ThresholdReference, runs: RunSummary[]): UsedThreshold | null {
  const usable = runs.filter(
    ({ experiment, status, excluded }) =>
      experiment === reference.experiment && status !== 'interrupted' && !excluded,
  );
  let skipped: string | null = null;
  for (const { id, status, conditions, unit } of usable.toSorted((a, b) =>
    b.startedAt.localeCompare(a.startedAt),
  )) {
    if (reference.condition === null && conditions.length > 1) {
      const example = `threshold("${reference.experiment}", "${conditions[0].condition}")`;
      throw new Refusal(`${nameOf(reference)} has several conditions. Name one, as in ${example}.`);
    }
    const result = conditions.find(
      ({ condition }) => reference.condition === null || condition === reference.condition,
    );
    if (result && result.threshold !== null && status === 'finished') {
      const doubt = [skipped, result.reason].filter(Boolean).join(' ');
      return { ...reference, value: result.threshold, run: id, unit, doubt: doubt || null };
    }
    if (result) skipped ??= `The later run ${id} was aborted, or gave no threshold.`;
  }
  return null;
}

function runsOf(runs: RunSummary[], participant: string, simulated: boolean): RunSummary[] {
  return runs.filter((run) => isSameParticipant(run.participant, participant) && run.simulated === simulated);
}

/** Returns the thresholds that a run needs. A real run takes real ones only, and a rehearsal rehearsed ones. Refuses if one is missing. */
export async function thresholdsForRun(
  folder: SessionFolder,
  experiment: Experiment,
  { participant, simulated }: Pick<RunSummary, 'participant' | 'simulated'>,
): Promise<UsedThreshold[]> {
  const references = runTypeOf(experiment).thresholdsNeeded;
  if (references.length === 0) return [];
  const { runs, problems } = await listRuns(folder);
  if (problems.length > 0) {
    throw new Refusal(
      `A run cannot be read, and may hold the latest threshold. Repair it or move it away. ${problems[0].message}`,
    );
  }
  const own = runsOf(runs, participant, simulated);
  return references.map((reference) => {
    const found = latestThreshold(reference, own);
    if (found) return found;
    const kind = simulated ? 'rehearsal' : 'real run';
    throw new Refusal(
      `"${experiment.name}" needs a threshold from ${nameOf(reference)}, and "${participant}" has no finished ${kind} that gives one. Check the names, or run that first.`,
    );
  });
}

/** Returns thresholds for designing an experiment, with a warning for each that is not from a real run of the participant. */
export async function thresholdsForDesign(
  folder: SessionFolder,
  experiment: Experiment,
  participant: string | undefined,
): Promise<{ thresholds: UsedThreshold[]; warnings: string[] }> {
  const references = runTypeOf(experiment).thresholdsNeeded;
  const { runs } = references.length > 0 ? await listRuns(folder) : { runs: [] };
  const warnings: string[] = [];
  const find = (reference: ThresholdReference, simulated: boolean): UsedThreshold | null =>
    participant === undefined ? null : latestThreshold(reference, runsOf(runs, participant, simulated));
  const thresholds = references.map((reference) => {
    let real: UsedThreshold | null = null;
    let rehearsed: UsedThreshold | null = null;
    try {
      real = find(reference, false);
      rehearsed = real ?? find(reference, true);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      warnings.push(error.message);
    }
    if (real) return real;
    const used = rehearsed ? 'that of a rehearsal' : `${PLACEHOLDER_THRESHOLD} in its place`;
    warnings.push(
      `The participant has no real threshold from ${nameOf(reference)} yet, so this screen uses ${used}. Run that first.`,
    );
    return rehearsed ?? { ...reference, value: PLACEHOLDER_THRESHOLD, run: '', unit: '', doubt: null };
  });
  return { thresholds, warnings };
}
