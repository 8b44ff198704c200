import { fieldInfo, unitOf } from '../shared/model/stimuli/fields';
import { kindOf } from '../shared/model/kinds';
import { doubtAbout, isCalibrated, type Rig } from '../shared/model/rigs/rig';
import { STEP_TYPES } from '../shared/model/stimuli/step-fields';
import type { Corpus, Source, Stimulus } from '../shared/model/stimuli/stimulus';
import { toneFrequencyHz } from '../shared/model/stimuli/stimulus-traits';
import { totalAboveLevelDb } from '../shared/model/stimuli/total-level';
import { plural, formatNumber, formatPrecisely } from '../shared/util/units';

/**
 * Formats a number with at most `decimals` places and a typographic minus. Returns a dash if there is no
 * value.
 */
export function formatValue(value: number | null | undefined, decimals: number = 1): string {
  if (value === null || value === undefined) return '–';
  return formatNumber(value, decimals).replace('-', '−');
}

/** Like `formatValue`, for a result in any unit. It has two places, or three significant digits if it is near 0. */
export function formatResult(value: number | null | undefined): string {
  return value === null || value === undefined ? '–' : formatPrecisely(value).replace('-', '−');
}

/** Formats a number of any size with five significant digits, and with all the digits of its whole part. */
export function formatSignificant(value: number): string {
  const rounded = Math.abs(value) < 100_000 ? Number(value.toPrecision(5)) : Math.round(value);
  return String(rounded + 0).replace('-', '−');
}

/** Formats a duration roughly, in the unit that suits it: "45 s", "12 min" or "1.5 h". */
export function formatDuration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  if (seconds < 90 * 60) return `${Math.round(seconds / 60)} min`;
  return `${formatNumber(seconds / 3600)} h`;
}

/** Making a format takes far longer than using it, which counts in a list of a thousand runs. */
const dateTimeFormat = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export function formatDateTime(isoTime: string): string {
  const timeMs = Date.parse(isoTime);
  return Number.isNaN(timeMs) ? isoTime : dateTimeFormat.format(timeMs);
}

/** Returns the repetition rate of a periodic stimulus, the frequency of a tone, and otherwise null. */
function rateOrFrequencyHz(stimulus: Stimulus): number | null {
  if ('rateHz' in stimulus) return stimulus.rateHz;
  return toneFrequencyHz(stimulus);
}

/** Returns the kind, and the modulations that are in use. */
function kindLabelOf(source: Source | Corpus): string {
  const definition = kindOf(source);
  const label = definition.shortLabel?.(source) ?? definition.label;
  return source.amDepth > 0 ? `${label}, AM` : label;
}

/** Returns one line about a stimulus, with the level of the whole sound, such as "Tone, 1000 Hz, 60 dB SPL". */
export function summaryOf(stimulus: Stimulus, sampleRateHz: number): string {
  if (stimulus.kind === 'mix') return `Mix of ${plural(stimulus.parts.length, 'part')}`;
  if (stimulus.kind === 'pick') {
    return `Pick from ${stimulus.corpus ?? plural(stimulus.stimuli.length, 'stimulus', 'stimuli')}`;
  }
  if (stimulus.kind === 'processed') {
    const steps = stimulus.steps.filter(({ enabled }) => enabled).map(({ type }) => STEP_TYPES[type].label);
    const level =
      stimulus.levelDb === null ? [] : [`${formatValue(stimulus.levelDb)} ${unitOf(stimulus, 'levelDb')}`];
    return [...(steps.length > 0 ? steps : ['Processed']), ...level].join(', ');
  }
  const kind = kindLabelOf(stimulus);
  const hz = rateOrFrequencyHz(stimulus);
  const aboveDb = totalAboveLevelDb(stimulus, sampleRateHz);
  const totalDb = aboveDb === null ? null : stimulus.levelDb + aboveDb;
  const level = `${formatValue(totalDb)} ${unitOf(stimulus, 'levelDb')}${aboveDb === 0 ? '' : ' in all'}`;
  return hz ? `${kind}, ${formatValue(hz, 2)} Hz, ${level}` : `${kind}, ${level}`;
}

/** Returns the state of a rig's calibration in a word or two. */
export function calibrationStateOf(rig: Rig | null): string {
  const doubt = doubtAbout(rig);
  if (doubt) return doubt.kind === 'failed' ? 'check failed' : 'not checked';
  return isCalibrated(rig) ? 'calibrated' : 'uncalibrated';
}

export function capitalized(word: string): string {
  return word[0].toUpperCase() + word.slice(1);
}

/** Returns [value, label] pairs for a menu, in which each label is the value itself. */
export function plainChoices(values: readonly string[]): [string, string][] {
  return values.map((value) => [value, value]);
}

export const EAR_CHOICES: ['left' | 'right', string][] = [
  ['left', 'Left'],
  ['right', 'Right'],
];

/** Returns menu choices for the usual sample rates, and for `currentHz` if it is not one of them. */
export function sampleRateChoices(currentHz: number | undefined): [number, string][] {
  const usualHz = [
    8000, 16_000, 22_050, 32_000, 44_100, 48_000, 88_200, 96_000, 176_400, 192_000, 352_800, 384_000,
  ];
  const ratesHz = [...new Set([...usualHz, currentHz ?? 48_000])];
  ratesHz.sort((a, b) => a - b);
  return ratesHz.map((hz) => [hz, `${hz / 1000} kHz`]);
}

/** Returns menu choices for stimulus fields, each labelled with its name and unit. */
export function fieldChoices(fields: string[]): [string, string][] {
  return fields.map((field) => {
    const { label, unit } = fieldInfo(field) ?? { label: field };
    return [field, unit ? `${label} (${unit})` : label];
  });
}

/** Returns an example of how to type a list of values for a stimulus field. */
export function valuesHint(field: string): string {
  const info = fieldInfo(field);
  if (info?.type === 'number') return field === 'curvature' ? '-1:0.25:1' : '50, 100, 200 or from:step:to';
  if (info?.type === 'numbers') return '3; 4; 3, 4; none';
  if (info?.type === 'flag') return 'true, false';
  return Object.keys(info?.choices ?? {}).join(', ');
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
