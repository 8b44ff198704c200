import type { ConditionResult, RunSummary } from '../../shared/api/results';
import { formatResult } from '../format';
import { factorTitle } from './axes';
import { formatMeasure, measureColumns, measureIn, measureTitle } from './measures';

export interface Column {
  title: string;
  textOf(result: ConditionResult): string;
}

/** An audiogram's trials lie at many levels, and its few catch trials give no usable d′. */
const NOT_ON_AUDIOGRAMS = ['dPrime', 'criterion'];

/** Returns the columns of a run's table of conditions. The first is the result that the experiment is run for. */
export function conditionColumns({ conditions }: RunSummary): Column[] {
  const isAudiogram = conditions.some(({ audiogram }) => audiogram);
  const measures = measureColumns(
    conditions.map((result) => result.measures.filter(({ group }) => !group)),
  ).filter(({ id }, i) => i === 0 || !isAudiogram || !NOT_ON_AUDIOGRAMS.includes(id));
  const setTitles = new Set(conditions.flatMap((result) => result.fromThresholds.map(factorTitle)));
  return [
    ...measures.map((measure): Column => ({
      title: measureTitle(measure),
      textOf: (result) => formatMeasure(measureIn(result.measures, measure.id)),
    })),
    ...[...setTitles].map((title): Column => ({
      title,
      textOf({ fromThresholds }) {
        const field = fromThresholds.find((each) => factorTitle(each) === title);
        return formatResult(field && Number(field.value));
      },
    })),
    { title: 'Trials', textOf: ({ trials }) => String(trials) },
  ];
}
