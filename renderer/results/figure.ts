import type { Request } from '../../shared/api/contract';
import type { PlotSpec } from '../plots/spec';

export type Rows = Request<'export.table'>['rows'];

/** A plot of results, with all that is needed to save it. */
export interface Figure {
  spec: PlotSpec;
  /** The plotted numbers, for CSV. The first row is the header. */
  rows: Rows;
  /** The suggested name of its files, without the extension. */
  fileName: string;
  /** The size of the plot in the saved picture. */
  printPx: { width: number; height: number };
  /** Sentences that are shown below the plot and in its saved picture, such as what it leaves out. */
  notes: string[];
}
