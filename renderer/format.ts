import { fieldInfo, KIND_LABELS, unitOf } from '../shared/model/fields';
import type { Stimulus } from '../shared/model/stimulus';
import { plural, formatNumber } from '../shared/util/units';

/** With a typographic minus, and a dash for no value. */
export function formatValue(value: number | null | undefined, decimals: number = 1): string {
  return value === null || value === undefined ? '–' : formatNumber(value, decimals).replace('-', '−');
}

export function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${formatNumber(seconds / 3600)} h`;
}

export function formatDateTime(isoTime: string): string {
  return new Date(isoTime).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });
}

export function summaryOf(stimulus: Stimulus): string {
  if (stimulus.kind === 'mix') return `Mix of ${plural(stimulus.parts.length, 'part')}`;
  const what = stimulus.kind === 'schroeder' ? 'Complex' : KIND_LABELS[stimulus.kind];
  const hz = 'rateHz' in stimulus ? stimulus.rateHz : stimulus.kind === 'tone' ? stimulus.frequencyHz : null;
  return `${what}${hz ? `, ${formatValue(hz, 2)} Hz` : ''}, ${formatValue(stimulus.levelDb)} ${unitOf(stimulus, 'levelDb')}`;
}

export function capitalized(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
}

/** Choices whose wording is the value itself. */
export function plainChoices(values: readonly string[]): [string, string][] {
  return values.map((value) => [value, value]);
}

export const EAR_CHOICES: ['left' | 'right', string][] = [
  ['left', 'Left'],
  ['right', 'Right'],
];

export function sampleRateChoices(currentHz: number | undefined): [number, string][] {
  const usualHz = [
    8000, 16_000, 22_050, 32_000, 44_100, 48_000, 88_200, 96_000, 176_400, 192_000, 352_800, 384_000,
  ];
  return [...new Set([...usualHz, currentHz ?? 48_000])]
    .sort((a, b) => a - b)
    .map((hz) => [hz, `${hz / 1000} kHz`]);
}

export function fieldChoices(fields: string[]): [string, string][] {
  return fields.map((field) => {
    const { label, unit } = fieldInfo(field) ?? { label: field };
    return [field, unit ? `${label} (${unit})` : label];
  });
}

/** An example of how a field's values are typed. */
export function valuesHint(field: string): string {
  const info = fieldInfo(field);
  if (info?.type === 'number') return field === 'curvature' ? '-1:0.25:1' : '50, 100, 200 or from:step:to';
  return info?.type === 'flag' ? 'true, false' : Object.keys(info?.choices ?? {}).join(', ');
}

export const DECIMAL_CHOICES: ['.' | ',', string][] = [
  ['.', 'Point: 1,600 is sixteen hundred'],
  [',', 'Comma: 1,600 is one point six'],
];

export const ENCODING_CHOICES = plainChoices([
  'utf-8',
  'utf-16le',
  'windows-1252',
  'windows-1250',
  'windows-1251',
  'macintosh',
  'shift_jis',
  'gbk',
  'big5',
  'euc-kr',
]);
