import { z } from 'zod';
import { RESERVED_NAMES } from './formula-functions';

/** A name that a formula can use. */
export const variableNameSchema = z
  .string()
  .max(60)
  .regex(/^\p{L}[\p{L}\d_]*$/u, 'must start with a letter, and hold only letters, digits and _')
  .refine((name) => !RESERVED_NAMES.includes(name), 'is the name of a function or a constant');

/** The text is parsed where it is used, so that a half-typed formula can be saved. */
export const formulaSchema = z.preprocess(
  (value) => (typeof value === 'number' ? String(value) : value),
  z.string().max(1000),
);
