// Assigns fields to the columns that no header has identified, if their cells show clearly what they are.
import { CENTRE, entriesOf, headerText, holdsNumbers, isInOctaves, isUnused } from './column-entries';
import { ask, assign, type Column } from './columns';
import { unitInHeader } from './header';
import type { RowReading } from './row-state';

const SOUND_FILE = /\.wave?$/i;
const BANDWIDTH = /band ?wi?dth|\b(bw\w*|width|wd)\b/;

/** Looks for the column that names the WAV files. Returns true if it found one. */
function assignSoundFiles(columns: Column[], readings: RowReading[]): boolean {
  if (columns.some(({ readAs }) => readAs === 'path')) return false;
  const candidates = columns.filter((column) => {
    if (!isUnused(column) && column.readAs !== 'name') return false;
    const needing = entriesOf(column, readings).filter(({ reading }) => reading.lacks.has('path'));
    return needing.some(({ cell }) => SOUND_FILE.test(String(cell)));
  });
  const others = candidates.filter(({ readAs }) => readAs !== 'name');
  if (others.length > 1) {
    for (const column of others) {
      ask(column, 'Several columns name WAV files. Is this the one to play?', ['path', 'label']);
    }
    return false;
  }
  if (others.length === 1) assign(others[0], 'path');
  else if (candidates.length === 1) candidates[0].isAlsoPath = true;
  return candidates.length > 0;
}

/** True for an unused column whose header matches, and which has numbers for noises that lack a band. */
function mayDescribeBand(column: Column, readings: RowReading[], pattern: RegExp): boolean {
  if (!isUnused(column)) return false;
  const text = headerText(column);
  const namesOtherMeasure = /notch|erb|bark|cent\b|\bq\b/.test(text.replace(CENTRE, ''));
  if (!pattern.test(text) || namesOtherMeasure) return false;
  const entries = entriesOf(column, readings);
  return holdsNumbers(entries) && entries.some(({ reading }) => needsBand(reading));
}

function needsBand(reading: RowReading): boolean {
  return (
    reading.kind === 'noise' && reading.lacks.has('centreHz') && reading.valueOf('spectrum') !== 'notched'
  );
}

/**
 * Assigns a centre and a bandwidth if the list has both, and returns true. One alone is asked about later.
 */
function assignNoiseBand(columns: Column[], readings: RowReading[]): boolean {
  const centres = columns.filter((column) => mayDescribeBand(column, readings, CENTRE));
  const widths = columns.filter((column) => mayDescribeBand(column, readings, BANDWIDTH));
  const hasCentre =
    centres.length === 1 || columns.some(({ readAs }) => readAs === 'centreHz' || readAs === 'frequencyHz');
  if (widths.length !== 1 || !hasCentre || centres[0] === widths[0] || widths[0].header.includes('%')) {
    return false;
  }
  if (centres.length === 1) assign(centres[0], 'centreHz', unitInHeader(centres[0].header, 'centreHz'));
  const field = isInOctaves(widths[0]) ? 'bandwidthOctaves' : 'bandwidthHz';
  assign(widths[0], field, unitInHeader(widths[0].header, field));
  return true;
}

/** Assigns the columns of sound files and of noise bands. Returns true if the rows must be read again. */
export function assignByCells(columns: Column[], readings: RowReading[]): boolean {
  const assignedFiles = assignSoundFiles(columns, readings);
  const assignedBand = assignNoiseBand(columns, readings);
  return assignedFiles || assignedBand;
}
