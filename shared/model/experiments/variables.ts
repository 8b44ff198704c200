// The schemas of an experiment's variables, and of the ways in which values reach its stimuli.
import { z } from 'zod';
import { formulaSchema, variableNameSchema } from '../formulas/formula-schemas';
import { nameSchema } from '../stimuli/stimulus';

export const variableSchema = z.strictObject({
  name: variableNameSchema,
  formula: formulaSchema,
  unit: z.string().max(20).default(''),
  per: z.enum(['trial', 'interval']).default('trial'),
});

const fieldAddressSchema = z.strictObject({ stimulus: nameSchema, field: z.string().min(1).max(60) });
const variableAddressSchema = z.strictObject({ variable: variableNameSchema });

/** What a procedure varies: a stimulus's field, or a variable. */
export const addressSchema = z.union([fieldAddressSchema, variableAddressSchema]);
/** Sets a stimulus's field from a formula, on every trial. */
export const formulaSettingSchema = fieldAddressSchema.extend({ formula: formulaSchema });
export const fieldSettingSchema = fieldAddressSchema.extend({
  value: z.union([z.number(), z.string(), z.boolean(), z.array(z.number())]),
});
/** Gives a field or a variable a fixed value in one condition. */
export const settingSchema = z.union([
  fieldSettingSchema,
  variableAddressSchema.extend({ value: z.number() }),
]);

/** The value of each variable in one trial. One that is computed per interval has a number for each interval. */
export const variableValuesSchema = z.record(z.string(), z.union([z.number(), z.array(z.number())]));

export type Variable = z.infer<typeof variableSchema>;
export type FieldAddress = z.infer<typeof fieldAddressSchema>;
export type Address = z.infer<typeof addressSchema>;
export type FormulaSetting = z.infer<typeof formulaSettingSchema>;
export type Setting = z.infer<typeof settingSchema>;
export type VariableValues = z.infer<typeof variableValuesSchema>;

/** Returns a text such as "probe levelDb" or "deltaPct". */
export function describeAddress(address: Address): string {
  return 'variable' in address ? address.variable : `${address.stimulus} ${address.field}`;
}

export function isSameAddress(a: Address, b: Address): boolean {
  if ('variable' in a) return 'variable' in b && a.variable === b.variable;
  return 'stimulus' in b && a.stimulus === b.stimulus && a.field === b.field;
}
