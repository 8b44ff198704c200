// What the window asks about corpora and picks, and about a folder that is to become a corpus.
import { z } from 'zod';
import { designSchema } from '../model/session';
import { LIMITS } from '../util/limits';
import { problemSchema } from '../util/refusal';
import { path, text } from './common';

const labelSchema = z.object({
  name: text,
  /** In rising order. It is cut off after `MOST_VALUES_LISTED`. */
  values: z.array(text),
  valueCount: z.int(),
});
export const MOST_VALUES_LISTED = 200;

/** A corpus or a pick. If its items cannot be found, it has none, and a problem says why. */
const poolViewSchema = z.object({
  name: text,
  /** The numbers of items with and without `where`. */
  count: z.int(),
  totalCount: z.int(),
  /** Those of all the items, with and without `where`. */
  labels: z.array(labelSchema),
  allLabels: z.array(labelSchema),
  firstKey: text.nullable(),
  /** True if the table was not found, and the session's own copy stands in. */
  isCopy: z.boolean(),
  problems: z.array(problemSchema),
  warnings: z.array(problemSchema),
});

const folderScanSchema = z.object({
  name: text,
  /** Each `file` is relative to the folder, with forward slashes. */
  recordings: z.array(
    z.object({ file: text, levelDbFs: z.number(), durationS: z.number(), sampleRateHz: z.number() }),
  ),
  /** A sentence about each file that is left out. */
  skipped: z.array(text),
  /** The tables in the folder that name some of its recordings. */
  tables: z.array(
    z.object({
      file: text,
      headings: z.array(text),
      rows: z.array(z.object({ file: text, cells: z.array(text) })),
      /** The names in it that belong to no usable recording. */
      unmatched: z.array(text),
    }),
  ),
});

const corpusRowSchema = z.object({
  file: path,
  labels: z.array(z.tuple([text, text])).max(LIMITS.listColumns),
});

export const CORPUS_METHODS = {
  /** Describes each corpus and pick of a design. A newer request cancels an older one, which then returns null. */
  'corpus.pools': [z.object({ design: designSchema }), z.array(poolViewSchema).nullable()],
  'corpus.scan': [z.object({ folder: path }), folderScanSchema],
  /** The RMS of a calibration file's louder channel, and its name in the folder if it lies there. */
  'corpus.levelOf': [z.object({ folder: path, path }), z.object({ levelDbFs: z.number(), file: text })],
  /**
   * Writes the table of these recordings, and returns its path. With no `path` it gets a free name in the folder, unless
   * a table with the same content is there.
   */
  'corpus.write': [
    z.object({
      folder: path,
      rows: z.array(corpusRowSchema).min(1).max(LIMITS.stimuli),
      path: path.nullable(),
    }),
    path,
  ],
} as const;

export type PoolView = z.infer<typeof poolViewSchema>;
export type FolderScan = z.infer<typeof folderScanSchema>;
export type ListedRecording = z.infer<typeof corpusRowSchema>;
