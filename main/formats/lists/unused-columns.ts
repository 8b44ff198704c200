// Asks about the columns that have no field, if they could be a field that their rows lack.
import { FIELDS } from '../../../shared/model/stimuli/fields';
import { specialUnitIn } from '../tables/level-scale';
import { quantityOf, unitNamed, type Dimension, type Unit } from '../tables/quantity';
import { quote, type Cell } from '../tables/table';
import { adviceOn } from './advice';
import { readCell } from './cell';
import {
  CENTRE,
  entriesOf,
  headerText,
  holdsNumbers,
  isInOctaves,
  isLacking,
  isUnused,
  type Entry,
} from './column-entries';
import { answersFor, ask, askAboutForeignUnit, type Column } from './columns';
import { matchHeader, mentionsRamp, unitInHeader, unitWordIn } from './header';
import { foreignUnitIn } from './header-units';
import { namesOtherSound } from './other-sounds';
import type { RowReading } from './row-state';
import { choicesFor, isNumeric, ownUnit, signNamed } from './vocabulary';

const DAMAGED_NUMBER = /^(#[A-Z]|[-+]?inf(inity)?$|(ca\.?|approx\.?|about|[~≈<>]) ?\d)/i;
const RANGE = /^[\d.]+ ?k? ?(hz)? ?(-|–|to) ?\d/i;
const CHOICE_FIELDS = ['kind', ...Object.keys(FIELDS).filter((field) => FIELDS[field].type === 'choice')];
/**
 * Other things that lists record, such as timing and responses, in the same units as the fields of a
 * stimulus.
 */
const NOT_A_STIMULUS_FIELD =
  /\b(isi|iti|soa|ioi|gap|pause|silence|delay|lag|wait|jitter|onset|offset|interval|timeout|latency|fixation|feedback|trigger|break|rest|rt|reaction|resp\w*|ans\w*|corr\w*|key\w*|button|hand\w*|azimuth|elevation|fs|sr|sampl\w*|age|date|arrow|cue|word|letter|image|visual|screen)\b/;
/** The numeric fields that a column could be, likeliest first, each with the stems that hint at it. */
const STEMS: Record<string, RegExp> = {
  amDepth: /(\bs?am\b|\bmod(ulat\w*)?\b).*(depth|index)|depth.*(\bs?am\b|\bmod)/,
  amRateHz: /(\bs?am\b|\bmod(ulat\w*)?\b|\benv).*(rate|freq|hz)|\bf ?mod\b|\bmod ?f\b/,
  fmDepthHz: /(\bfm\b|warble|\bmod(ulat\w*)?\b).*(depth|dev|excursion)/,
  fmRateHz: /(\bfm\b|warble|\bmod(ulat\w*)?\b).*(rate|freq)/,
  correlation: /interaural (corr|coh)|\b(coherence|iacc|icc)\b/,
  widthUs: /width/,
  levelDb: /lev|lvl|spl|\bd ?b|intens|loud|\b(n?hl|sl|phons?)\b/,
  durationMs: /dur|(len|length|time)\b|\blen/,
  rampMs: /\b(r f|rf|window|fade|cos)/,
  frequencyHz: /freq|pitch|carrier|\b(cf|fc)\b/,
  rateHz: /fund|\brep|rate\b/,
  centreHz: CENTRE,
  bandwidthHz: /band|\bbw|width|\b(q|erbs?|oct\w*)\b/,
  highHz: /\b(hi|high\w*|up\w*|fh|fu|lpf?|low ?pass|cut ?off)\b/,
  lowHz: /\b(lo|low\w*|fl|hpf?|high ?pass)\b/,
  notchLowHz: /notch/,
  phaseDeg: /\b(phi|theta)\b/,
  itdUs: /interaural (time|delay)/,
  ildDb: /interaural (level|int)|\biid\b/,
};
/** The fields that a column could be, if only its unit is known. */
const FIELDS_BY_DIMENSION: Record<Dimension, string[]> = {
  time: ['durationMs', 'rampMs'],
  frequency: ['frequencyHz', 'rateHz', 'centreHz', 'bandwidthHz', 'lowHz', 'highHz'],
  level: ['levelDb'],
  angle: ['phaseDeg'],
  fraction: [],
};

/** Returns the field whose choices the cells are, if reading them so would change a stimulus. */
function choiceFieldOf(column: Column, entries: Entry[]): string | undefined {
  const distinct = [...new Set(entries.map(({ cell }) => cell))];
  return CHOICE_FIELDS.find((field) => {
    if (field === 'kind' && /\b(masker|background)\b/.test(headerText(column))) return false;
    // If such a column is the unit of the level, unit-columns.ts has taken it already.
    if (field.startsWith('level') && distinct.some((cell) => specialUnitIn(String(cell)))) return false;
    const valuesByCell = new Map<Cell, Record<string, unknown>>();
    for (const [index, cell] of distinct.entries()) {
      const reading = readCell(field, cell, '.');
      if ('values' in reading) valuesByCell.set(cell, reading.values);
      const unreadableCount = index + 1 - valuesByCell.size;
      if (2 * unreadableCount > distinct.length) return false;
    }
    // A, B and R may be blocks, though B and R are ears.
    const areLetters = [...valuesByCell.keys()].every((cell) => String(cell).length === 1);
    if (areLetters && valuesByCell.size < distinct.length) return false;
    return entries.some(({ cell, reading }) =>
      Object.entries(valuesByCell.get(cell) ?? {}).some(
        ([key, value]) => reading.lacks.has(key) && reading.valueOf(key) !== value,
      ),
    );
  });
}

function fieldsSuggestedByUnit(unit: Unit | undefined, headerSuggestsField: boolean): string[] {
  if (!unit) return [];
  if (unit.name === 'µs') return ['widthUs', 'itdUs'];
  // "masker duration (ms)" beside a duration must not be offered as a ramp.
  if (headerSuggestsField && unit.dimension !== 'frequency') return [];
  return FIELDS_BY_DIMENSION[unit.dimension];
}

/** Returns the fields that a column of numbers could be, and that its rows lack. */
function numericFieldsOf(column: Column, entries: Entry[]): string[] {
  const text = headerText(column);
  const cellUnit = entries.map(({ cell }) => unitNamed(quantityOf(cell)?.suffix ?? '')).find(Boolean);
  const unit = unitWordIn(column.header) ?? cellUnit;
  const fitsUnit = (field: string): boolean => !unit || ownUnit(field)?.dimension === unit.dimension;
  const named = mentionsRamp(column.header)
    ? ['rampMs']
    : Object.keys(STEMS).filter((field) => STEMS[field].test(text));
  const isOtherThing =
    NOT_A_STIMULUS_FIELD.test(text) && !mentionsRamp(column.header) && !text.includes('interaural');
  if (isOtherThing) return [];
  // A depth is often given in dB. It cannot be read so, but it must be asked about.
  const byName = named.filter((field) => fitsUnit(field) || (field === 'amDepth' && unit?.name === 'dB'));
  const byUnit = fieldsSuggestedByUnit(unit, byName.length > 0);
  return [...new Set([...byName, ...byUnit])].filter((field) => isLacking(entries, field));
}

/** Asks whether a column is one of these fields, of which the likeliest is first. */
function askIfField(column: Column, candidates: string[], columns: Column[]): void {
  const named = candidates.map((field) =>
    field === 'bandwidthHz' && isInOctaves(column) ? 'bandwidthOctaves' : field,
  );
  const fields = named.filter((field) => !foreignUnitIn(column.header, field));
  if (fields.length === 0) {
    askAboutForeignUnit(column, named[0]);
    return;
  }
  const owner = columns.find(({ readAs }) => readAs === fields[0]);
  if (owner) {
    const message = `It could give what column ${quote(owner.title)} leaves open, but would not change the sound. Move its values there, or keep it as a label.`;
    ask(column, message, ['label', 'ignore']);
    return;
  }
  const offered = fields.filter((field) => !columns.some(({ readAs }) => readAs === field));
  const caution = offered.includes('durationMs')
    ? ' A duration includes both ramps, so add them to a plateau first.'
    : '';
  const message = `It would not change the sound, but could be ${offered.join(' or ')}, which the list does not give.${caution} Is it that, or a label?`;
  ask(column, message, [...offered.flatMap((field) => answersFor(column, field)), 'label']);
}

/** Asks about a second column of ramp times, such as a fall time, if it differs from the ramp. */
function askIfSecondRamp(column: Column, entries: Entry[]): void {
  const unit = unitInHeader(column.header, 'rampMs');
  const differs = entries.some(({ cell, reading }) => {
    const rampMs = reading.valueOf('rampMs');
    const read = readCell('rampMs', cell, null, unit);
    // Without a unit it may be in seconds, as the rise is.
    const same = unit ? [rampMs] : [rampMs, Number(rampMs) / 1000];
    return rampMs !== undefined && 'values' in read && !same.includes(read.values.rampMs);
  });
  if (!differs) return;
  const message =
    'It differs from the ramp, and would not change the sound: a stimulus rises and falls in the same time. Keep it as a label?';
  ask(column, message, ['label', 'ignore']);
}

function askIfLabel(column: Column, cause: string): void {
  ask(column, `${cause} Keep it as a label?`, ['label', 'ignore']);
}

/** True for a column of plus and minus, in rows that would all take the default curvature. */
function holdsCurvatures(column: Column, entries: Entry[]): boolean {
  const signs = entries.map(({ cell }) => signNamed(String(cell)));
  const isAboutPhase = /phase|sign\b|schr|curv/.test(headerText(column));
  const mayBeCounts = holdsNumbers(entries) && !isAboutPhase;
  return !mayBeCounts && !signs.includes(undefined) && signs.includes(1) && isLacking(entries, 'curvature');
}

/** True for a column of sine and cosine phase, in rows that would all become sweeps. */
function holdsUnsweptPhases(column: Column, entries: Entry[]): boolean {
  const areUnswept = entries.every(({ cell }) => adviceOn('phaseRule', String(cell)));
  return areUnswept && /^phases?$/.test(headerText(column)) && isLacking(entries, 'curvature');
}

function askAboutNumbers(column: Column, entries: Entry[], columns: Column[]): void {
  const text = headerText(column);
  const fields = numericFieldsOf(column, entries);
  const hasToneWithoutKind = entries.some(
    ({ reading }) => reading.kind === 'tone' && reading.lacks.has('kind'),
  );
  if (fields.length > 0) {
    askIfField(column, fields, columns);
  } else if (/band ?wi?dth|\bbw/.test(text) && hasToneWithoutKind) {
    askIfField(column, ['bandwidthHz'], columns);
  } else if (/phase.*(\b(cycles?|turns?|pi)\b|π)/.test(text) && isLacking(entries, 'phaseDeg')) {
    askIfLabel(column, 'It would not change the sound: give a phase in degrees or radians.');
  } else if (mentionsRamp(column.header)) {
    askIfSecondRamp(column, entries);
  }
}

function askIfKind(column: Column, { cell, reading }: Entry): void {
  const outcome = reading.kind ? `be a plain ${reading.kind}` : 'have no kind';
  const isKind = 'values' in readCell('kind', cell, '.');
  const advice = adviceOn('kind', String(cell)) ?? `The kinds are: ${choicesFor('kind').join(', ')}.`;
  const sentences = [`It says ${quote(cell)}, but its row would ${outcome}.`, ...(isKind ? [] : [advice])];
  ask(column, `${sentences.join(' ')} Is it the kind, or a label?`, ['kind', 'label']);
}

function askAboutWords(column: Column, entries: Entry[], columns: Column[]): void {
  const text = headerText(column);
  if (NOT_A_STIMULUS_FIELD.test(text)) return;
  const field = choiceFieldOf(column, entries);
  const isAboutKind = /type|kind|signal|sound|stim|wave/.test(text) && !/masker|background/.test(text);
  const otherSound = isAboutKind ? entries.find(namesOtherSound) : undefined;
  if (holdsUnsweptPhases(column, entries)) {
    askIfLabel(column, `It would not change the sound. ${adviceOn('phaseRule', String(entries[0].cell))}`);
  } else if (field) {
    askIfField(column, [field], columns);
  } else if (otherSound) {
    askIfKind(column, otherSound);
  } else if (/weight/.test(text) && entries.some(({ cell }) => /^(db ?)?\(?[AC]\b/i.test(String(cell)))) {
    askIfLabel(column, 'It would not change the sound: levels are taken with no weighting.');
  } else if (entries.every(({ cell }) => RANGE.test(String(cell))) && isLacking(entries, 'centreHz')) {
    askIfLabel(
      column,
      'It could be the noise’s band, but would not change the sound: give the two edges a column each.',
    );
  }
}

/** Attaches a question to each unused column that could be a field that its rows lack. */
export function askAboutUnused(columns: Column[], readings: RowReading[]): void {
  for (const column of columns.filter(isUnused)) {
    const entries = entriesOf(column, readings);
    // A header can look like a misspelt word field, as "stimTime" does, although its cells are numbers.
    // And "mod freq" looks like a misspelt "low freq".
    const suggested = column.question?.suggestion.split(':')[0];
    const isWordField = suggested !== undefined && suggested !== 'label' && !isNumeric(suggested);
    const isModulationRate = STEMS.amRateHz.test(headerText(column));
    const isGuessWrong = (isWordField || isModulationRate) && holdsNumbers(entries);
    if (entries.length === 0 || (column.question && !isGuessWrong)) continue;
    if (holdsCurvatures(column, entries)) {
      askIfField(column, ['curvature'], columns);
    } else if (holdsNumbers(entries)) {
      askAboutNumbers(column, entries, columns);
    } else if (entries.some(({ cell }) => DAMAGED_NUMBER.test(String(cell)))) {
      const fields = matchHeader(column.header).map(({ field }) => field);
      const lacking = fields.filter((field) => isNumeric(field) && isLacking(entries, field));
      if (lacking.length > 0) askIfField(column, lacking, columns);
    } else {
      askAboutWords(column, entries, columns);
    }
  }
}
