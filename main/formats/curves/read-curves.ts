import type { Curve, CurveFile, CurveOptions } from '../../../shared/api/curve-file';
import type { Ear } from '../../../shared/model/stimuli/stimulus';
import { LIMITS } from '../../../shared/util/limits';
import type { DecimalMark } from '../../../shared/util/numbers';
import { Refusal } from '../../../shared/util/refusal';
import { plural } from '../../../shared/util/units';
import { detectDecimalMark, quantityOf, valueOf } from '../tables/quantity';
import { mostCommon, quote, tableText, type TableSource } from '../tables/table';
import { namedColumns, planCurves, unnamedColumns, type CurveColumn } from './curve-columns';
import { asResponse, describeSignDoubt } from './curve-conversions';
import { earOf, findHeader, type Header } from './curve-header';
import { findSensitivity, plausibilityWarnings, isAutoEq, scaleOf } from './curve-meaning';
import { readPoints } from './curve-points';
import { isNumber, readLines, readNumericTable, tooManyPoints, type Block, type Line } from './numeric-table';
import { groupByEar, rowsOfModel } from './row-groups';
import { transposeIfWide } from './wide-table';

const MAX_LISTED_WARNINGS = 30;

/** The rows that belong together under one header or one ear. */
interface Section extends Block {
  header?: Header;
  ear?: Ear;
}

/** Returns the ear of a title such as "Right ear". A single L or R counts only if it is the whole line. */
function earAbove(lines: Line[]): Ear | undefined {
  const titles = lines.map(({ text }) => text).filter((text) => /left|right|^\W*[lr]\W*$/i.test(text));
  return earOf(titles.join(' '));
}

function leadingNumber({ cells }: Line): number {
  const quantity = quantityOf(cells.find(isNumber) ?? null);
  return (quantity && valueOf(quantity, '.')) ?? NaN;
}

/** True if a block has the same header as the section before it, and its frequencies follow on from that. */
function continuesSection(previous: Section, block: Block, header: Header | undefined): boolean {
  const firstFrequency = leadingNumber(previous.rows[0]);
  const lastFrequency = leadingNumber(previous.rows[previous.rows.length - 1]);
  const nextFrequency = leadingNumber(block.rows[0]);
  const isRising = lastFrequency >= firstFrequency;
  const followsOn = isRising ? nextFrequency > lastFrequency : nextFrequency < lastFrequency;
  const isSameHeader = !header || header.titles.join() === previous.header?.titles.join();
  return isSameHeader && followsOn;
}

/**
 * Joins blocks into sections. Text between rows starts a new one if it names an ear or the frequencies
 * restart.
 */
function toSections(blocks: Block[], separator: string): Section[] {
  const sections: Section[] = [];
  for (const block of blocks) {
    const previous = sections.at(-1);
    const header = findHeader(block, separator);
    const ear = earAbove(block.above.filter((line) => !header?.lines.includes(line)));
    const isSameEar = !ear || ear === previous?.ear;
    if (previous && isSameEar && continuesSection(previous, block, header)) {
      for (const row of block.rows) previous.rows.push(row);
    } else {
      sections.push({ ...block, header: header ?? previous?.header, ear });
    }
  }
  return sections;
}

/**
 * Returns the rows of a section. Throws a Refusal if one has lost or gained a cell, since its values would be
 * read in the wrong columns.
 */
function alignedRows(name: string, { rows, header }: Section, separator: string): Line[] {
  const packed = header
    ? rows
    : rows.map((line) => ({ ...line, cells: line.cells.filter((c) => c !== null) }));
  const width = header?.titles.length ?? mostCommon(packed.map(({ cells }) => cells.length)) ?? 0;
  const mayBeShort = header && separator !== ' ';
  const misaligned = packed.find(
    ({ cells }) => cells.length > width || (cells.length < width && !mayBeShort),
  );
  if (!misaligned) return packed;
  const grouped = separator === ' ' && packed.find(({ text }) => /^\s*\d{1,2} \d{3}\b/.test(text));
  if (grouped) {
    throw new Refusal(
      `${name}, row ${grouped.row}: ${quote(grouped.text)} has a space inside its first number, and spaces also separate the columns. Write 1000 in place of 1 000.`,
    );
  }
  const count = `${plural(misaligned.cells.length, 'value')} where ${header ? 'the header has' : 'other rows have'} ${width}`;
  const hint = separator === ',' ? ' Numbers with decimal commas need semicolons or tabs between them.' : '';
  throw new Refusal(
    `${name}, row ${misaligned.row}: ${quote(misaligned.text)} has ${count}. Fix or delete the row.${hint}`,
  );
}

