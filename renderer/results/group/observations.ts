// Decides which results belong in the group's plot, and says what it leaves out.
import { groups } from 'd3-array';
import type { Factor, Measure, RunSummary } from '../../../shared/api/results';
import { plural } from '../../../shared/util/units';
import { asShown, measureColumns, measureIn } from '../measures';
import { doubtOf } from '../run-table';

/** No variable can have this name, since it holds a space. */
export const VISIT_FACTOR = 'Visit of the study';

/** One condition in one run. */
export interface Attempt {
  participant: string;
  condition: string;
  /** Those of its condition, and its visit if the runs have several. */
  factors: Factor[];
  /** The participant's answers to the study's forms. */
  answers: Factor[];
  /** Why its result is missing or should be distrusted. */
  doubt: string | null;
}

/** An attempt that gave a result. */
export interface Observation extends Attempt {
  value: number;
}

/** The runs of the experiment that had another design than the one that is shown. */
export interface OtherDesign {
  designHash: string;
  runs: RunSummary[];
  /** False if its results are of another kind, so that they cannot be averaged with the shown ones. */
  canJoin: boolean;
}

/** What the plot shows: a measure of the run that is selected. */
export interface PlottedMeasure extends Omit<Measure, 'value'> {
  isLogarithmic: boolean;
  /** True if a result is taken over all the values of what was varied. */
  poolsValues: boolean;
}

export interface GroupData {
  measure: PlottedMeasure;
  observations: Observation[];
  /** The conditions that were tried to their end and gave no result, such as those with no response. */
  failures: Attempt[];
  otherDesigns: OtherDesign[];
  /** Phrases such as "2 excluded runs". */
  leftOut: string[];
}

/** Returns the measures that a group's plot of this run can show, with the main one first. */
export function plottableMeasures({ conditions }: RunSummary): Measure[] {
  return measureColumns(conditions.map(({ measures }) => measures));
}

function measureOf(shown: RunSummary, measureId: string | undefined): PlottedMeasure {
  const { variable, isLogarithmic } = shown;
  const measures = plottableMeasures(shown);
  const { id, label, unit } = asShown(measures.find((each) => each.id === measureId) ?? measures[0]);
  const isThreshold = id === 'threshold';
  return {
    id,
    label,
    unit,
    isLogarithmic: isThreshold && isLogarithmic,
    poolsValues: !isThreshold && variable !== null,
  };
}

/** An experiment may have been edited between runs, and results that mean something else must not be averaged. */
function isComparable(a: RunSummary, b: RunSummary): boolean {
  const fields = ['unit', 'isLogarithmic', 'task', 'procedure'] as const;
  // A stimulus that was both changed and renamed has two names, so only its field is compared.
  const [aField, bField] = [a, b].map(({ variable }) => variable?.split(' ').at(-1));
  return aField === bField && fields.every((field) => a[field] === b[field]);
}

function otherDesignsOf(shown: RunSummary, runs: RunSummary[]): OtherDesign[] {
  const others = runs.filter(({ designHash }) => designHash !== shown.designHash);
  return groups(others, ({ designHash }) => designHash).map(([designHash, alike]) => ({
    designHash,
    runs: alike,
    canJoin: isComparable(alike[0], shown),
  }));
}

/**
 * Returns the results of the runs with the design of `shown`, and with the designs whose hashes are `joined`. Real and
 * simulated runs are never mixed.
 */
export function groupData(
  shown: RunSummary,
  allRuns: RunSummary[],
  joined: readonly string[] = [],
  answersOf: (run: RunSummary) => Factor[] = () => [],
  measureId?: string,
): GroupData {
  const measure = measureOf(shown, measureId);
  const ofExperiment = allRuns.filter(
    ({ experimentId, simulated }) => experimentId === shown.experimentId && simulated === shown.simulated,
  );
  const included = ofExperiment.filter((run) => !run.excluded);
  const decided = included.filter((run) => run.otherVersions.length === 0);
  const comparable = decided.filter((run) => isComparable(run, shown));
  const ofDesign = comparable.filter(
    ({ designHash }) => designHash === shown.designHash || joined.includes(designHash),
  );
  // A threshold comes from finished tracks only, but a score would change if the run went on.
  const usable = ofDesign.filter((run) => run.status === 'finished' || measure.id === 'threshold');

  const observations: Observation[] = [];
  const failures: Attempt[] = [];
  let missingCount = 0;
  let notPositiveCount = 0;
  const hasSeveralVisits = new Set(usable.map(({ visit }) => visit)).size > 1;
  for (const run of usable) {
    const visit = hasSeveralVisits
      ? [{ name: VISIT_FACTOR, unit: '', value: run.visit ?? 'outside the study' }]
      : [];
    const answers = answersOf(run);
    for (const result of run.conditions) {
      const { condition, measures } = result;
      const factors = [...result.factors, ...visit];
      const own = measureIn(measures, measure.id);
      const value = own ? asShown(own).value : null;
      const attempt = {
        participant: run.participant,
        condition,
        factors,
        answers,
        doubt: doubtOf(run, result),
      };
      const hasFailed = result.trials > 0 && run.status !== 'interrupted' && attempt.doubt !== null;
      if (value === null && hasFailed) failures.push(attempt);
      else if (value === null) missingCount++;
      else if (measure.isLogarithmic && value <= 0) notPositiveCount++;
      else observations.push({ ...attempt, value });
    }
  }

  const counts: [number, string, string][] = [
    [ofExperiment.length - included.length, 'excluded run', ''],
    [included.length - decided.length, 'version', ' of a run, among which you must choose'],
    [decided.length - comparable.length, 'run', ' with another task, procedure, variable, unit or scale'],
    [comparable.length - ofDesign.length, 'run', ' with another design'],
    [ofDesign.length - usable.length, 'unfinished run', ''],
    [missingCount, 'condition', ' with no result in a run'],
    [notPositiveCount, 'threshold', ' of zero or less'],
  ];
  const leftOut = counts
    .filter(([count]) => count > 0)
    .map(([count, noun, rest]) => plural(count, noun) + rest);
  return { measure, observations, failures, otherDesigns: otherDesignsOf(shown, decided), leftOut };
}
