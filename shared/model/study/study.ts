// A study says what each participant does, and in which order.
import { z } from 'zod';
import { LIMITS } from '../../util/limits';
import { variableNameSchema } from '../formulas/formula-schemas';
import { idSchema, indexOfRepeatedId, refuseDuplicateNames, withIds } from '../identity';
import { ownWordsSchema } from '../listener/listener-words';
import { nameSchema } from '../stimuli/value-schemas';

const FIELD_TYPES = ['consent', 'number', 'choice', 'text'] as const;
export const STEP_ORDERS = ['fixed', 'shuffled', 'balanced'] as const;
const longText = z.string().max(20_000);

function namedList<T extends z.ZodType<{ id?: string; name: string }>>(
  item: T,
  most: number,
): z.ZodDefault<z.ZodArray<T>> {
  return z
    .array(item)
    .max(most)
    .superRefine(refuseDuplicateNames)
    .overwrite((items) => withIds(items))
    .refine((items) => indexOfRepeatedId(items) < 0, 'has one id twice. Remove it from the copy')
    .default([]);
}

export const formFieldSchema = z.strictObject({
  id: idSchema,
  /** Its name in formulas and tables. */
  name: variableNameSchema,
  /** What the participant reads. Without it, that is the name. */
  label: z.string().max(2000).default(''),
  type: z.enum(FIELD_TYPES),
  min: z.number().nullable().default(null),
  max: z.number().nullable().default(null),
  options: z.array(z.string().max(200)).max(LIMITS.answers).default([]),
  optional: z.boolean().default(false),
  private: z.boolean().default(false),
});

export const formSchema = z.strictObject({
  id: idSchema,
  name: nameSchema,
  text: longText.default(''),
  fields: namedList(formFieldSchema, LIMITS.formFields),
});

export type SingleStep = { form: string } | { experiment: string } | { text: string };
export interface StepGroup {
  order: (typeof STEP_ORDERS)[number];
  steps: StudyStep[];
}
export type StudyStep = SingleStep | StepGroup;

function isOneKindOfStep({ order, steps, ...single }: Record<string, unknown>): boolean {
  const count = Object.keys(single).length;
  return steps === undefined ? count === 1 && order === undefined : count === 0;
}

/** One schema for all four kinds of step gives clearer messages than a union would. */
function stepsSchema(depth: number): z.ZodType<StudyStep[]> {
  const tooDeep = `lie in more than ${LIMITS.groupDepth} groups`;
  const step = z
    .strictObject({
      form: nameSchema.optional(),
      experiment: nameSchema.optional(),
      text: longText.optional(),
      order: z.enum(STEP_ORDERS).optional(),
      steps: (depth < LIMITS.groupDepth
        ? stepsSchema(depth + 1)
        : z.unknown().refine(() => false, tooDeep)
      ).optional(),
    })
    .refine(isOneKindOfStep, 'must have exactly one of "form", "experiment", "text" and "steps"')
    .overwrite((each) => (each.steps ? { order: 'fixed' as const, ...each } : each));
  return z.array(step).max(LIMITS.studySteps) as z.ZodType<StudyStep[]>;
}

const visitSchema = z.strictObject({ id: idSchema, name: nameSchema, steps: stepsSchema(0).default([]) });

export const studySchema = z.strictObject({
  forms: namedList(formSchema, LIMITS.forms),
  visits: namedList(visitSchema, LIMITS.visits),
  /** The listener's words in every step. An experiment's own words come before them. */
  words: ownWordsSchema.default({}),
  /** It decides the order of shuffled groups. */
  seed: z.int().min(0).max(0xffffffff).default(1),
  /** Hides all editing in the window. */
  locked: z.boolean().default(false),
});

export type FormField = z.infer<typeof formFieldSchema>;
export type Form = z.infer<typeof formSchema>;
export type Visit = z.infer<typeof visitSchema>;
export type Study = z.infer<typeof studySchema>;

export function isGroup(step: StudyStep): step is StepGroup {
  return 'steps' in step;
}

/** Returns the steps that are no groups, as they are listed. */
export function singleSteps(steps: readonly StudyStep[]): SingleStep[] {
  return steps.flatMap((step) => (isGroup(step) ? singleSteps(step.steps) : step));
}

/** Returns the names of the experiments that a study runs, each once. */
export function experimentNamesOf({ visits }: Study): string[] {
  const steps = visits.flatMap((visit) => singleSteps(visit.steps));
  return [...new Set(steps.flatMap((step) => ('experiment' in step ? step.experiment : [])))];
}

/** Returns the field that has this name in any form, with its form. */
export function findField(study: Study | undefined, name: string): { form: Form; field: FormField } | null {
  for (const form of study?.forms ?? []) {
    const field = form.fields.find((each) => each.name === name);
    if (field) return { form, field };
  }
  return null;
}
