// Finds the results that `threshold(…)` stands for in an experiment's formulas.
import type { RunSummary } from '../../../shared/api/results';
import type { Experiment } from '../../../shared/model/experiments/experiment';
import type { SessionDesigns } from '../../../shared/model/designs/experiment-design';
import type { ThresholdReference } from '../../../shared/model/formulas/formula';
import { idOf } from '../../../shared/model/identity';
import type { UsedThreshold } from '../../../shared/model/run';
import { sourceOf } from '../../../shared/model/experiments/threshold-names';
import { Refusal, type Problem } from '../../../shared/util/refusal';
import { joinSentences } from '../../experiment/results/doubts';
import { checkRecords } from '../../experiment/results/record-checks';
import { runTypeOf } from '../../experiment/run-types';
import type { SessionFolder } from '../../storage/session-folder';
import { describeOtherSounds } from './design-changes';
import { listRuns } from './run-list';
import { describeSource } from './run-summary';
import { readRun } from './stored-runs';

/** What a formula gets while an experiment is designed, if the participant has no such threshold yet. */
const PLACEHOLDER_THRESHOLD = 10;

/** The runs of a session, and the experiments that a formula can name. */
export interface Sources {
  folder: SessionFolder;
  session: SessionDesigns;
}

export interface DesignThresholds {
  thresholds: UsedThreshold[];
  warnings: string[];
  /** What would stop a run, such as a name that the session does not have. */
  faults: string[];
}

async function hadNoResponse(folder: SessionFolder, runId: string, conditionId: string): Promise<boolean> {
  const { run } = await readRun(folder, runId);
  const { sequence } = checkRecords(run);
  if (!sequence) return false;
  const index = sequence.conditions.findIndex((condition) => idOf(condition) === conditionId);
  return sequence.tracksOf(index).some((track) => track.noResponseAt !== null);
}

/**
 * Returns the latest threshold among these runs, which are in order, or null. Refuses a reference that names nothing,
 * and a run whose versions differ.
 */
async function latestThreshold(
  { folder, session }: Sources,
  reference: ThresholdReference,
  runs: RunSummary[],
): Promise<UsedThreshold | null> {
  const source = sourceOf(reference, session.experiments);
  const experimentId = idOf(source.experiment);
  const wantedId = idOf(source.condition);
  const ids = {
    ...(experimentId !== reference.experiment && { experimentId }),
    ...(reference.condition !== null && wantedId !== reference.condition && { conditionId: wantedId }),
  };
  let skipped: string | null = null;
  for (const run of runs.toReversed()) {
    if (run.experimentId !== experimentId || run.excluded) continue;
    const { id, status, conditions, unit } = run;
    if (run.otherVersions.length > 0) {
      throw new Refusal(
        `The run ${id} of ${describeSource(reference)} has versions that went on differently. Keep one on the Results screen, or exclude the others.`,
      );
    }
    const meansOnlyOne = reference.condition === null && conditions.length === 1;
    const result = conditions.find(({ conditionId }) => meansOnlyOne || conditionId === wantedId);
    if (!result) continue;
    const { fallback } = reference;
    if (
      fallback !== undefined &&
      result.threshold === null &&
      (await hadNoResponse(folder, id, result.conditionId))
    ) {
      const doubt = joinSentences([
        skipped,
        `There was no response, so the formula’s ${fallback} stands in.`,
      ]);
      return { ...reference, ...ids, value: fallback, run: id, unit, doubt };
    }
    if (result.threshold !== null && status !== 'aborted') {
      const otherSounds = await describeOtherSounds(folder, session, source, {
        id,
        conditionId: result.conditionId,
      });
      const doubt = joinSentences([
        skipped,
        status === 'interrupted' ? `The run ${id} is not finished.` : null,
        result.reason,
        otherSounds && `It was measured with other sounds than that experiment has now. ${otherSounds}`,
      ]);
      return { ...reference, ...ids, value: result.threshold, run: id, unit, doubt };
    }
    if (status !== 'interrupted') skipped ??= `The later run ${id} was aborted, or gave no threshold.`;
  }
  return null;
}

function describeUnreadable({ message }: Problem): string {
  return `A run cannot be read, and may hold the latest threshold. Repair it or move it away. ${message}`;
}

function runsOf(runs: RunSummary[], participant: string | undefined, simulated: boolean): RunSummary[] {
  return runs.filter((run) => run.participant === participant && run.simulated === simulated);
}

/** Returns the thresholds that a run needs. A real run takes real ones only, and a rehearsal rehearsed ones. Refuses if one is missing. */
export async function thresholdsForRun(
  sources: Sources,
  experiment: Experiment,
  { participant, simulated }: Pick<RunSummary, 'participant' | 'simulated'>,
): Promise<UsedThreshold[]> {
  const references = runTypeOf(experiment).thresholdsNeeded;
  if (references.length === 0) return [];
  const { runs, problems } = await listRuns(sources.folder);
  if (problems.length > 0) throw new Refusal(describeUnreadable(problems[0]));
  const thresholds: UsedThreshold[] = [];
  for (const reference of references) {
    const found = await latestThreshold(sources, reference, runsOf(runs, participant, simulated));
    if (!found) {
      const kind = simulated ? 'rehearsal' : 'real run';
      throw new Refusal(
        `"${experiment.name}" needs a threshold from ${describeSource(reference)}, and "${participant}" has no finished ${kind} that gives one. Check the ID, or run that first.`,
      );
    }
    thresholds.push(found);
  }
  return thresholds;
}

/** Returns thresholds for designing an experiment, with a warning for each that is not from a real run of the participant. */
export async function thresholdsForDesign(
  sources: Sources,
  experiment: Experiment,
  participant: string | undefined,
): Promise<DesignThresholds> {
  const references = runTypeOf(experiment).thresholdsNeeded;
  const { runs, problems } =
    references.length > 0 ? await listRuns(sources.folder) : { runs: [], problems: [] };
  const result: DesignThresholds = {
    thresholds: [],
    warnings: [],
    faults: problems.slice(0, 1).map(describeUnreadable),
  };
  for (const reference of references) {
    const find = (simulated: boolean): Promise<UsedThreshold | null> =>
      latestThreshold(sources, reference, runsOf(runs, participant, simulated));
    let found: UsedThreshold | null = null;
    try {
      found = await find(false);
      if (!found) {
        found = await find(true);
        const used = found ? 'that of a rehearsal' : `${PLACEHOLDER_THRESHOLD} in its place`;
        const sourceId = idOf(sourceOf(reference, sources.session.experiments).experiment);
        const hasTried = runsOf(runs, participant, false).some(
          ({ experimentId }) => experimentId === sourceId,
        );
        const advice = hasTried
          ? 'Their runs of it are aborted, excluded or without a result.'
          : 'Run that first.';
        result.warnings.push(
          `The participant has no real threshold from ${describeSource(reference)} yet, so this screen uses ${used}. ${advice}`,
        );
      }
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      result.faults.push(error.message);
    }
    result.thresholds.push(
      found ?? { ...reference, value: PLACEHOLDER_THRESHOLD, run: '', unit: '', doubt: null },
    );
  }
  return result;
}
