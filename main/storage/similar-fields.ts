// Finds the field that a misspelt one was meant to be, among those that are allowed in its place.
import type { z } from 'zod';
import { closestName, valueAt } from '../../shared/util/validation';

type Schema = z.core.JSONSchema.JSONSchema;

function asSchema(value: unknown): Schema[] {
  return typeof value === 'object' && value !== null ? [value as Schema] : [];
}

/** Returns the alternatives of a union that fit the value's `kind` or `procedure`. */
function fittingOptions(schema: Schema, value: unknown): Schema[] {
  const options = schema.oneOf ?? schema.anyOf;
  if (!options) return [schema];
  const fits = ({ properties = {} }: Schema): boolean =>
    Object.entries(properties).every(([field, type]) => {
      const fixed = asSchema(type).at(0)?.const;
      return fixed === undefined || fixed === valueAt(value, [field]);
    });
  return options.flatMap((option) => fittingOptions(option, value)).filter(fits);
}

/** Returns the fields that the object at a path in the data may have. */
export function fieldsAt(root: Schema, data: unknown, path: readonly PropertyKey[]): string[] {
  let schemas = fittingOptions(root, data);
  for (const [depth, key] of path.entries()) {
    const value = valueAt(data, path.slice(0, depth + 1));
    const inner = schemas.flatMap(({ items, properties }) =>
      asSchema(typeof key === 'number' ? items : properties?.[String(key)]),
    );
    schemas = inner.flatMap((schema) => fittingOptions(schema, value));
  }
  return schemas.flatMap(({ properties = {} }) => Object.keys(properties));
}

/** Returns the field that is spelt almost the same, or else those that hold the word, as `smallStep` holds "steps". */
export function similarFields(word: string, fields: readonly string[]): string[] {
  const others = fields.filter((field) => field !== word);
  const closest = closestName(word, others);
  if (closest !== undefined) return [closest];
  const stem = word.toLowerCase().replace(/s$/, '');
  return stem.length < 4 ? [] : others.filter((field) => field.toLowerCase().includes(stem)).slice(0, 2);
}
