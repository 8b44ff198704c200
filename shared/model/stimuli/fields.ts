import type { z } from 'zod';
import { Refusal } from '../../util/refusal';
import { explainIssue } from '../../util/validation';
import { choice, flag, number, type Extra, type FieldInfo } from './field-info';
import { kindOf } from '../kinds';
import { PART_FIELDS } from '../kinds/mix';
import { parameterIn, parameterUnit } from './parameter-fields';
import { labelInField } from './pick';
import { stepFieldInfo } from './step-fields';
import { KIND_SCHEMAS, stimulusSchema, type Kind, type LevelUnit, type Stimulus } from './stimulus';
import { hasOwnSettings, hasUnsweptPhases, isRandom } from './stimulus-traits';

export type FieldValue = number | string | boolean | number[] | null;

const hasBand: Extra = { applies: (s) => s.kind !== 'noise' || s.spectrum !== 'white' };
const hasNotch: Extra = { applies: (s) => s.kind === 'noise' && s.spectrum === 'notched' };
const hasPowerLaw: Extra = { applies: (s) => s.kind === 'schroeder' && s.edge === 'power-law' };
const hasRule: Extra = { applies: (s) => s.kind === 'schroeder' && s.trajectory !== 'table' };
const hasCurvature: Extra = {
  applies: (s) => s.kind === 'schroeder' && s.trajectory !== 'table' && !hasUnsweptPhases(s),
};
const hasTaperedPhases: Extra = {
  applies(s) {
    if (s.kind !== 'schroeder' || hasUnsweptPhases(s)) return false;
    return s.phasesOf === 'hard' || (s.edge !== 'hard' && s.trajectory === 'linear');
  },
  isRare: true,
};
const hasFormulas: Extra = { applies: (s) => s.kind === 'components' && s.formulas !== null };
const hasCarrier: Extra = { applies: (s) => !hasUnsweptPhases(s) };
const hasSeed: Extra = { applies: isRandom };
const hasCochlearDelay: Extra = { applies: (s) => s.kind === 'chirp' && s.trajectory === 'cochlear' };
const hasAm: Extra = { applies: (s) => hasOwnSettings(s) && s.amDepth > 0, isRare: true };
const hasFm: Extra = { applies: (s) => s.kind === 'tone' && s.fmDepthHz > 0, isRare: true };
const rare: Extra = { isRare: true };

export const LEVEL_UNIT_LABELS: Record<LevelUnit, string> = {
  spl: 'dB SPL',
  fs: 'dBFS',
  'pe-spl': 'dB peSPL',
  hl: 'dB HL',
  a: 'dB(A)',
};

