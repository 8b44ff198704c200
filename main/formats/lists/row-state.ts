// What is known of one row of a list while it is read, and afterwards.
import type { ListProblem } from '../../../shared/api/list-import';
import type { Kind, Stimulus } from '../../../shared/model/stimuli/stimulus';
import type { DecimalMark } from '../../../shared/util/numbers';
import type { Cell, Row } from '../tables/table';
import type { Column } from './columns';
import type { Draft } from './draft';

/** What all the rows of a list share while they are read. */
export interface RowContext {
  columns: Column[];
  /** The decimal mark of each column. */
  marks: (DecimalMark | null)[];
  /** Each fill value, with the fields that it sets. */
  fills: Draft[];
  makeName: (kind: Kind) => string;
  /** The seeds that are in use. Each seed that a row is given is added. */
  takenSeeds: Set<number>;
  /** The spectra that the list names. Null for an exported list, whose rows spell out unused values. */
  statedSpectra: ReadonlySet<unknown> | null;
}

/** The result of reading one row. `stimulus` is set only if there are no problems. */
export interface RowReading {
  stimulus?: Stimulus;
  kind?: Kind;
  /** The fields that the row could have given, and did not. */
  lacks: Set<string>;
  /** Returns a field's value, whether it was given or is a default. */
  valueOf(field: string): unknown;
  /** The fill values that it used. */
  usedFills: Draft[];
  /** The cells as the preview shows them. */
  shown: Cell[];
  problems: ListProblem[];
  notes: string[];
  defaults: [field: string, value: string][];
}

export interface RowFields {
  draft: Draft;
  /** The column that each value came from. */
  origins: Map<string, Column>;
  /** The cells that could not be read, or that contradict another. */
  failures: { from: Column; message: string; option?: 'decimal' }[];
}

/** A row while it is read. The steps of `readRow` change `draft`, `origins` and `result`. */
export interface RowState extends RowFields {
  source: Row;
  context: RowContext;
  result: RowReading;
}

/** Adds a problem to the row, at this column if there is one. */
export function addProblem(
  { source, result }: Pick<RowState, 'source' | 'result'>,
  column: Column | undefined,
  message: string,
  details?: Partial<ListProblem>,
): void {
  result.problems.push({ row: source.row, column: column?.title ?? null, message, ...details });
}
