// Judges the columns that no header has placed, by their cells and units and by what their rows lack.
import { FIELDS } from '../../../shared/model/fields';
import { quantityOf, unitNamed, type Dimension } from '../tables/quantity';
import { nonEmptyCells, quote, type Cell } from '../tables/table';
import { readCell } from './cell';
import { answersFor, ask, askAboutForeignScale, assign, type Column } from './columns';
import { LABEL_PREFIX, matchHeader, mentionsRamp, unitInHeader, unitWordIn, wordsOf } from './header';
import { PLACEHOLDER, type RowReading } from './read-row';
import { isNumeric, ownUnit } from './vocabulary';

const SOUND_FILE = /\.wave?$/i;
const DAMAGED_NUMBER = /^(#[A-Z]|[-+]?inf(inity)?$|(ca\.?|approx\.?|about|[~≈<>]) ?\d)/i;
const CHOICE_FIELDS = ['kind', ...Object.keys(FIELDS).filter((field) => FIELDS[field].type === 'choice')];
/** What lists record besides their stimuli, in the same units and with the same words. */
const NO_STIMULUS_FIELD =
  /\b(isi|iti|soa|ioi|gap|pause|silence|delay|lag|wait|jitter|onset|offset|interval|timeout|latency|fixation|feedback|trigger|break|rest|rt|reaction|resp\w*|ans\w*|corr\w*|key\w*|button|hand\w*|azimuth|elevation|fs|sr|sampl\w*|age|date)\b/;
const CENTRE = /\b(cent(re|er|ral)?|ctr|cf|fc|f c|mid)(freq\w*|hz|khz)?\b|fcent/;
const BANDWIDTH = /band ?wi?dth|\b(bw\w*|width|wd)\b/;
/** The numeric fields that a column could be, likeliest first, each with the stems that hint at it. */
const STEMS: Record<string, RegExp> = {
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
/** The fields that a unit alone can point to. */
const FIELDS_OF: Record<Dimension, string[]> = {
  time: ['durationMs', 'rampMs'],
  frequency: ['frequencyHz', 'rateHz', 'centreHz', 'bandwidthHz', 'lowHz', 'highHz'],
  level: ['levelDb'],
  angle: ['phaseDeg'],
};

/** A cell that holds something, with how its row was read. */
interface Entry {
  cell: Cell;
  reading: RowReading;
}

function entriesOf(column: Column, readings: RowReading[]): Entry[] {
  const entries = column.cells.map((cell, i) => ({ cell, reading: readings[i] }));
  return entries.filter(({ cell }) => cell !== null && !PLACEHOLDER.test(String(cell)));
}

function isUnused({ settled, readAs, header }: Column): boolean {
  return !settled && readAs === 'label' && !header.startsWith(LABEL_PREFIX);
}

function headerText({ header }: Column): string {
  return wordsOf(header).join(' ');
}

function isLacking(entries: Entry[], field: string): boolean {
  return entries.some(({ reading }) => reading.lacks.has(field));
}

function holdsNumbers(entries: Entry[]): boolean {
  return 2 * entries.filter(({ cell }) => quantityOf(cell)).length > entries.length;
}

function isInOctaves(column: Column): boolean {
  return (
    /\boct/.test(headerText(column)) ||
    nonEmptyCells(column.cells).some((cell) => /\d ?oct/i.test(String(cell)))
  );
}

function placeSoundFiles(columns: Column[], readings: RowReading[]): boolean {
  if (columns.some(({ readAs }) => readAs === 'path')) return false;
  const candidates = columns.filter((column) => {
    if (!isUnused(column) && column.readAs !== 'name') return false;
    const needing = entriesOf(column, readings).filter(({ reading }) => reading.lacks.has('path'));
    return needing.some(({ cell }) => SOUND_FILE.test(String(cell)));
  });
  const others = candidates.filter(({ readAs }) => readAs !== 'name');
  if (others.length > 1) {
    for (const column of others)
      ask(column, 'Several columns name WAV files. Is this the one to play?', ['path', 'label']);
    return false;
  }
  if (others.length === 1) assign(others[0], 'path');
  else if (candidates.length === 1) candidates[0].isAlsoPath = true;
  return candidates.length > 0;
}

/** A centre and a bandwidth say enough together. Either alone is asked about. */
function placeNoiseBand(columns: Column[], readings: RowReading[]): boolean {
  const find = (pattern: RegExp): Column[] =>
    columns.filter((column) => {
      if (
        !isUnused(column) ||
        !pattern.test(headerText(column)) ||
        /notch|erb|bark|cent\b|\bq\b/.test(headerText(column).replace(CENTRE, ''))
      )
        return false;
      const entries = entriesOf(column, readings);
      return (
        holdsNumbers(entries) &&
        entries.some(
          ({ reading }) =>
            reading.kind === 'noise' &&
            reading.lacks.has('centreHz') &&
            reading.valueOf('spectrum') !== 'notched',
        )
      );
    });
  const [centres, widths] = [find(CENTRE), find(BANDWIDTH)];
  const hasCentre =
    centres.length === 1 || columns.some(({ readAs }) => readAs === 'centreHz' || readAs === 'frequencyHz');
  if (widths.length !== 1 || !hasCentre || centres[0] === widths[0] || widths[0].header.includes('%'))
    return false;
  if (centres.length === 1) assign(centres[0], 'centreHz', unitInHeader(centres[0].header, 'centreHz'));
  const field = isInOctaves(widths[0]) ? 'bandwidthOctaves' : 'bandwidthHz';
  assign(widths[0], field, unitInHeader(widths[0].header, field));
  return true;
}

/** Places the columns whose cells leave no doubt. Returns true if the rows must be read again. */
export function placeByCells(columns: Column[], readings: RowReading[]): boolean {
  const placedFiles = placeSoundFiles(columns, readings);
  const placedBand = placeNoiseBand(columns, readings);
  return placedFiles || placedBand;
}

/** Returns the field whose choices the cells are, if reading them so would change a stimulus. */
function choiceFieldOf(column: Column, entries: Entry[]): string | undefined {
  const distinct = [...new Set(entries.map(({ cell }) => cell))];
  return CHOICE_FIELDS.find((field) => {
    if (field === 'kind' && /\b(masker|background)\b/.test(headerText(column))) return false;
    const valuesOf = new Map<Cell, Record<string, unknown>>();
    for (const [index, cell] of distinct.entries()) {
      const reading = readCell(field, cell, '.');
      if ('values' in reading) valuesOf.set(cell, reading.values);
      if (2 * (index + 1 - valuesOf.size) > distinct.length) return false;
    }
    // A, B and R may be blocks, though B and R are ears.
    const areLetters = [...valuesOf.keys()].every((cell) => String(cell).length === 1);
    if (areLetters && valuesOf.size < distinct.length) return false;
    return entries.some(({ cell, reading }) =>
      Object.entries(valuesOf.get(cell) ?? {}).some(
        ([key, value]) => reading.lacks.has(key) && reading.valueOf(key) !== value,
      ),
    );
  });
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
    NO_STIMULUS_FIELD.test(text) && !mentionsRamp(column.header) && !text.includes('interaural');
  if (isOtherThing) return [];
  const byName = named.filter(fitsUnit);
  // "masker duration (ms)" beside a duration is no ramp.
  const byUnit =
    unit?.name === 'µs'
      ? ['itdUs']
      : unit && (byName.length === 0 || unit.dimension === 'frequency')
        ? FIELDS_OF[unit.dimension]
        : [];
  return [...new Set([...byName, ...byUnit])].filter((field) => isLacking(entries, field));
}

function askIfField(column: Column, fields: string[], columns: Column[]): void {
  if (fields[0] === 'levelDb' && askAboutForeignScale(column)) return;
  const owner = columns.find(({ readAs }) => readAs === fields[0]);
  if (owner) {
    const message = `It could give what column ${quote(owner.title)} leaves open, but would not change the sound. Move its values there, or keep it as a label.`;
    return ask(column, message, ['label', 'ignore']);
  }
  const free = fields.filter((field) => !columns.some(({ readAs }) => readAs === field));
  const offered = free.map((field) =>
    field === 'bandwidthHz' && isInOctaves(column) ? 'bandwidthOctaves' : field,
  );
  const message = `It would not change the sound, but could be ${offered.join(' or ')}, which the list does not give. Is it that, or a label?`;
  ask(column, message, [...offered.flatMap((field) => answersFor(column, field)), 'label']);
}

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

/** Leaves a question on each unused column that could be a field that its rows lack. */
export function askAboutUnused(columns: Column[], readings: RowReading[]): void {
  for (const column of columns) {
    if (!isUnused(column) || column.question) continue;
    const entries = entriesOf(column, readings);
    if (entries.length === 0) continue;
    if (holdsNumbers(entries)) {
      const fields = numericFieldsOf(column, entries);
      const mayBeNoise =
        /band ?wi?dth|\bbw/.test(headerText(column)) &&
        entries.some(({ reading }) => reading.kind === 'tone' && reading.lacks.has('kind'));
      if (fields.length > 0) askIfField(column, fields, columns);
      else if (mayBeNoise) askIfField(column, ['bandwidthHz'], columns);
      else if (mentionsRamp(column.header)) askIfSecondRamp(column, entries);
    } else if (entries.some(({ cell }) => DAMAGED_NUMBER.test(String(cell)))) {
      const fields = matchHeader(column.header).map(({ field }) => field);
      const lacking = fields.filter((field) => isNumeric(field) && isLacking(entries, field));
      if (lacking.length > 0) askIfField(column, lacking, columns);
    } else if (!NO_STIMULUS_FIELD.test(headerText(column))) {
      const field = choiceFieldOf(column, entries);
      if (field) askIfField(column, [field], columns);
      else if (
        entries.every(({ cell }) => /^[\d.]+ ?k? ?(hz)? ?(-|–|to) ?\d/i.test(String(cell))) &&
        isLacking(entries, 'centreHz')
      ) {
        ask(
          column,
          'It could be the noise’s band, but would not change the sound. Give the two edges a column each, or keep it as a label.',
          ['label', 'ignore'],
        );
      }
    }
  }
}