export const FIELDS: Record<string, FieldInfo> = {
  path: { label: 'File', group: 'Sound', type: 'text' },
  channel: number('File channel', 'Sound', '', 1, { blank: 'mono or stereo' }),
  resample: flag('Convert another sample rate', 'Sound'),
  draw: choice('Draw', 'Sound', {
    shuffled: 'Shuffled: all before any repeats',
    random: 'At random',
    'in-order': 'In the order of the list',
  }),
  per: choice('New item for', 'Sound', { trial: 'Each trial', interval: 'Each interval' }),
  frequencyHz: number('Frequency', 'Sound', 'Hz', 100),
  phaseDeg: number('Starting phase', 'Sound', '°', 15),
  spectrum: choice('Spectrum', 'Sound', {
    white: 'White',
    pink: 'Pink',
    band: 'Band',
    notched: 'Notched',
    'equal-erb': 'Equal power per ERB',
  }),
  widthUs: number('Click width', 'Sound', 'µs', 10),
  rateHz: number('Rate', 'Sound', 'Hz', 1, { blank: 'one click' }),
  lowHz: number('Low edge', 'Sound', 'Hz', 100, hasBand),
  highHz: number('High edge', 'Sound', 'Hz', 100, hasBand),
  snapRate: flag('Round the period to whole samples', 'Sound'),
  notchLowHz: number('Notch from', 'Sound', 'Hz', 50, hasNotch),
  notchHighHz: number('Notch to', 'Sound', 'Hz', 50, hasNotch),
  from: number('First n', 'Sound', '', 1, hasFormulas),
  to: number('Last n', 'Sound', '', 1, hasFormulas),
  omitHarmonics: { label: 'Omit harmonics', group: 'Sound', type: 'numbers', ...rare },
  seed: number('Seed', 'Sound', '', 1, hasSeed),
  fresh: flag('Randomise again in each interval of a run', 'Sound', hasSeed),
  edge: choice('Edge', 'Edge', {
    hard: 'Hard (classic)',
    'power-law': 'Power law (paper)',
    smooth: 'Smooth (Sweepbench)',
  }),
  taperOrder: number('Taper order M', 'Edge', '', 1, hasPowerLaw),
  matchBandwidth: flag('Keep the equivalent bandwidth', 'Edge', hasPowerLaw),
  edgeWidthHz: number('Edge width', 'Edge', 'Hz', 10, {
    blank: '0.4·√(rate·band)',
    applies: (s) => s.kind === 'schroeder' && s.edge === 'smooth',
  }),
  phasesOf: choice(
    'Phase source',
    'Edge',
    { own: 'This edge', hard: 'The hard edge (twin)' },
    hasTaperedPhases,
  ),
  curvature: number('Curvature C', 'Sweep', '', 0.25, hasCurvature),
  trajectory: choice('Trajectory', 'Sweep', {
    linear: 'Linear',
    exponential: 'Exponential',
    erb: 'Equal time per ERB',
    table: 'Delay table',
    cochlear: 'Cochlear delay',
  }),
  k: number('Delay constant k', 'Sweep', '', 0.01, hasCochlearDelay),
  d: number('Delay exponent d', 'Sweep', '', 0.01, hasCochlearDelay),
  phaseRule: choice(
    'Phase rule',
    'Sweep',
    {
      paper: 'Paper (Eq. 2)',
      scripts: 'Paper’s scripts',
      'n(n-1)': 'n(n−1)',
      'n(n+1)': 'n(n+1)',
      random: 'Random',
      alternating: 'Alternating',
    },
    hasRule,
  ),
  carrier: choice('Carrier', 'Sweep', { sine: 'Sine', cosine: 'Cosine' }, hasCarrier),
  direction: choice('Direction', 'Sweep', { rising: 'Rising', falling: 'Falling' }),
  fadeMs: number('Fade in each period', 'Sweep', 'ms', 0.5),
  levelDb: number('Level', 'Level and time', 'dB', 1, { blank: 'as processed' }),
  levelUnit: choice('Level unit', 'Level and time', LEVEL_UNIT_LABELS),
  referenceDbFs: number('Reference in the file', 'Level and time', 'dBFS', 1, { blank: 'its own level' }),
  levelPer: choice('Level of', 'Level and time', {
    total: 'The whole sound',
    component: 'One component',
    hertz: 'One hertz',
  }),
  durationMs: number('Duration', 'Level and time', 'ms', 50),
  rampMs: number('Ramps', 'Level and time', 'ms', 5),
  ear: choice('Ear', 'Level and time', { both: 'Both', left: 'Left', right: 'Right' }),
  ildDb: number('Right louder by', 'Binaural and polarity', 'dB', 1),
  itdUs: number('Right leads by', 'Binaural and polarity', 'µs', 50),
  polarity: choice('Polarity', 'Binaural and polarity', {
    normal: 'Normal',
    inverted: 'Inverted',
    'left-inverted': 'Left inverted',
    'right-inverted': 'Right inverted',
  }),
  correlation: number('Interaural correlation', 'Binaural and polarity', '', 0.1, rare),
  amDepth: number('AM depth', 'Modulation', '', 0.1, rare),
  amRateHz: number('AM rate', 'Modulation', 'Hz', 1, { ...hasAm, blank: 'none' }),
  amPhaseDeg: number('AM phase', 'Modulation', '°', 15, hasAm),
  fmDepthHz: number('FM depth', 'Modulation', 'Hz', 5, rare),
  fmRateHz: number('FM rate', 'Modulation', 'Hz', 1, { ...hasFm, blank: 'none' }),
  fmPhaseDeg: number('FM phase', 'Modulation', '°', 15, hasFm),
};

const MOST_FIELDS_LISTED = 60;
const PART_PATH = /^parts\.(\d+)\.(\w+)$/;

/**
 * Returns the names of a kind’s fields, in the order of the form. Lists such as the delay table are left out.
 */
export function fieldsOfKind(kind: Kind): string[] {
  return Object.keys(FIELDS).filter((field) => field in KIND_SCHEMAS[kind].shape);
}

/** Returns the fields that affect this stimulus with its present settings. */
export function activeFields(stimulus: Stimulus): string[] {
  const own = fieldsOfKind(stimulus.kind).filter((field) => FIELDS[field].applies?.(stimulus) ?? true);
  return [...(kindOf(stimulus).innerFields?.(stimulus, 'active') ?? []), ...own];
}

/** Returns the active fields, and also those that a user may set before they are used: a modulation's, a step's, and parameters. */
export function editableFields(stimulus: Stimulus): string[] {
  const active = activeFields(stimulus);
  const isEditable = (field: string): boolean =>
    active.includes(field) || FIELDS[field].group === 'Modulation';
  const inner = kindOf(stimulus).innerFields?.(stimulus, 'all') ?? [];
  return [...inner, ...fieldsOfKind(stimulus.kind).filter(isEditable)];
}

function schemaOf(kind: Kind, field: string): z.ZodType | undefined {
  return (KIND_SCHEMAS[kind].shape as Record<string, z.ZodType | undefined>)[field];
}

/** True if a stimulus of this kind may leave the field empty. */
export function mayBeBlank(kind: Kind, field: string): boolean {
  return schemaOf(kind, field)?.safeParse(null).success ?? false;
}

/** True if the field has the value that it gets when a file leaves it out. */
export function hasDefaultValue(stimulus: Stimulus, field: string): boolean {
  const defaultValue = schemaOf(stimulus.kind, field)?.safeParse(undefined).data;
  return JSON.stringify(getField(stimulus, field)) === JSON.stringify(defaultValue);
}

