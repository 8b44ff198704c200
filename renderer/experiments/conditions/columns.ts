// The columns of the table of conditions. One sets a stimulus's field, a variable, or a rule of the procedure.
import type { Condition, Experiment } from '../../../shared/model/experiments/experiment';
import { fieldInfo, type FieldValue } from '../../../shared/model/stimuli/fields';
import type { Grid } from '../../../shared/model/experiments/procedure-rules';
import { describeValue, parseValues } from '../../../shared/model/stimuli/series';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { byName } from '../../../shared/model/stimuli/stimulus-lookup';
import {
  describeAddress,
  isSameAddress,
  type Address,
  type Setting,
} from '../../../shared/model/experiments/variables';
import { parseNumbers } from '../../../shared/util/number-list';
import { Refusal } from '../../../shared/util/refusal';
import { valuesHint } from '../../format';
import { formatGrid, parseGrid } from './grid-text';

/** A rule that a condition can replace. A list as its `type` holds the words that it can be. */
export interface RuleField {
  label: string;
  type: 'number' | 'numbers' | 'grid' | readonly string[];
}

export type CellValue = FieldValue | Grid;

export interface Column {
  key: string;
  title: string;
  /** Names its cells for a screen reader. */
  label: string;
  /** An example of how to type several values. */
  hint: string;
  /** Reads one value or several. Throws a Refusal for text that the column cannot take. */
  parse(text: string): CellValue[];
  /** Returns a short form for a condition's name. */
  describe(value: CellValue): string;
  /** The unit that follows its values in a name such as "500 Hz". */
  unit?: string;
  valueIn(condition: Condition): CellValue | undefined;
  /** Returns the condition with this value. Undefined leaves the experiment's own. */
  withValue(condition: Condition, value: CellValue | undefined): Condition;
}

const NUMBERS_HINT = '40, 80 or from:step:to';

export function formatCell(value: CellValue | undefined): string {
  if (value === undefined || value === null) return '';
  if (Array.isArray(value)) return value.join(', ') || 'none';
  return typeof value === 'object' ? formatGrid(value) : String(value);
}

/** `stimuli` let a point be named by its frequency. */
export function addressColumn(address: Address, stimuli: readonly Stimulus[] = []): Column {
  const indexIn = ({ set }: Condition): number => set.findIndex((each) => isSameAddress(each, address));
  const common = {
    label: describeAddress(address),
    valueIn: (condition: Condition) => condition.set[indexIn(condition)]?.value,
    withValue(condition: Condition, value: CellValue | undefined): Condition {
      const index = indexIn(condition);
      const added = value === undefined || value === null ? [] : [{ ...address, value } as Setting];
      const set = index < 0 ? [...condition.set, ...added] : condition.set.toSpliced(index, 1, ...added);
      return { ...condition, set };
    },
  };
  if ('variable' in address) {
    const { variable } = address;
    const describe = (value: CellValue): string => `${variable}=${formatCell(value)}`;
    return {
      ...common,
      key: `variable ${variable}`,
      title: variable,
      hint: NUMBERS_HINT,
      parse: parseNumbers,
      describe,
    };
  }
  const { stimulus, field } = address;
  return {
    ...common,
    key: `stimulus ${stimulus} ${field}`,
    title: `${stimulus}: ${fieldInfo(field)?.label ?? field}`,
    hint: valuesHint(field),
    unit: fieldInfo(field)?.unit,
    parse: (text) => parseValues(field, text),
    describe: (value) => describeValue(field, value as FieldValue, byName(stimuli).get(stimulus)),
  };
}

function parseRule({ type }: RuleField, text: string): CellValue[] {
  if (type === 'number') return parseNumbers(text);
  const pieces = text.split(typeof type === 'string' ? ';' : /[,;]/).map((piece) => piece.trim());
  const entries = pieces.filter(Boolean);
  if (type === 'numbers') return entries.map(parseNumbers);
  if (type === 'grid') return entries.map(parseGrid);
  const wrong = entries.find((word) => !type.includes(word));
  if (wrong) throw new Refusal(`"${wrong}" is not allowed. Use one of: ${type.join(', ')}.`);
  return entries;
}

export function ruleColumn(rule: string, ruleFields: Record<string, RuleField>): Column {
  // A file may name a rule that the procedure lacks. It gets a column, so that it can be removed.
  const field: RuleField = Object.hasOwn(ruleFields, rule)
    ? ruleFields[rule]
    : { label: rule, type: 'number' };
  const hints = { number: NUMBERS_HINT, numbers: '8, 4, 2; 4, 2, 1', grid: '0:1:40; 20:1:60' };
  return {
    key: `rule ${rule}`,
    title: field.label,
    label: field.label,
    hint: typeof field.type === 'string' ? hints[field.type] : field.type.join(', '),
    parse: (text) => parseRule(field, text),
    describe: (value) => `${rule}=${formatCell(value)}`,
    valueIn: ({ rules }) => rules[rule] as CellValue | undefined,
    withValue(condition, value) {
      const others = Object.entries(condition.rules).filter(([name]) => name !== rule);
      const rules = value === undefined ? Object.fromEntries(others) : { ...condition.rules, [rule]: value };
      return { ...condition, rules };
    },
  };
}

/** Returns a column for each thing that any condition sets. */
export function columnsOf(
  { conditions }: Experiment,
  ruleFields: Record<string, RuleField>,
  stimuli: readonly Stimulus[] = [],
): Column[] {
  const settings = conditions.flatMap(({ set }) => set);
  const rules = conditions.flatMap((condition) => Object.keys(condition.rules));
  const all = [
    ...settings.map((setting) => addressColumn(setting, stimuli)),
    ...rules.map((rule) => ruleColumn(rule, ruleFields)),
  ];
  return [...new Map(all.map((column) => [column.key, column])).values()];
}

export const RANGE_RULES: Record<string, RuleField> = {
  start: { label: 'Start', type: 'number' },
  min: { label: 'Minimum', type: 'number' },
  max: { label: 'Maximum', type: 'number' },
};

export const HARDER_RULE: RuleField = { label: 'Harder at', type: ['lower', 'higher'] };
