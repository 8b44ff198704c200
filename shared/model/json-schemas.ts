import { z } from 'zod';
import { FORMAT_VERSION } from './file-kinds';
import { rigShape } from './rigs/rig';
import { sessionShape } from './session';
import { formulaSchema } from './formulas/formula-schemas';

type JsonSchema = z.core.JSONSchema.BaseSchema;

/** So far each format version has only added optional fields, so one schema describes them all. */
const READABLE_VERSIONS = Array.from({ length: FORMAT_VERSION }, (_, index) => index + 1);

function toJsonSchema(shape: z.ZodObject, title: string): JsonSchema {
  const anyVersion = shape.extend({ version: z.literal(READABLE_VERSIONS) }).meta({ title });
  return z.toJSONSchema(anyVersion, {
    // Editors support this draft more widely than the later ones.
    target: 'draft-7',
    // A file may leave out the fields that have defaults.
    io: 'input',
    override({ zodSchema, jsonSchema }) {
      // A formula may be given as a number, which is turned into text before Zod sees it.
      if (zodSchema === formulaSchema) jsonSchema.type = ['string', 'number'];
    },
  });
}

/**
 * Returns the JSON Schemas of the session and rig files, by their file names in assets/schemas. They leave out
 * the rules that compare fields, such as that two stimuli cannot share a name.
 */
export function makeJsonSchemas(): Record<string, JsonSchema> {
  return {
    'session.schema.json': toJsonSchema(sessionShape, 'Sweepbench session'),
    'rig.schema.json': toJsonSchema(rigShape, 'Sweepbench rig'),
  };
}
