// The schema of a pick, which stands for one item of a pool, and of what a trial logs of it.
import { z } from 'zod';
import { LIMITS } from '../../util/limits';
import { labels, levelDb, nameSchema } from './value-schemas';

export const labelNameSchema = z.string().trim().min(1, 'must not be empty').max(50);
const labelValue = z.union([z.string().max(10_000), z.number()]);

export const pickSchema = z.strictObject({
  name: nameSchema,
  kind: z.literal('pick'),
  /** The pool is either a corpus or a list of stimuli. */
  corpus: nameSchema.nullable().default(null),
  stimuli: z.array(nameSchema).max(LIMITS.stimuli).default([]),
  /** Keeps the items that have this value, or one of these values, in each label. */
  where: z
    .record(labelNameSchema, z.union([labelValue, z.array(labelValue).max(LIMITS.stimuli)]))
    .refine(
      (where) => Object.keys(where).length <= LIMITS.pickRules,
      `has more than the limit of ${LIMITS.pickRules} labels`,
    )
    .default({}),
  draw: z.enum(['shuffled', 'random', 'in-order']).default('shuffled'),
  unlike: z
    .array(z.strictObject({ pick: nameSchema, by: z.array(labelNameSchema).min(1).max(LIMITS.pickRules) }))
    .max(LIMITS.pickRules)
    .default([]),
  per: z.enum(['trial', 'interval']).default('trial'),
  /** Null keeps the level of the pool. */
  levelDb: levelDb.nullable().default(null),
  labels,
});

/** The file or stimulus of each pick that sounded. One that is drawn per interval has null where it did not. */
export const drawnItemsSchema = z.record(z.string(), z.union([z.string(), z.array(z.string().nullable())]));
export type DrawnItems = z.infer<typeof drawnItemsSchema>;

const WHERE_PREFIX = 'where.';

export function whereField(label: string): string {
  return WHERE_PREFIX + label;
}

/** Returns the label that a field such as `where.list` stands for, or undefined for any other field. */
export function labelInField(field: string): string | undefined {
  return field.startsWith(WHERE_PREFIX) ? field.slice(WHERE_PREFIX.length) : undefined;
}

/** Returns the form in which the names of labels are compared, since a heading may be typed in any case. */
export function labelKey(name: string): string {
  return name.normalize('NFC').trim().toLowerCase();
}

/** Returns the item of a pick in one interval, counted from 0, or undefined if it did not sound there. */
export function itemIn(items: DrawnItems | undefined, name: string, interval = 0): string | undefined {
  const logged = items && Object.hasOwn(items, name) ? items[name] : undefined;
  return (Array.isArray(logged) ? logged[interval] : logged) ?? undefined;
}