/** True for a default that need not be shown in a list: that of a rare field, or a seed that nothing is drawn from. */
export function isUnusedExtra(stimulus: Stimulus, field: string): boolean {
  const info = fieldInfo(field);
  const isUnusedSeed = info?.applies === isRandom && !isRandom(stimulus);
  return (Boolean(info?.isRare) || isUnusedSeed) && hasDefaultValue(stimulus, field);
}

/** Describes a field such as `rateHz`, `parts.2.onsetMs` or `parameters.f0`. Returns undefined for an unknown one. */
export function fieldInfo(field: string): FieldInfo | undefined {
  const parameter = parameterIn(field);
  if (parameter) return number(parameter, 'Sound', parameterUnit(parameter), 1);
  const label = labelInField(field);
  if (label) return { label: `Items whose ${label} is`, group: 'Sound', type: 'text' };
  const [, part, key] = PART_PATH.exec(field) ?? [];
  if (key === undefined) return Object.hasOwn(FIELDS, field) ? FIELDS[field] : stepFieldInfo(field);
  if (!Object.hasOwn(PART_FIELDS, key)) return undefined;
  return { ...PART_FIELDS[key], label: `Part ${part} ${PART_FIELDS[key].label}` };
}

/** Returns the choices of a field that this kind accepts, each with its label. */
export function choicesOf(kind: Kind, field: string): Record<string, string> {
  const schema = schemaOf(kind, field);
  const all = Object.entries(FIELDS[field]?.choices ?? {});
  return Object.fromEntries(all.filter(([value]) => schema?.safeParse(value).success));
}

/** Returns the index and the field of the part that a field such as `parts.2.onsetMs` names, or else undefined. */
export function splitPartField(field: string): { index: number; key: string } | undefined {
  const [, part, key] = PART_PATH.exec(field) ?? [];
  return part ? { index: Number(part) - 1, key } : undefined;
}

const LEVEL_PER_SUFFIXES = { total: '', component: ' each', hertz: '/Hz' };

/** Like `unitOf`, for a form. It also says if a level is that of one component or one hertz, as in "dB SPL/Hz". */
export function formUnitOf(stimulus: Stimulus | undefined, field: string): string {
  const hasLevelPer = field === 'levelDb' && stimulus !== undefined && 'levelPer' in stimulus;
  return unitOf(stimulus, field) + (hasLevelPer ? LEVEL_PER_SUFFIXES[stimulus.levelPer] : '');
}

/** Returns a field’s unit, or an empty string. The unit of a level depends on the stimulus. */
export function unitOf(stimulus: Stimulus | undefined, field: string): string {
  if (field !== 'levelDb' || !stimulus || !hasOwnSettings(stimulus)) return fieldInfo(field)?.unit ?? '';
  return LEVEL_UNIT_LABELS[stimulus.levelUnit];
}

/**
 * Returns the value of a field such as `rateHz` or `parts.2.onsetMs`, or undefined if there is no such field.
 */
export function getField(stimulus: Stimulus, field: string): FieldValue | undefined {
  let value: unknown = stimulus;
  for (const key of keysOf(field)) value = memberOf(value, key);
  return value as FieldValue | undefined;
}

/** The name of a label may hold a full stop. */
function keysOf(field: string): string[] {
  const label = labelInField(field);
  return label ? ['where', label] : field.split('.');
}

/** The items of a list are counted from 1. */
function memberOf(holder: unknown, key: string): unknown {
  if (Array.isArray(holder)) return holder[Number(key) - 1];
  const hasKey = typeof holder === 'object' && holder !== null && Object.hasOwn(holder, key);
  return hasKey ? (holder as Record<string, unknown>)[key] : undefined;
}

/** Returns a copy with the value at these keys replaced. The result is not validated. */
export function withValueAt(holder: unknown, [key, ...rest]: string[], value: unknown): unknown {
  const member = rest.length === 0 ? value : withValueAt(memberOf(holder, key), rest, value);
  return Array.isArray(holder)
    ? holder.with(Number(key) - 1, member)
    : { ...(holder as object), [key]: member };
}

/**
 * Returns a copy with one field changed. Refuses a field that the stimulus lacks, and a value that it cannot
 * hold.
 */
export function setField(stimulus: Stimulus, field: string, value: FieldValue): Stimulus {
  const where = { stimulus: stimulus.name, field };
  const info = fieldInfo(field);
  const isNewLabel = stimulus.kind === 'pick' && labelInField(field) !== undefined;
  if (!info || (getField(stimulus, field) === undefined && !isNewLabel)) {
    throw new Refusal(
      `It has no field "${field}". It has: ${activeFields(stimulus).slice(0, MOST_FIELDS_LISTED).join(', ')}.`,
      where,
    );
  }
  const result = stimulusSchema.safeParse(withValueAt(stimulus, keysOf(field), value));
  if (result.success) return result.data;
  throw new Refusal(`${info.label} ${explainIssue(result.error.issues[0], value)}.`, where);
}
