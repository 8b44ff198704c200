// What the Experiments screen shows while an experiment is edited: its diagram, and the values of its formulas.
// A design that is being edited is often not valid. The check before a run is what says why.
import { extent } from 'd3-array';
import type { FormulaReport, Outline } from '../../../shared/api/experiment-views';
import {
  conditionsOf,
  isPlaylist,
  type Experiment,
  type TrialExperiment,
} from '../../../shared/model/experiments/experiment';
import { LIMITS } from '../../../shared/util/limits';
import { nullIfRefused } from '../../../shared/util/refusal';
import { lengthOf } from '../playlists/playlist-order';
import { proceduresOf } from '../procedures';
import type { RenderContext } from '../render-context';
import { runTypeOf } from '../run-types';
import { taskOf } from '../tasks';
import { trialsInTrack } from '../trials/trial-sequence';
import { valuesAtEnds } from '../variables/draw-ends';
import { firstNonFinite, type IntervalValues } from '../variables/evaluate';
import { Formulas, type ParsedFormula } from '../variables/formulas';
import { variedUnit } from '../variables/varied-quantity';

function rangeOf(experiment: TrialExperiment, conditionIndex: number): Outline['range'] {
  const procedure = proceduresOf(experiment, taskOf(experiment))[conditionIndex];
  const [min, max] = extent(procedure.valuesToCheck);
  if (!experiment.vary || min === undefined) return null;
  return { start: Number(procedure.practiceValue(() => 0)), min, max };
}

function trackLengthOf(experiment: Experiment, conditionIndex: number): number {
  if (isPlaylist(experiment)) return lengthOf(experiment) / conditionsOf(experiment).length;
  const task = taskOf(experiment);
  return trialsInTrack(proceduresOf(experiment, task)[conditionIndex], task);
}

function formulaReports(
  { thresholds, formValues }: RenderContext,
  experiment: Experiment,
  conditionIndex: number,
  range: Outline['range'],
): Pick<Outline, 'variables' | 'set'> {
  const condition = conditionsOf(experiment)[conditionIndex];
  const values = [range?.start, range?.min, range?.max];
  const usesTrialNumber = Formulas.of(experiment).any('usesTrialNumber');
  const trackLength = usesTrialNumber ? nullIfRefused(() => trackLengthOf(experiment, conditionIndex)) : null;
  const resultsByValue = values.map((value = NaN) =>
    valuesAtEnds({ experiment, condition, value, thresholds, formValues }, Math.max(1, trackLength ?? 1)),
  );
  const canCompute = range !== null || !experiment.vary;
  const nonFinite = canCompute
    ? resultsByValue.flat().flatMap((results) => firstNonFinite(experiment, results) ?? [])
    : [];
  const reportOf = (formula: ParsedFormula, pick: (results: IntervalValues) => number): FormulaReport => {
    const numbersByValue = resultsByValue.map((results) => results.map(pick));
    const [start, min, max] = numbersByValue.map((numbers) => extent(numbers) as [number, number]);
    const message = nonFinite.find((found) => found.formula === formula)?.message;
    return {
      problem: formula.problem ?? (message === undefined ? null : { message, position: null }),
      values: numbersByValue.flat().every(Number.isFinite) ? { start, min, max } : null,
    };
  };
  const { variables, set } = Formulas.of(experiment);
  return {
    variables: variables.map((formula, i) => reportOf(formula, (results) => results.variables[i])),
    set: set.map((formula, i) => reportOf(formula, (results) => results.set[i])),
  };
}

/** A `value` of null is the procedure's first. A condition that does not exist is taken as the last. It makes no samples. */
export function outlineOf(
  context: RenderContext,
  experiment: Experiment,
  wantedIndex: number,
  value: number | null,
): Outline {
  const runType = runTypeOf(experiment);
  const index = Math.min(wantedIndex, conditionsOf(experiment).length - 1);
  if (isPlaylist(experiment)) {
    const isValid =
      runType.faults(context.stimuli).length === 0 && runType.expectedTrials <= LIMITS.trialsPerRun;
    const diagram = isValid ? nullIfRefused(() => runType.diagram(context, index, null)) : null;
    return { range: null, unit: '', ...formulaReports(context, experiment, index, null), diagram };
  }
  const range = nullIfRefused(() => rangeOf(experiment, index));
  return {
    range,
    unit: variedUnit(experiment, context.stimuli),
    ...formulaReports(context, experiment, index, range),
    diagram: nullIfRefused(() => runType.diagram(context, index, value)),
  };
}
