import { FIELDS, fieldInfo, setField, type FieldValue } from './fields';
import { LIMITS } from './limits';
import { parseTypedNumber } from './numbers';
import { Refusal } from './refusal';
import type { Stimulus } from './stimulus';
import { tidy } from './units';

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
};

function numberIn(text: string): number {
  const value = parseTypedNumber(text);
  if (value === null) throw new Refusal(`"${text}" is not a number.`);
  return value;
}

function range(text: string): number[] {
  const parts = text.split(':').map(numberIn);
  if (parts.length === 1) return parts;
  const [from, step, to] = parts.length === 2 ? [parts[0], 1, parts[1]] : parts;
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  if (parts.length > 3 || !(count >= 1) || step === 0)
    throw new Refusal(`"${text}" must be from:step:to, with a step that leads there.`);
  if (count > LIMITS.stimuli) throw new Refusal(`"${text}" has more than ${LIMITS.stimuli} values.`);
  return Array.from({ length: count }, (_, i) =>
    Math.abs(from + i * step) < Math.abs(step) * 1e-9 ? 0 : tidy(from + i * step),
  );
}

/** Numbers and MATLAB ranges: "50, 100, 200" or "-1:0.25:1". Between semicolons, a comma is a decimal mark. */
export function parseNumbers(text: string): number[] {
  const tight = text.replace(/[[\]]/g, '').replace(/\s*:\s*/g, ':');
  return tight
    .split(text.includes(';') ? /[;\s]+/ : /[,\s]+/)
    .filter(Boolean)
    .flatMap(range);
}

export function parseValues(field: string, text: string): FieldValue[] {
  const info = fieldInfo(field);
  if (info?.type === 'number') return parseNumbers(text);
  const words = text
    .split(/[,;]/)
    .map((word) => word.trim())
    .filter(Boolean);
  const allowed = info?.type === 'flag' ? ['true', 'false'] : Object.keys(FIELDS[field]?.choices ?? {});
  const wrong = info?.type === 'text' ? undefined : words.find((word) => !allowed.includes(word));
  if (wrong) throw new Refusal(`"${wrong}" is none of: ${allowed.join(', ')}.`);
  return info?.type === 'flag' ? words.map((word) => word === 'true') : words;
}

export function describeValue(field: string, value: FieldValue): string {
  return typeof value === 'string' ? value : `${SYMBOLS[field] ?? field}=${value}`;
}

/** Every combination of the axes' values, named after them. The last axis changes fastest. */
export function makeSeries(base: Stimulus, axes: SeriesAxis[]): Stimulus[] {
  const count = axes.reduce((product, axis) => product * axis.values.length, 1);
  if (count > LIMITS.stimuli)
    throw new Refusal(`That makes ${count} stimuli, past the limit of ${LIMITS.stimuli}.`);
  if (new Set(axes.map((axis) => axis.field)).size < axes.length)
    throw new Refusal('A field is chosen twice.');
  const grow = (grid: Stimulus[], { field, values }: SeriesAxis): Stimulus[] =>
    grid.flatMap((stimulus) =>
      values.map((value) => ({
        ...setField(stimulus, field, value),
        name: `${stimulus.name} ${describeValue(field, value)}`.slice(-LIMITS.nameLength),
      })),
    );
  return axes.reduce(grow, [base]);
}
