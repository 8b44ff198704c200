import { join } from 'node:path';
import { Ajv } from 'ajv';
import { readJson, ROOT } from './project';

export const SCHEMA_FOLDER = join(ROOT, 'assets', 'schemas');

// Each date in the schemas also has a pattern, so the format "date-time" needs no check of its own.
const ajv = new Ajv({ allowUnionTypes: true, formats: { 'date-time': true } });
const VALIDATORS = {
  session: ajv.compile(readJson(join(SCHEMA_FOLDER, 'session.schema.json'))),
  rig: ajv.compile(readJson(join(SCHEMA_FOLDER, 'rig.schema.json'))),
};

/** Returns what the published JSON Schema finds wrong in the content of a session or a rig. */
export function schemaErrors(kind: 'session' | 'rig', content: unknown): string[] {
  const validate = VALIDATORS[kind];
  validate(content);
  const errors = validate.errors ?? [];
  return errors.map(({ instancePath, message }) => `${instancePath} ${message}`);
}
