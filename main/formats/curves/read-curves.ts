import type { Curve, CurveFile, CurveOptions } from '../../../shared/api/curve-file';
import type { Ear } from '../../../shared/model/stimulus';
import { LIMITS } from '../../../shared/util/limits';
import type { DecimalMark } from '../../../shared/util/numbers';
import { Refusal } from '../../../shared/util/refusal';
import { plural } from '../../../shared/util/units';
import { provenMark, quantityOf, valueOf } from '../tables/quantity';
import { mostCommon, quote, tableText, type TableSource } from '../tables/table';
import { namedColumns, planCurves, unnamedColumns, type CurveColumn } from './curve-columns';
import { asResponse, describeSignDoubt } from './curve-conversions';
import { earOf, findHeader, type Header } from './curve-header';
import { findSensitivity, implausibilities, isAutoEq, scaleOf } from './curve-meaning';
import { readPoints } from './curve-points';
import { isNumber, readLines, readNumericTable, tooManyPoints, type Block, type Line } from './numeric-table';
import { groupByEar, rowsOfModel } from './row-groups';
import { turnedIfWide } from './wide-table';

const LISTED_WARNINGS = 30;

interface Section extends Block {
  header?: Header;
  ear?: Ear;
}

/** A title such as "Right ear". A lone L or R counts only where it is the whole line. */
function earAbove(lines: Line[]): Ear | undefined {
  const titles = lines.map(({ text }) => text).filter((text) => /left|right|^\W*[lr]\W*$/i.test(text));
  return earOf(titles.join(' '));
}

function leadingNumber({ cells }: Line): number {
  const quantity = quantityOf(cells.find(isNumber) ?? null);
  return (quantity && valueOf(quantity, '.')) ?? NaN;
}

/** Text between rows starts another curve where it names an ear or the frequencies start again. */
function toSections(blocks: Block[], separator: string): Section[] {
  const sections: Section[] = [];
  for (const block of blocks) {
    const previous = sections.at(-1);
    const header = findHeader(block, separator);
    const ear = earAbove(block.above.filter((line) => !header?.lines.includes(line)));
    if (previous && (!ear || ear === previous.ear)) {
      const [first, last, next] = [previous.rows[0], previous.rows[previous.rows.length - 1], block.rows[0]];
      const [from, to, then] = [first, last, next].map(leadingNumber);
      const isSameHeader = !header || header.titles.join() === previous.header?.titles.join();
      if (isSameHeader && (to >= from ? then > to : then < to)) {
        for (const row of block.rows) previous.rows.push(row);
        continue;
      }
    }
    sections.push({ ...block, header: header ?? previous?.header, ear });
  }
  return sections;
}

/** A row of another width has lost or gained a cell, and its values would land in the wrong columns. */
function alignedRows(name: string, { rows, header }: Section, separator: string): Line[] {
  const packed = header
    ? rows
    : rows.map((line) => ({ ...line, cells: line.cells.filter((c) => c !== null) }));
  const width = header?.titles.length ?? mostCommon(packed.map(({ cells }) => cells.length)) ?? 0;
  const mayBeShort = header && separator !== ' ';
  const odd = packed.find(({ cells }) => cells.length > width || (cells.length < width && !mayBeShort));
  if (!odd) return packed;
  const count = `${plural(odd.cells.length, 'value')} where ${header ? 'the header has' : 'other rows have'} ${width}`;
  const hint = separator === ',' ? ' Numbers with decimal commas need semicolons or tabs between them.' : '';
  throw new Refusal(
    `${name}, row ${odd.row}: ${quote(odd.text)} has ${count}. Fix or delete the row.${hint}`,
  );
}

