import { LIMITS } from '../../util/limits';
import { parseHarmonicNumbers, parseNumbers } from '../../util/number-list';
import { Refusal } from '../../util/refusal';
import { fieldInfo, getField, setField, type FieldValue } from './fields';
import { parameterIn } from './parameter-fields';
import type { Stimulus } from './stimulus';

export interface SeriesAxis {
  field: string;
  values: FieldValue[];
}

const SYMBOLS: Record<string, string> = {
  curvature: 'C',
  taperOrder: 'M',
  rateHz: 'rate',
  frequencyHz: 'f',
  levelDb: 'level',
  amDepth: 'm',
  omitHarmonics: 'omit',
};

const FLAG_LABELS = { true: 'Yes', false: 'No' };

/** Takes a value as a file gives it, or its label in the form, with or without the remark in brackets. */
function choiceOf(word: string, labels: Record<string, string>): string {
  const choice = Object.entries(labels).find(([value, label]) =>
    [value, label, label.replace(/ \(.*\)$/, '')].some((each) => each.toLowerCase() === word.toLowerCase()),
  );
  if (!choice) throw new Refusal(`"${word}" is not allowed. Use one of: ${Object.keys(labels).join(', ')}.`);
  return choice[0];
}

/** Reads a typed list of values for a field. If the values are lists, semicolons separate them. Throws a Refusal for text that the field cannot take. */
export function parseValues(field: string, text: string): FieldValue[] {
  const info = fieldInfo(field);
  if (info?.type === 'number') return parseNumbers(text);
  if (info?.type === 'numbers') {
    return text
      .split(';')
      .filter((list) => list.trim() !== '')
      .map(parseHarmonicNumbers);
  }
  const words = text
    .split(/[,;]/)
    .map((word) => word.trim())
    .filter(Boolean);
  if (info?.type === 'text') return words;
  if (info?.type === 'flag') return words.map((word) => choiceOf(word, FLAG_LABELS) === 'true');
  return words.map((word) => choiceOf(word, info?.choices ?? {}));
}

/** A point is named by its frequency, since its number changes when an earlier one is removed. */
function symbolOf(field: string, stimulus: Stimulus | undefined): string {
  const [, point, key] = /^(steps\.\d+\.points\.\d+)\.(gainDb|delayMs)$/.exec(field) ?? [];
  const frequencyHz = point && stimulus && getField(stimulus, `${point}.frequencyHz`);
  if (frequencyHz) return `${key} at ${frequencyHz} Hz`;
  return SYMBOLS[field] ?? parameterIn(field) ?? field.replace(/^steps\.\d+\.(points\.\d+\.)?/, '');
}

/** Returns a short form for use in a name, such as "C=-1". */
export function describeValue(field: string, value: FieldValue, stimulus?: Stimulus): string {
  if (typeof value === 'string') return value;
  const isEmptyList = Array.isArray(value) && value.length === 0;
  return `${symbolOf(field, stimulus)}=${isEmptyList ? 'none' : value}`;
}

function variantsOf(stimulus: Stimulus, { field, values }: SeriesAxis): Stimulus[] {
  return values.map((value) => ({
    ...setField(stimulus, field, value),
    name: `${stimulus.name} ${describeValue(field, value, stimulus)}`.slice(-LIMITS.nameLength),
  }));
}

/**
 * Returns a stimulus for every combination of the axes’ values, named after them. The last axis changes
 * fastest. Throws a Refusal for too many stimuli, a repeated field or an invalid value.
 */
export function makeSeries(base: Stimulus, axes: SeriesAxis[]): Stimulus[] {
  const count = axes.reduce((product, axis) => product * axis.values.length, 1);
  if (count > LIMITS.stimuli) {
    throw new Refusal(
      `That makes ${count} stimuli, more than the limit of ${LIMITS.stimuli}. Give fewer values.`,
    );
  }
  if (new Set(axes.map((axis) => axis.field)).size < axes.length) {
    throw new Refusal('A field is chosen twice.');
  }
  let series = [base];
  for (const axis of axes) series = series.flatMap((stimulus) => variantsOf(stimulus, axis));
  return series;
}
