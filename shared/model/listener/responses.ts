// The kinds of response that a listener can give.
import { z } from 'zod';
import { LIMITS } from '../../util/limits';
import { roundOffFloatError } from '../../util/units';

const buttonSchema = z.object({
  /** The response that it gives, from 1. */
  answer: z.int(),
  label: z.string(),
  /** KeyboardEvent codes, and "Gamepad" with a button's number. */
  keys: z.array(z.string()),
});
export const buttonsSchema = z.array(buttonSchema);

/** What a listener responds with. Each kind has one component in the listener's window. */
export const responseFormSchema = z.discriminatedUnion('kind', [
  /** If `choosesInterval` is set, light n is also the button of answer n, and a light with no button is a cue. */
  z.object({ kind: z.literal('choice'), buttons: buttonsSchema, choosesInterval: z.boolean() }),
  /** A slider, with the labels spread evenly along it. */
  z.object({
    kind: z.literal('scale'),
    min: z.number(),
    max: z.number(),
    step: z.number(),
    labels: z.array(z.string()),
  }),
  /** One of the options for each entry of the answer. The options never depend on what was drawn. */
  z.object({ kind: z.literal('sequence'), options: z.array(z.array(z.string())) }),
  /** A text for each entry. */
  z.object({ kind: z.literal('typed'), entries: z.int(), isOneWordEach: z.boolean().optional() }),
  /** The listener answers aloud, and the experimenter gives the words that were right. */
  z.object({ kind: z.literal('spoken'), entries: z.int() }),
]);

export const LONGEST_RESPONSE_TEXT = 10_000;
export const responseTextsSchema = z.array(z.string().max(LONGEST_RESPONSE_TEXT)).max(LIMITS.pickRules);
/** The number of a choice, a number on a scale, or a text for each entry of an answer in several parts. */
export const responseSchema = z.union([z.number(), responseTextsSchema]);
/** How many parts of a response were right. */
export const scoreSchema = z.strictObject({ right: z.int().min(0), of: z.int().min(1) });

export type AnswerButton = z.infer<typeof buttonSchema>;
export type ResponseForm = z.infer<typeof responseFormSchema>;
export type ChoiceForm = Extract<ResponseForm, { kind: 'choice' }>;
export type ScaleForm = Extract<ResponseForm, { kind: 'scale' }>;
export type SequenceForm = Extract<ResponseForm, { kind: 'sequence' }>;
export type TypedForm = Extract<ResponseForm, { kind: 'typed' }>;
export type Score = z.infer<typeof scoreSchema>;
export type ListenerResponse = z.infer<typeof responseSchema>;

/** Returns a row of buttons with these labels. They answer to the digits, and to the gamepad's buttons in order. */
export function choiceOf(labels: readonly string[]): ChoiceForm {
  return {
    kind: 'choice',
    buttons: labels.map((label, i) => ({ answer: i + 1, label, keys: [] })),
    choosesInterval: false,
  };
}

/** Returns a choice among this many intervals, without the cues. */
export function choiceOfInterval(count: number, cues: readonly number[] = []): ChoiceForm {
  const { buttons } = choiceOf(Array.from({ length: count }, (_, i) => String(i + 1)));
  return {
    kind: 'choice',
    buttons: buttons.filter(({ answer }) => !cues.includes(answer)),
    choosesInterval: true,
  };
}

export function buttonsOf(form: ResponseForm): AnswerButton[] {
  return form.kind === 'choice' ? form.buttons : [];
}

export function stepCountOf({ min, max, step }: ScaleForm): number {
  return Math.round((max - min) / step);
}

/** Returns the value this many steps above the scale's minimum, held within the scale. */
export function responseAtStep({ min, max, step }: ScaleForm, stepCount: number): number {
  const exact = min + stepCount * step;
  const rounded = Math.abs(exact) < step * 1e-9 ? 0 : roundOffFloatError(exact);
  return Math.min(max, Math.max(min, rounded));
}

/** True if a value lies a whole number of steps above the scale's minimum. */
export function isOnStep({ min, step }: ScaleForm, value: number): boolean {
  const stepCount = (value - min) / step;
  return Math.abs(stepCount - Math.round(stepCount)) < 1e-6;
}

/** Returns the lowest and the highest response that a form can give. */
export function rangeOf(form: ResponseForm): [number, number] {
  if (form.kind === 'scale') return [form.min, form.max];
  const buttons = buttonsOf(form);
  return [buttons.at(0)?.answer ?? 1, buttons.at(-1)?.answer ?? 1];
}

/** True if the form can give this response. */
export function canGive(form: ResponseForm, response: ListenerResponse): boolean {
  if (form.kind === 'choice') return form.buttons.some(({ answer }) => answer === response);
  if (form.kind === 'scale') {
    return (
      !Array.isArray(response) && response >= form.min && response <= form.max && isOnStep(form, response)
    );
  }
  if (!Array.isArray(response)) return false;
  if (form.kind !== 'sequence') return response.length === form.entries;
  return (
    response.length === form.options.length && response.every((text, i) => form.options[i].includes(text))
  );
}

/** Says in words which numbers a choice or a scale can give. */
export function describeResponses(form: ResponseForm): string {
  if (form.kind === 'scale') return `responses from ${form.min} to ${form.max}, in steps of ${form.step}`;
  return `the responses ${buttonsOf(form)
    .map(({ answer }) => answer)
    .join(', ')}`;
}
