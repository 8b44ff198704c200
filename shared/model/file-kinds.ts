import { z } from 'zod';

export type Fields = Record<string, unknown>;

/** Converts a file's content from one format version to the next. The content is not validated yet. */
export type Migration = (content: Fields) => Fields;

/** One of Sweepbench's own kinds of file. */
export interface FileKind {
  /** What its `format` field says. */
  id: string;
  noun: string;
  /** The first migration leads from version 1 to version 2, and so on. */
  migrations: readonly Migration[];
}

/** The version that sessions, rigs and runs are written in. */
export const FORMAT_VERSION = 3;

/** The field `$schema`, which tells a text editor where the file's JSON Schema is. It is kept, and never read. */
export const schemaLocationSchema = z.string().max(4096).optional();

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** For a version that only added optional fields. */
const unchanged: Migration = (content) => content;

/** Version 1 had no exclusive mode, so its WASAPI rigs were calibrated in shared mode. */
const keepSharedMode: Migration = (rig) => {
  const usesWasapi = isFields(rig.device) && rig.device.hostApi === 'Windows WASAPI';
  return usesWasapi ? { exclusive: false, ...rig } : rig;
};

/** Up to version 2, every sound was corrected before its ramps, and such a run must be rebuilt in that way. */
const keepEarlyCorrection: Migration = (header) => ({ ...header, correction: 'before-ramps' });

export const SESSION_KIND: FileKind = {
  id: 'sweepbench-session',
  noun: 'session',
  migrations: [unchanged, unchanged],
};
export const RIG_KIND: FileKind = {
  id: 'sweepbench-rig',
  noun: 'rig',
  migrations: [keepSharedMode, unchanged],
};
/** This is about a run's header. The copy of the rig in it is migrated as a rig. */
export const RUN_KIND: FileKind = {
  id: 'sweepbench-run',
  noun: 'run',
  migrations: [unchanged, keepEarlyCorrection],
};

/**
 * Brings content of an older version up to date, and leaves its argument as it is. Anything else is
 * returned unchanged, for the schema to validate.
 */
export function migrate(content: unknown, kind: FileKind): unknown {
  if (!isFields(content) || typeof content.version !== 'number') return content;
  let migrated = content;
  for (let version = content.version; kind.migrations[version - 1]; version++) {
    migrated = { ...kind.migrations[version - 1](migrated), version: version + 1 };
  }
  return migrated;
}

/** Makes a schema of the present version accept every older one: in a file, a draft or a request. */
export function withMigrations<T>(kind: FileKind, schema: z.ZodType<T>): z.ZodType<T> {
  return z.preprocess((content) => migrate(content, kind), schema);
}
