// Decides which results belong in the group's plot, and says what it leaves out.
import type { Factor, RunSummary } from '../../../shared/api/results';
import { TASKS } from '../../../shared/model/tasks';
import { plural } from '../../../shared/util/units';

/** The result of one condition in one run. */
export interface Observation {
  participant: string;
  condition: string;
  factors: Factor[];
  value: number;
}

export interface Measure {
  field: 'threshold' | 'dPrime' | 'percentCorrect';
  label: string;
  unit: string;
  isLogarithmic: boolean;
}

export interface GroupData {
  measure: Measure;
  observations: Observation[];
  /** Phrases such as "2 excluded runs". */
  leftOut: string[];
}

function measureOf({ variable, unit, isLogarithmic, task, conditions }: RunSummary): Measure {
  if (variable) return { field: 'threshold', label: 'Threshold', unit, isLogarithmic };
  // Hits alone say little without the false alarms.
  const hasRates = conditions.some(({ falseAlarmRate }) => falseAlarmRate !== null);
  if (hasRates) return { field: 'dPrime', label: 'd′', unit: '', isLogarithmic: false };
  const label = TASKS[task ?? 'forced-choice'].scoreLabel;
  return { field: 'percentCorrect', label, unit: '%', isLogarithmic: false };
}

/** An experiment may have been edited between runs, and results that mean something else must not be averaged. */
function isComparable(a: RunSummary, b: RunSummary): boolean {
  const fields = ['variable', 'unit', 'isLogarithmic', 'task', 'procedure'] as const;
  return fields.every((field) => a[field] === b[field]);
}

/** Returns the results of all runs that can be averaged with `shown`. Real and simulated runs are never mixed. */
export function groupData(shown: RunSummary, allRuns: RunSummary[]): GroupData {
  const measure = measureOf(shown);
  const ofExperiment = allRuns.filter(
    ({ experiment, simulated }) => experiment === shown.experiment && simulated === shown.simulated,
  );
  const included = ofExperiment.filter((run) => !run.excluded);
  const comparable = included.filter((run) => isComparable(run, shown));
  // A threshold comes from finished tracks only, but a score would change if the run went on.
  const usable = comparable.filter((run) => run.status === 'finished' || measure.field === 'threshold');

  const observations: Observation[] = [];
  let missingCount = 0;
  let notPositiveCount = 0;
  for (const { participant, conditions } of usable) {
    for (const { condition, factors, [measure.field]: value } of conditions) {
      if (value === null) missingCount++;
      else if (measure.isLogarithmic && value <= 0) notPositiveCount++;
      else observations.push({ participant, condition, factors, value });
    }
  }

  const counts: [number, string, string][] = [
    [ofExperiment.length - included.length, 'excluded run', ''],
    [included.length - comparable.length, 'run', ' with another task, procedure, variable, unit or scale'],
    [comparable.length - usable.length, 'unfinished run', ''],
    [missingCount, 'condition', ' with no result in a run'],
    [notPositiveCount, 'threshold', ' of zero or less'],
  ];
  const leftOut = counts
    .filter(([count]) => count > 0)
    .map(([count, noun, rest]) => plural(count, noun) + rest);
  return { measure, observations, leftOut };
}
