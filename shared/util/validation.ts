import { distance } from 'fastest-levenshtein';
import type { z } from 'zod';
import { Refusal } from './refusal';

type Issue = z.core.$ZodIssue;

/** The known word that `word` is probably a slip for. */
export function closestName(word: string, known: Iterable<string>): string | undefined {
  const allowed = word.length < 5 ? 1 : 2;
  return [...known]
    .map((candidate) => ({ candidate, edits: distance(word.toLowerCase(), candidate.toLowerCase()) }))
    .filter(({ edits }) => edits <= allowed)
    .sort((a, b) => a.edits - b.edits)[0]?.candidate;
}

const TYPE_WORDS: Record<string, string> = {
  number: 'a number',
  int: 'a whole number',
  string: 'text in quotes',
  boolean: 'true or false',
  array: 'a list',
  object: 'a group of fields',
};

function quoted(value: unknown): string {
  return (typeof value === 'number' ? String(value) : JSON.stringify(value)).slice(0, 60);
}

/** What is wrong with a value, worded to follow the name of its field. */
export function explainIssue(issue: Issue, value: unknown): string {
  if (value === undefined && issue.code !== 'custom') return 'is missing';
  const oneOf = (values: readonly unknown[]): string =>
    `must be ${values.map(quoted).join(' or ')}, not ${quoted(value)}`;
  switch (issue.code) {
    case 'invalid_type':
      return `must be ${TYPE_WORDS[issue.expected] ?? issue.expected}, not ${quoted(value)}`;
    case 'invalid_value':
      return oneOf(issue.values);
    case 'invalid_union':
      return 'options' in issue && Array.isArray(issue.options)
        ? oneOf(issue.options)
        : `cannot be ${quoted(value)}`;
    case 'too_small':
      if (typeof value !== 'number') {
        return issue.minimum === 1 ? 'must not be empty' : `needs at least ${issue.minimum} entries`;
      }
      return `must be ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}, not ${value}`;
    case 'too_big':
      if (typeof value !== 'number') {
        return `is past the limit of ${issue.maximum} ${typeof value === 'string' ? 'characters' : 'entries'}`;
      }
      return `must be ${issue.inclusive ? 'at most' : 'less than'} ${issue.maximum}, not ${value}`;
    default:
      return issue.message;
  }
}

export function valueAt(root: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce((value, key) => (value as Record<PropertyKey, unknown> | null | undefined)?.[key], root);
}

/** A path for people: list entries go by their name where they have one, and otherwise count from 1. */
export function describePath(root: unknown, path: readonly PropertyKey[]): string {
  const steps = path.map((key, i) => {
    if (typeof key !== 'number') return `${i ? ' › ' : ''}${String(key)}`;
    const name = valueAt(root, [...path.slice(0, i + 1), 'name']);
    return typeof name === 'string' && name ? ` › ${quoted(name)}` : ` ${key + 1}`;
  });
  return steps.join('');
}

export function describeIssue(issue: Issue, root: unknown): string {
  const subject = describePath(root, issue.path) || 'The content';
  if (issue.code === 'unrecognized_keys') {
    return `${subject} has no field ${issue.keys.map(quoted).join(', ')}`;
  }
  return `${subject} ${explainIssue(issue, valueAt(root, issue.path))}`;
}

/** The parsed value, or a refusal worded to stand beside the one field that was just changed. */
export function checked<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw new Refusal(`It ${explainIssue(issue, valueAt(value, issue.path))}.`);
}
