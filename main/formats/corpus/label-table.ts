// Reads any table that names recordings, such as a list of transcripts. Its column of files is found by its content.
import { greatest, group, max, range, sum } from 'd3-array';
import type { FolderScan } from '../../../shared/api/corpus';
import { labelKey } from '../../../shared/model/stimuli/pick';
import { baseName } from '../../../shared/util/file-names';
import type { Cell, TableSource } from '../tables/table';
import { readRows, textOf } from './corpus-table';

type LabelTable = FolderScan['tables'][number];

function withoutExtension(file: string): string {
  return labelKey(file)
    .replaceAll('\\', '/')
    .replace(/^\.\//, '')
    .replace(/\.(wav|flac)$/, '');
}

/** Returns a function that finds a recording by its path, or by its name if no other has that. The extension is optional. */
function finderOf(files: readonly string[]): (cell: Cell | undefined) => string | undefined {
  const byPath = new Map(files.map((file) => [withoutExtension(file), file]));
  const byBaseName = group(files, (file) => baseName(withoutExtension(file)));
  const exact = new Map(files.map((file) => [file.normalize('NFC'), file]));
  return (cell) => {
    const wanted = withoutExtension(textOf(cell));
    const alike = byBaseName.get(baseName(wanted));
    return exact.get(textOf(cell)) ?? byPath.get(wanted) ?? (alike?.length === 1 ? alike[0] : undefined);
  };
}

/** Returns null for a table that names none of these files. Throws a Refusal if it cannot be read. */
export function readLabelTable(source: TableSource, files: readonly string[]): LabelTable | null {
  const find = finderOf(files);
  const rows = readRows(source, (cells) => cells.length > 1 && cells.some(find)).map(({ cells }) => cells);
  const width = max(rows, (cells) => cells.length) ?? 0;
  // A label such as a digit can be the name of a file too, so a name with its extension counts for more.
  const scoreOf = (column: number): number =>
    sum(rows, (cells) =>
      find(cells[column]) ? 1 + Number(/\.(wav|flac)$/i.test(textOf(cells[column]))) : 0,
    );
  const fileColumn = greatest(range(width), scoreOf) ?? 0;
  if (scoreOf(fileColumn) === 0) return null;
  const firstIndex = rows.findIndex(
    (cells) => find(cells[fileColumn]) ?? /\.(wav|flac)$/i.test(textOf(cells[fileColumn])),
  );
  const header = rows[firstIndex - 1] ?? [];
  const columns = range(width).filter((column) => column !== fileColumn);
  const listed = rows.slice(firstIndex).map((cells) => ({ cells, file: find(cells[fileColumn]) }));
  return {
    file: source.name,
    headings: columns.map((column) => labelKey(textOf(header[column]))),
    rows: listed.flatMap(({ cells, file }) =>
      file ? { file, cells: columns.map((column) => textOf(cells[column])) } : [],
    ),
    unmatched: listed.flatMap(({ cells, file }) => (file ? [] : textOf(cells[fileColumn]))).filter(Boolean),
  };
}
