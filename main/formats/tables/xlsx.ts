import { strFromU8, strToU8, unzipSync, zipSync, type Unzipped } from 'fflate';
import readXlsxFile from 'read-excel-file/universal';
import { LIMITS } from '../../../shared/util/limits';
import { messageOf, Refusal } from '../../../shared/util/refusal';
import { refuseOversize } from '../../disk/disk';
import {
  cleanCell,
  nonEmptyCells,
  MAX_ROWS,
  tooManyColumns,
  tooManyRows,
  withoutTrailingEmptyCells,
} from './table';
import type { Cell, Row, TableSource } from './table';

export interface Sheet {
  name: string;
  hidden: boolean;
  /** Returns the rows that are not empty. Throws a Refusal if the sheet is damaged or too large. */
  read: () => Promise<Row[]>;
}

const EXCEL_ROWS = 1_048_576;
const CELL = /<((?:\w+:)?)c\b([^<>]*?)(?:\/>|>(.*?)<\/\1c>)/gs;
const UNCALCULATED = '#FORMULA WITHOUT A SAVED RESULT';

function findTags(xml: string, tag: string): string[] {
  return xml.match(new RegExp(`<(?:\\w+:)?${tag}\\s[^<>]*>`, 'g')) ?? [];
}

function attribute(tag: string, name: string): string {
  return new RegExp(`[\\s:]${name}=(["'])(.*?)\\1`).exec(tag)?.[2] ?? '';
}

function unescapeXml(text: string): string {
  const named: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
  return text.replace(/&(#?)(\w+);/g, (all, isCode: string, key: string) =>
    isCode ? String.fromCodePoint(Number(`0${key}`)) : (named[key] ?? all),
  );
}

/** Turns a reference such as "B7" into a row and a column, both counted from 1. */
function parseCellReference(reference: string): { row: number; column: number } {
  const [, letters = '', digits = '0'] = /^([A-Z]+)(\d+)$/.exec(reference) ?? [];
  const column = [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);
  return { row: Number(digits), column };
}

/**
 * Unpacks the XML files, after checking their total size in the archive's index. fflate never unpacks more
 * than the index states.
 */
function unpack({ name, bytes }: TableSource): Unzipped {
  const isXml = (path: string): boolean => /\.(xml|rels)$/.test(path);
  let totalBytes = 0;
  unzipSync(bytes, {
    filter: (entry) => {
      if (isXml(entry.name)) totalBytes += entry.originalSize;
      return false;
    },
  });
  refuseOversize(`${name}, unpacked,`, totalBytes, LIMITS.xlsxUnpackedBytes);
  return unzipSync(bytes, { filter: (entry) => isXml(entry.name) });
}

/**
 * Returns the sheet's XML, made safe for the xlsx library. It checks the limits before the library builds its
 * grid. It also turns errors such as #REF!, and formulas with no saved result, into text. The library would
 * read them as empty cells, which would silently get default values.
 */
function prepareSheet(name: string, xml: string): string {
  if (findTags(xml, 'row').some((tag) => Number(attribute(tag, 'r')) > EXCEL_ROWS)) throw tooManyRows(name);
  const prepared = xml.replace(CELL, (cell, prefix: string, attributes: string, content?: string) => {
    if (!content) return '';
    const reference = attribute(attributes, 'r');
    const { row, column } = parseCellReference(reference);
    if (row > MAX_ROWS) throw tooManyRows(name);
    if (column > LIMITS.listColumns) throw tooManyColumns(name);
    const type = attribute(attributes, 't');
    const value = /<(?:\w+:)?v>([^<]+)/.exec(content)?.[1];
    const uncalculated = value === undefined && type !== 'str' && /<(?:\w+:)?f\b/.test(content);
    if (type !== 'e' && !uncalculated) return cell;
    return `<${prefix}c r="${reference}" t="str"><${prefix}v>${value ?? UNCALCULATED}</${prefix}v></${prefix}c>`;
  });
  // Rows that hold only formatting can run to the end of the sheet.
  return prepared.replace(/<((?:\w+:)?row)\b[^<>]*?(?:\/>|>\s*<\/\1>)/g, '');
}

function toCell(value: unknown): Cell {
  if (value instanceof Date) return value.toJSON()?.replace('T00:00:00.000Z', '') ?? '#DATE';
  return typeof value === 'string' ? cleanCell(value) : (value as Cell);
}

/**
 * Copies the value of a cell that is merged over several rows to each of them. The file stores it only in the
 * first.
 */
function fillMerged(grid: Cell[][], xml: string): void {
  for (const tag of findTags(xml, 'mergeCell')) {
    const [from, to = from] = attribute(tag, 'ref').split(':').map(parseCellReference);
    const value = grid[from.row - 1]?.[from.column - 1] ?? null;
    if (value === null) continue;
    for (const cells of grid.slice(from.row, to.row)) {
      if (nonEmptyCells(cells).length) cells[from.column - 1] ??= value;
    }
  }
}

function damagedFileRefusal(name: string, error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  const message = `${name} cannot be read as an xlsx workbook (${messageOf(error)}). Save it again as xlsx or CSV.`;
  return new Refusal(message, {}, { cause: error });
}

async function readSheet(name: string, files: Unzipped, path: string, sheetNumber: number): Promise<Row[]> {
  try {
    const xml = strFromU8(files[path]);
    // The archive is not compressed, because the library would unpack a large entry in a worker thread.
    const prepared = strToU8(prepareSheet(name, xml));
    const archive = zipSync({ ...files, [path]: prepared }, { level: 0 });
    const [{ data }] = await readXlsxFile(archive.buffer as ArrayBuffer, { sheets: [sheetNumber] } as object);
    const grid = data.map((cells) => cells.map(toCell));
    fillMerged(grid, xml);
    const rows = grid.map((cells, i) => ({ row: i + 1, cells: withoutTrailingEmptyCells(cells) }));
    return rows.filter(({ cells }) => cells.length > 0);
  } catch (error) {
    throw damagedFileRefusal(name, error);
  }
}

/**
 * Lists the worksheets of an xlsx file without parsing them. Throws a Refusal if it is damaged or too large.
 */
export function openWorkbook(source: TableSource): Sheet[] {
  refuseOversize(source.name, source.bytes.length, LIMITS.xlsxUnpackedBytes);
  try {
    const files = unpack(source);
    const [workbook, relations] = ['xl/workbook.xml', 'xl/_rels/workbook.xml.rels'].map((path) => {
      if (!files[path]) throw new Error('it is another kind of archive');
      return strFromU8(files[path]);
    });
    const links = findTags(relations, 'Relationship').filter((tag) =>
      /worksheet$/.test(attribute(tag, 'Type')),
    );
    const targets = new Map(links.map((tag) => [attribute(tag, 'Id'), attribute(tag, 'Target')]));
    return findTags(workbook, 'sheet').flatMap((tag, i) => {
      const target = targets.get(attribute(tag, 'id'));
      if (!target) return [];
      const path = target.startsWith('/') ? target.slice(1) : `xl/${target}`;
      const hidden = /hidden/i.test(attribute(tag, 'state'));
      const name = unescapeXml(attribute(tag, 'name'));
      return [{ name, hidden, read: () => readSheet(source.name, files, path, i + 1) }];
    });
  } catch (error) {
    throw damagedFileRefusal(source.name, error);
  }
}
