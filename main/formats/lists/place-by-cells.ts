// Places the columns that no header has placed, if their cells leave no doubt.
import { CENTRE, entriesOf, headerText, holdsNumbers, isInOctaves, isUnused } from './column-entries';
import { ask, assign, type Column } from './columns';
import { unitInHeader } from './header';
import type { RowReading } from './read-row';

const SOUND_FILE = /\.wave?$/i;
const BANDWIDTH = /band ?wi?dth|\b(bw\w*|width|wd)\b/;

function placeSoundFiles(columns: Column[], readings: RowReading[]): boolean {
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

/** A centre and a bandwidth say enough together. Either alone is asked about. */
function placeNoiseBand(columns: Column[], readings: RowReading[]): boolean {
  const find = (pattern: RegExp): Column[] =>
    columns.filter((column) => {
      if (
        !isUnused(column) ||
        !pattern.test(headerText(column)) ||
        /notch|erb|bark|cent\b|\bq\b/.test(headerText(column).replace(CENTRE, ''))
      ) {
        return false;
      }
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
  if (widths.length !== 1 || !hasCentre || centres[0] === widths[0] || widths[0].header.includes('%')) {
    return false;
  }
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