/**
 * Returns the decimal mark, or null if it is unclear. Measuring programs write points, so a point is assumed
 * if no number has a comma.
 */
function decimalMark(rows: Line[], columns: CurveColumn[]): DecimalMark | null {
  const numeric = columns
    .filter(({ role }) => role !== 'other' && role !== 'ear')
    .map(({ index, role }) => ({
      cells: rows.map(({ cells }) => cells[index] ?? null),
      isBelow1000: role === 'gain',
    }));
  if (!numeric.some(({ cells }) => cells.some((cell) => /[,，]/.test(cell ?? '')))) return '.';
  const mark = detectDecimalMark(numeric);
  return mark === 'both' ? null : mark;
}

/** Returns a name for a level column that tells it apart from the others in its table. */
function columnLabel({ title, index }: CurveColumn, levelTitles: string[]): string {
  const isUnique = title !== '' && levelTitles.filter((other) => other === title).length === 1;
  if (isUnique) return title;
  if (levelTitles.length === 1) return 'Response';
  return title ? `${title}, column ${index + 1}` : `Column ${index + 1}`;
}

function readSection(
  name: string,
  section: Section,
  separator: string,
  options: CurveOptions,
  warnings: Set<string>,
): Curve[] {
  const allRows = alignedRows(name, section, separator);
  const preamble = section.above.at(-1)?.text ?? '';
  const columnWarnings = new Set<string>();
  const columns = section.header
    ? namedColumns(section.header.titles, allRows, columnWarnings)
    : unnamedColumns(name, allRows, preamble, options, columnWarnings);
  const { rows, column: modelColumn } = rowsOfModel(name, allRows, columns, options);
  if (modelColumn) modelColumn.role = 'other';
  else if (options.model !== undefined) {
    warnings.add(`There is no column of models, so ${quote(options.model)} selects nothing.`);
  }
  for (const warning of columnWarnings) {
    // The column of models is in use, so it must not be reported as skipped.
    const isAboutModelColumn = modelColumn && warning.startsWith(`Column ${quote(modelColumn.title)}`);
    if (!isAboutModelColumn) warnings.add(warning);
  }
  const context = { name, mark: options.decimal ?? decimalMark(rows, columns), warnings };
  const plans = planCurves(columns);
  const earColumn = columns.find(({ role }) => role === 'ear');
  const titles = plans.map(({ gain }) => gain.title);
  const above = section.above.filter((line) => !section.header?.lines.includes(line));
  return groupByEar(name, rows, earColumn).flatMap((group) => {
    if (group.rows.length > LIMITS.responsePoints) throw tooManyPoints(name);
    return plans.map((plan): Curve => {
      const sectionEar = plans.length === 1 ? section.ear : undefined;
      const ear = plan.gain.ear ?? plan.frequency.ear ?? group.ear ?? sectionEar;
      const column = columnLabel(plan.gain, titles);
      const label = ear && !plan.gain.ear ? `${column}, ${ear}` : column;
      const curve = { label, points: readPoints(group.rows, plan, context), ...(ear && { ear }) };
      return asResponse(curve, { fileName: name, title: plan.gain.unit, titles, above }, options, warnings);
    });
  });
}

/** Returns the lines with the frequencies running down a column, and what messages should call the table. */
function readUprightLines(
  source: TableSource,
  encoding?: string,
): { name: string; lines: Line[]; separator: string } {
  const { text } = tableText(source, encoding);
  const asWritten = readLines(source.name, text);
  const transposed = transposeIfWide(asWritten.lines);
  if (transposed === undefined) return { name: source.name, ...asWritten };
  const name = `${source.name} (with its rows and columns exchanged)`;
  return { name, ...readLines(name, transposed) };
}