/** Measuring programs write points, so a table with no comma in its numbers needs no further proof. */
function decimalMark(rows: Line[], columns: CurveColumn[]): DecimalMark | null {
  const numeric = columns
    .filter(({ role }) => role !== 'other' && role !== 'ear')
    .map(({ index, role }) => ({
      cells: rows.map(({ cells }) => cells[index] ?? null),
      small: role === 'gain',
    }));
  if (!numeric.some(({ cells }) => cells.some((cell) => /[,，]/.test(cell ?? '')))) return '.';
  const mark = provenMark(numeric);
  return mark === 'both' ? null : mark;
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
    if (!modelColumn || !warning.startsWith(`Column ${quote(modelColumn.title)}`)) warnings.add(warning);
  }
  const reading = { name, mark: options.decimal ?? decimalMark(rows, columns), warnings };
  const plans = planCurves(columns);
  const earColumn = columns.find(({ role }) => role === 'ear');
  const titles = plans.map(({ gain }) => gain.title);
  const above = section.above.filter((line) => !section.header?.lines.includes(line));
  return groupByEar(name, rows, earColumn).flatMap((group) => {
    if (group.rows.length > LIMITS.responsePoints) throw tooManyPoints(name);
    return plans.map((plan): Curve => {
      const { title, index } = plan.gain;
      const ear =
        plan.gain.ear ?? plan.frequency.ear ?? group.ear ?? (plans.length === 1 ? section.ear : undefined);
      const hasOwnTitle = title !== '' && plans.filter(({ gain }) => gain.title === title).length === 1;
      const numbered = title ? `${title}, column ${index + 1}` : `Column ${index + 1}`;
      const column = hasOwnTitle ? title : plans.length > 1 ? numbered : 'Response';
      const label = ear && !plan.gain.ear ? `${column}, ${ear}` : column;
      const curve = { label, points: readPoints(group.rows, plan, reading), ...(ear && { ear }) };
      return asResponse(curve, { fileName: name, title: plan.gain.unit, titles, above }, options, warnings);
    });
  });
}

/** Reads any table of frequency against level: a measuring program's export, a microphone's file, or typed rows. */
export function readCurves(source: TableSource, options: CurveOptions = {}): CurveFile {
  const asWritten = readLines(source.name, tableText(source, options.encoding).text);
  const turned = turnedIfWide(asWritten.lines);
  const name = turned === undefined ? source.name : `${source.name} (with its rows and columns exchanged)`;
  const { lines, separator } = turned === undefined ? asWritten : readLines(name, turned);
  const { blocks, below } = readNumericTable(name, lines);
  const sections = toSections(blocks, separator);
  const warnings = new Set<string>();
  const all = sections.flatMap((section, i) =>
    readSection(name, section, separator, options, warnings).map((curve) =>
      sections.length > 1 && !curve.ear ? { ...curve, label: `${curve.label} ${i + 1}` } : curve,
    ),
  );
  const curves = all.filter(({ points }) => points.length > 1);
  if (!curves.length) {
    const remedy = 'A response needs at least two rows, each with a frequency and a level in dB.';
    throw new Refusal([`${name} holds no curve.`, remedy, ...[...warnings].slice(0, 5)].join(' '));
  }
  for (const { label, points } of all) {
    if (points.length < 2) warnings.add(`${quote(label)} has fewer than two points, and is skipped.`);
  }

  const texts = [...blocks.flatMap(({ above }) => above), ...below];
  const found = findSensitivity(texts);
  const headerLines = new Set(sections.flatMap(({ header }) => header?.lines ?? []));
  const skipped = texts.filter(
    (line) => !line.isComment && !headerLines.has(line) && line.row !== found?.row,
  );
  const titles = sections.flatMap(({ header }) => header?.titles ?? []);
  const scale = scaleOf(titles, found !== null);
  // Every AutoEq file has columns of equalisation, which come after the measurement.
  const inDoubt = isAutoEq(titles) ? [] : curves.filter(({ signInDoubt }) => signInDoubt);
  const notes = [
    ...inDoubt.map(describeSignDoubt),
    ...curves.flatMap((curve) => implausibilities(curve, scale)),
    ...warnings,
    // A line that is wholly in quotes is a comment in microphone files.
    ...skipped
      .filter(({ text }) => !/^"[^"]*"[\s,;]*$/.test(text))
      .map(({ row, text }) => `Row ${row} is skipped: ${quote(text.trim())}.`),
  ];
  const unlisted = notes.splice(LISTED_WARNINGS).length;
  if (unlisted) notes.push(`There are ${unlisted} more warnings.`);
  return {
    curves,
    scale,
    sensitivity: found && { text: found.text, valueDb: found.valueDb },
    warnings: notes,
  };
}
