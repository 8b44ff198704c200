import { z } from 'zod';
import { FIELDS } from '../model/stimuli/fields';
import { stimuliSchema, type Kind } from '../model/stimuli/stimulus';
import { DECIMAL_MARKS } from '../util/numbers';

/** Other ways to give a noise's band. No header names one by itself, since tone lists use such words as labels. */
export const BAND_FIELDS: Record<string, string> = {
  centreHz: 'Centre of a noise band',
  bandwidthHz: 'Width of a noise band',
  bandwidthOctaves: 'Width of a noise band, in octaves',
};

const COMPONENT_FIELDS = ['from', 'to', 'parameters', 'formulas', 'table'];
const PICK_FIELDS = ['corpus', 'stimuli', 'where', 'draw', 'unlike', 'per'];
/** Only these columns hold these fields, since lists have always kept columns such as "from" and "steps" as labels. */
export const JSON_COLUMNS: Record<string, { kind: Kind; fields: string[]; example: string } | undefined> = {
  componentsJson: {
    kind: 'components',
    fields: COMPONENT_FIELDS,
    example: '{"to":10,"formulas":{"frequencyHz":"200*n"}}',
  },
  processingJson: {
    kind: 'processed',
    fields: ['input', 'steps'],
    example: '{"input":"noise","steps":[{"type":"reverse"}]}',
  },
  pickJson: { kind: 'pick', fields: PICK_FIELDS, example: '{"corpus":"digits","where":{"talker":"f1"}}' },
};
const OWN_COLUMNS = Object.entries(FIELDS).filter(
  ([field]) => !COMPONENT_FIELDS.includes(field) && !PICK_FIELDS.includes(field),
);

/** Every field that a column can be mapped to, with its label. */
export const LIST_FIELDS: Record<string, string> = {
  name: 'Name',
  kind: 'Kind',
  ...Object.fromEntries(OWN_COLUMNS.map(([field, { label }]) => [field, label])),
  lowHarmonic: 'Lowest harmonic number',
  highHarmonic: 'Highest harmonic number',
  harmonics: 'Harmonic numbers, as 2-40',
  ...BAND_FIELDS,
  delayTable: 'Delay table',
  componentsJson: 'Components, as JSON',
  processingJson: 'Input and steps, as JSON',
  pickJson: 'Pool and rules of a pick, as JSON',
  parts: 'Parts of a mix',
};

const cellSchema = z.union([z.string(), z.number(), z.boolean(), z.null()]);

export const listOptionsSchema = z.strictObject({
  /** A sheet's name, or its number from 1. */
  sheet: z.union([z.string(), z.int().min(1)]).optional(),
  encoding: z.string().optional(),
  /** Decides how to read numbers such as 1,600. It does not affect a number with only one meaning. */
  decimal: z.enum(DECIMAL_MARKS).optional(),
  /** From a header, or "#3" for the third column, to a field, "FIELD:UNIT" (durationMs:s), "label" or "ignore". */
  mapping: z.record(z.string(), z.string()).optional(),
  /** Values for fields that a row lacks. Text is read as a cell would be, so "-30 dBFS" works. */
  fill: z.record(z.string(), cellSchema).optional(),
  /** The seeds of the noises that the list will join. A noise whose row gives no seed gets none of these. */
  takenSeeds: z.array(z.int()).optional(),
});

export const listColumnSchema = z.object({
  /** Addresses this column in `mapping`. */
  key: z.string(),
  header: z.string(),
  /** A field, "label" or "ignore". */
  readAs: z.string(),
  /** The unit that the header or the mapping gives. */
  unit: z.string().nullable(),
  /** Open until `mapping` names the column. `suggestion` and each of `answers` is a value for `mapping`. */
  question: z
    .object({ message: z.string(), suggestion: z.string(), answers: z.array(z.string()) })
    .nullable(),
});

export const listProblemSchema = z.object({
  /** As a spreadsheet numbers it; null for the whole list. */
  row: z.int().nullable(),
  column: z.string().nullable(),
  message: z.string(),
  /** The option that solves it, if there is one. */
  option: z.enum(['sheet', 'encoding', 'decimal', 'mapping', 'fill']).optional(),
  /** The field to fill, if `option` is "fill". */
  field: z.string().optional(),
});

export const listPreviewSchema = z.object({
  sheets: z.array(z.string()),
  readAs: z.object({
    format: z.enum(['text', 'xlsx']),
    sheet: z.string().nullable(),
    encoding: z.string().nullable(),
    delimiter: z.string().nullable(),
    decimal: z.enum(DECIMAL_MARKS).nullable(),
    headerRow: z.int().nullable(),
  }),
  columns: z.array(listColumnSchema),
  /** The first rows, one cell for each column. A field's numbers are in the field's own unit. */
  rows: z.array(z.object({ row: z.int(), cells: z.array(cellSchema) })),
  rowCount: z.int(),
  /** The rows that could be read. */
  stimuli: stimuliSchema,
  /** What the list did not say, and in how many rows. */
  defaults: z.array(z.object({ field: z.string(), value: z.string(), rows: z.int() })),
  /** What was skipped or assumed. These do not stop an import. */
  notes: z.array(z.string()),
  /** Open questions are among them: the list may be imported only when this is empty. */
  problems: z.array(listProblemSchema),
  /** The stimuli that were read but cannot be made, by their index. It is given if a sample rate was. */
  unusable: z.array(z.object({ index: z.int(), message: z.string() })).optional(),
});

export type ListOptions = z.infer<typeof listOptionsSchema>;
export type ListColumn = z.infer<typeof listColumnSchema>;
export type ListProblem = z.infer<typeof listProblemSchema>;
export type ListPreview = z.infer<typeof listPreviewSchema>;

/** Returns the message, after its row and column if it has them. */
export function describeListProblem({ row, column, message }: ListProblem): string {
  const place = [row === null ? '' : `row ${row}`, column === null ? '' : `column "${column}"`];
  const where = place.filter(Boolean).join(', ');
  return where ? `${where[0].toUpperCase()}${where.slice(1)}: ${message}` : message;
}