/** Returns the curves that have two points or more, and warns of the others. Throws a Refusal if none has. */
function requireUsableCurves(name: string, curves: Curve[], warnings: Set<string>): Curve[] {
  const usable = curves.filter(({ points }) => points.length > 1);
  if (!usable.length) {
    const remedy = 'A response needs at least two rows, each with a frequency and a level in dB.';
    throw new Refusal([`${name} holds no curve.`, remedy, ...[...warnings].slice(0, 5)].join(' '));
  }
  for (const { label, points } of curves) {
    if (points.length < 2) warnings.add(`${quote(label)} has fewer than two points, and is skipped.`);
  }
  return usable;
}

/** Returns the columns of thresholds. Throws a Refusal if a number would be left over, as the 5 of "250,25,5" is. */
function requireThresholds(name: string, curves: Curve[]): Curve[] {
  const usable = curves.filter(({ points }) => points.length > 0);
  if (usable.length === 0) throw new Refusal(`${name} needs a row with a frequency and a level in dB SPL.`);
  const extra = usable.flatMap(({ points }) => points).find(({ phaseDeg }) => phaseDeg !== undefined);
  if (!extra) return usable;
  throw new Refusal(
    `${name} has a further number after ${extra.gainDb} at ${extra.frequencyHz} Hz. If the comma is a decimal mark, ` +
      'put a space between the frequency and the level. If the third column is another earphone’s, choose “A second curve”.',
  );
}

/** Returns a warning for each line of text that is not a comment, a header or the sensitivity. */
function describeSkippedLines(textLines: Line[], sections: Section[], sensitivityRow?: number): string[] {
  const headerLines = new Set(sections.flatMap(({ header }) => header?.lines ?? []));
  const skipped = textLines.filter((line) => {
    // A line that is wholly in quotes is a comment in microphone files.
    const isComment = line.isComment || /^"[^"]*"[\s,;]*$/.test(line.text);
    return !isComment && !headerLines.has(line) && line.row !== sensitivityRow;
  });
  return skipped.map(({ row, text }) => `Row ${row} is skipped: ${quote(text.trim())}.`);
}

function limitWarnings(warnings: string[]): string[] {
  const unlisted = warnings.length - MAX_LISTED_WARNINGS;
  if (unlisted <= 0) return warnings;
  return [...warnings.slice(0, MAX_LISTED_WARNINGS), `There are ${unlisted} more warnings.`];
}

/**
 * Reads any table of level against frequency: a measuring program's export, a microphone's file, or typed rows.
 * Returns curves in Hz, dB and degrees, with warnings about what was guessed or skipped. Throws a Refusal if
 * there is no curve or a value is bad. If an option must be chosen, the Refusal lists the choices.
 */
export function readCurves(source: TableSource, options: CurveOptions = {}): CurveFile {
  const { name, lines, separator } = readUprightLines(source, options.encoding);
  const { blocks, below } = readNumericTable(name, lines);
  const sections = toSections(blocks, separator);
  const warnings = new Set<string>();
  const allCurves: Curve[] = [];
  for (const [i, section] of sections.entries()) {
    for (const curve of readSection(name, section, separator, options, warnings)) {
      const needsNumber = sections.length > 1 && !curve.ear;
      allCurves.push(needsNumber ? { ...curve, label: `${curve.label} ${i + 1}` } : curve);
    }
  }
  const curves = options.isThresholds
    ? requireThresholds(name, allCurves)
    : requireUsableCurves(name, allCurves, warnings);

  const textLines = [...blocks.flatMap(({ above }) => above), ...below];
  const sensitivity = findSensitivity(textLines);
  const titles = sections.flatMap(({ header }) => header?.titles ?? []);
  const scale = scaleOf(titles, sensitivity !== null);
  // Every AutoEq file has columns of equalisation, which come after the measurement.
  const inDoubt = isAutoEq(titles) ? [] : curves.filter(({ signInDoubt }) => signInDoubt);
  return {
    curves,
    scale,
    sensitivity: sensitivity && { text: sensitivity.text, valueDb: sensitivity.valueDb },
    warnings: limitWarnings([
      ...inDoubt.map(describeSignDoubt),
      ...curves.flatMap((curve) => plausibilityWarnings(curve, scale)),
      ...warnings,
      ...describeSkippedLines(textLines, sections, sensitivity?.row),
    ]),
  };
}
