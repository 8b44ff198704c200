import { distance } from 'fastest-levenshtein';
import type { z } from 'zod';
import { Refusal } from './refusal';

type Issue = z.core.$ZodIssue;

/** Returns the known word of which `word` is probably a misspelling, or undefined if none is close. */
export function closestName(word: string, known: Iterable<string>): string | undefined {
  const maxEdits = word.length < 5 ? 1 : 2;
  let closest: string | undefined;
  let fewestEdits = Infinity;
  for (const candidate of known) {
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits <= maxEdits && edits < fewestEdits) {
      closest = candidate;
      fewestEdits = edits;
    }
  }
  return closest;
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

/** Returns what is wrong with a value, as words that follow the name of its field. */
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
        return `has more than the limit of ${issue.maximum} ${typeof value === 'string' ? 'characters' : 'entries'}`;
      }
      return `must be ${issue.inclusive ? 'at most' : 'less than'} ${issue.maximum}, not ${value}`;
    case 'invalid_key':
      return `has a name that ${explainIssue(issue.issues[0], issue.path.at(-1))}`;
    default:
      return issue.message;
  }
}

/** Returns the value at a path of keys, or undefined if the path does not exist. */
export function valueAt(root: unknown, path: readonly PropertyKey[]): unknown {
  return path.reduce((value, key) => (value as Record<PropertyKey, unknown> | null | undefined)?.[key], root);
}

/**
 * Returns a readable path. A list entry is shown by its name if it has one, and otherwise by its number from
 * 1.
 */
export function describePath(root: unknown, path: readonly PropertyKey[]): string {
  const steps = path.map((key, i) => {
    if (typeof key !== 'number') return `${i ? ' › ' : ''}${String(key)}`;
    const name = valueAt(root, [...path.slice(0, i + 1), 'name']);
    return typeof name === 'string' && name ? ` › ${quoted(name)}` : ` ${key + 1}`;
  });
  return steps.join('');
}

/** Returns a sentence, with no full stop, that says which value in `root` is wrong and why. */
export function describeIssue(issue: Issue, root: unknown): string {
  const subject = describePath(root, issue.path) || 'The content';
  if (issue.code === 'unrecognized_keys') {
    return `${subject} has no field ${issue.keys.map(quoted).join(', ')}`;
  }
  return `${subject} ${explainIssue(issue, valueAt(root, issue.path))}`;
}

/**
 * Returns the parsed value. Otherwise throws a Refusal, worded to be shown beside the field that was changed.
 */
export function parseOrRefuse<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  throw new Refusal(`It ${explainIssue(issue, valueAt(value, issue.path))}.`);
}
