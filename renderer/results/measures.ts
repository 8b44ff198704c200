// How a measure is shown in a table or on an axis.
import type { Measure } from '../../shared/api/results';
import { formatResult, formatValue } from '../format';

/** Returns the measure as it is shown: a proportion is in percent. */
export function asShown(measure: Measure): Measure {
  if (measure.unit !== 'proportion') return measure;
  return { ...measure, unit: '%', value: measure.value === null ? null : 100 * measure.value };
}

export function measureTitle(measure: Measure): string {
  const { label, unit } = asShown(measure);
  return unit ? `${label} (${unit})` : label;
}

/** Returns the number alone. A measure that is missing gives a dash. */
export function formatMeasure(measure: Measure | undefined): string {
  const shown = measure && asShown(measure);
  return shown?.unit === '%' && shown.id !== 'threshold'
    ? formatValue(shown.value ?? null, 1)
    : formatResult(shown?.value);
}

export function measureIn(measures: readonly Measure[], id: string): Measure | undefined {
  return measures.find((measure) => measure.id === id);
}

/** Returns one measure for each column of a table with these rows: the main one, and those that some row has a value for. */
export function measureColumns(rows: readonly (readonly Measure[])[]): Measure[] {
  const shown = rows.flatMap((measures) => measures.filter(({ value }, i) => i === 0 || value !== null));
  return [...new Map(shown.map((measure) => [measure.id, measure])).values()];
}
