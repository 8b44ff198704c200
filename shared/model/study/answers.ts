// Reads what a participant has typed into a form. No message repeats it, since it may be private.
import { z } from 'zod';
import { parseTypedNumber } from '../../util/numbers';
import type { Words } from '../listener/listener-words';
import type { Form, FormField } from './study';

export const LONGEST_ANSWER = 2000;
export const CONSENT_ANSWERS = { given: 'yes', refused: 'no' } as const;

/** What was typed or chosen, by the field's name. */
export const typedAnswersSchema = z.record(z.string().max(60), z.string().max(LONGEST_ANSWER));
export type TypedAnswers = z.infer<typeof typedAnswersSchema>;

/** A consent is 1, and a choice is the text of its option. */
export const answerSchema = z.union([z.number(), z.string()]);
export type Answer = z.infer<typeof answerSchema>;

type AnswerWords = Pick<Words, 'answerNeeded' | 'numberNeeded'>;

export function typedFor({ name }: FormField, typed: TypedAnswers): string {
  return Object.hasOwn(typed, name) ? typed[name].trim() : '';
}

/** Returns the limits of a number in signs that need no translation, or an empty text if it has none. */
export function rangeOf({ min, max }: FormField): string {
  if (min !== null && max !== null) return `${min} – ${max}`;
  if (min !== null) return `≥ ${min}`;
  return max === null ? '' : `≤ ${max}`;
}

/** Returns null for an empty text, and undefined for one that the field cannot take. */
export function answerTo(field: FormField, typed: TypedAnswers): Answer | null | undefined {
  const text = typedFor(field, typed);
  if (text === '') return field.optional ? null : undefined;
  switch (field.type) {
    case 'consent':
      return text === CONSENT_ANSWERS.given ? 1 : undefined;
    case 'choice':
      return field.options.find((option) => option.trim() === text);
    case 'text':
      return text;
    case 'number': {
      const number = parseTypedNumber(text);
      const isInRange =
        number !== null && number >= (field.min ?? -Infinity) && number <= (field.max ?? Infinity);
      return isInRange ? number : undefined;
    }
  }
}

/** True if the participant has said no to a consent. The other fields then do not matter. */
export function refusesConsent({ fields }: Form, typed: TypedAnswers): boolean {
  return fields.some(
    (field) => field.type === 'consent' && typedFor(field, typed) === CONSENT_ANSWERS.refused,
  );
}

/** Returns what to tell the participant about an answer that the field cannot take, or null if it can. */
export function answerFault(field: FormField, typed: TypedAnswers, words: AnswerWords): string | null {
  if (answerTo(field, typed) !== undefined) return null;
  const range = rangeOf(field);
  return field.type === 'number' ? words.numberNeeded + (range && ` (${range})`) : words.answerNeeded;
}

/** Says, for the experimenter, what a field takes. */
export function describeExpected(field: FormField): string {
  if (field.type === 'consent') return `${CONSENT_ANSWERS.given} or ${CONSENT_ANSWERS.refused}`;
  if (field.type === 'choice') return field.options.map((option) => `"${option}"`).join(' or ');
  if (field.type === 'text') return 'a text';
  const { min, max } = field;
  if (min !== null && max !== null) return `a number from ${min} to ${max}`;
  return `a number ${rangeOf(field)}`.trim();
}
