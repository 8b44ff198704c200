// The libraries that read whole workbooks either drop the number formats, or build a grid of every formatted cell
// before any limit can be checked. So the parts are read with an XML parser, and numfmt interprets the formats.
import { unzipSync, type Unzipped } from 'fflate';
import { getFormatFromId } from 'numfmt';
import { lazy } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import { messageOf, Refusal } from '../../../shared/util/refusal';
import { refuseOversize } from '../../disk/disk';
import type { TableSource } from './table';
import { isTextPart, readSheet, type SheetContent, type SheetContext } from './xlsx-sheet';
import { elementsNamed, isTrue, visitXml } from './xml';

export interface Sheet {
  name: string;
  hidden: boolean;
  /** Throws a Refusal if the sheet is damaged or too large. */
  read: () => SheetContent;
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

function sharedStringsOf(xml: Uint8Array | undefined): string[] {
  const strings: string[] = [];
  if (!xml) return strings;
  visitXml(xml, {
    open(name) {
      if (name === 'si') strings.push('');
    },
    close(name, text, parents) {
      if (isTextPart(name, parents)) strings[strings.length - 1] += text;
    },
  });
  return strings;
}

/** Returns the number format of each style. A workbook spells out only the formats that are not built in. */
function patternsOf(xml: Uint8Array | undefined): string[] {
  const own = new Map(
    elementsNamed(xml, 'numFmts', 'numFmt').map((each) => [each.numFmtId, each.formatCode]),
  );
  const ids = elementsNamed(xml, 'cellXfs', 'xf').map(({ numFmtId = '0' }) => numFmtId);
  return ids.map((id) => own.get(id) || getFormatFromId(Number(id)) || 'General');
}

/** Runs `read`, and turns any error that is no Refusal into one which says that the workbook is damaged. */
function refusingDamage<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const message = `${name} cannot be read as an xlsx workbook (${messageOf(error)}). Save it again as xlsx or CSV.`;
    throw new Refusal(message, {}, { cause: error });
  }
}

function listSheets(source: TableSource): Sheet[] {
  const files: Partial<Unzipped> = unpack(source);
  const workbook = files['xl/workbook.xml'];
  const relations = elementsNamed(files['xl/_rels/workbook.xml.rels'], 'Relationships', 'Relationship');
  if (!workbook || relations.length === 0) throw new Error('it is another kind of archive');
  const ofType = (type: string): typeof relations =>
    relations.filter(({ Type }) => Type?.endsWith(`/${type}`));
  const partAt = (target = ''): Uint8Array | undefined =>
    files[target.startsWith('/') ? target.slice(1) : `xl/${target}`];
  const context = lazy((): SheetContext => ({
    fileName: source.name,
    sharedStrings: sharedStringsOf(partAt(ofType('sharedStrings').at(0)?.Target ?? 'sharedStrings.xml')),
    patterns: patternsOf(partAt(ofType('styles').at(0)?.Target ?? 'styles.xml')),
    isUncalculated: isTrue(elementsNamed(workbook, 'workbook', 'calcPr').at(0)?.fullCalcOnLoad),
  }));
  const targets = new Map(ofType('worksheet').map(({ Id, Target }) => [Id, Target]));
  const readPart = (target: string | undefined): SheetContent => {
    const xml = partAt(target);
    if (!xml) throw new Error('a sheet is missing');
    return readSheet(xml, context());
  };
  const worksheets = elementsNamed(workbook, 'sheets', 'sheet').filter(({ id }) => targets.has(id));
  return worksheets.map(({ id, name = '', state = '' }) => ({
    name,
    hidden: /hidden/i.test(state),
    read: () => refusingDamage(source.name, () => readPart(targets.get(id))),
  }));
}

/** Lists the worksheets of an xlsx file without parsing them. Throws a Refusal if it is damaged or too large. */
export function openWorkbook(source: TableSource): Sheet[] {
  refuseOversize(source.name, source.bytes.length, LIMITS.xlsxUnpackedBytes);
  return refusingDamage(source.name, () => listSheets(source));
}
