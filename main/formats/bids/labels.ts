// BIDS labels hold letters and digits only, and must differ in more than case.
import { createHash } from 'node:crypto';
import { idOf, type Identified } from '../../../shared/model/identity';

const MAX_LABEL_LENGTH = 40;
/**
 * A dash before a number or at the end of a word, as in "C=-1" and "Schroeder-", but not one between words.
 */
const MINUS_SIGN =
  /−|(?<![\p{L}\p{N}])[-–](?=\.?\d)|(?<=[\p{L}\p{N}(=])[-–](?![\p{L}\p{N}])|(?<![\p{L}\p{N}])[-–](?=\p{L}|$)/gu;

function lettersAndDigits(name: string): string {
  return name
    .normalize('NFKD')
    .replace(/[^A-Za-z0-9]/g, '')
    .slice(0, MAX_LABEL_LENGTH);
}

function hashOf(name: string): string {
  return createHash('sha256').update(name).digest('hex').slice(0, 6);
}

/** Spells out signs and decimal points, which are often the only difference between two experiment names. */
function preferredTaskLabel(name: string): string {
  const spelt = name
    .replaceAll('+', 'plus')
    .replace(MINUS_SIGN, 'minus')
    .replace(/(?<=\d)\.(?=\d)/g, 'p');
  const label = lettersAndDigits(spelt);
  const losesLetters = /(?![A-Za-z])\p{L}/u.test(name.normalize('NFKD'));
  return label === '' || losesLetters ? `${label}x${hashOf(name)}` : label;
}

/**
 * Returns a label for each of a session's experiments, by its id. It depends on the names alone, and not on what was
 * run. `known` holds the labels that a data set already uses, by id, and these are kept.
 */
export function taskLabels(
  experiments: readonly Identified[],
  known: ReadonlyMap<string, string>,
): Map<string, string> {
  const labels = new Map(known);
  const taken = new Set([...known.values()].map((label) => label.toLowerCase()));
  const unknown = new Map(
    experiments.filter((each) => !known.has(idOf(each))).map((each) => [idOf(each), each.name]),
  );
  const wanted = [...unknown].map(([id, name]) => ({ id, name, label: preferredTaskLabel(name) }));
  for (const { id, name, label } of wanted) {
    const conflicts = wanted.filter(
      (other) => other.id !== id && other.label.toLowerCase() === label.toLowerCase(),
    );
    // If several names lead to one label, a name that is already that label keeps it.
    const hasPriority = name === label && conflicts.every((other) => other.name !== other.label);
    const isFree = !taken.has(label.toLowerCase()) && (conflicts.length === 0 || hasPriority);
    labels.set(id, isFree ? label : `${label}x${hashOf(id)}`);
  }
  return labels;
}

/**
 * Returns a label for each participant, and never gives two the same. `known` holds the labels that
 * Sweepbench has given in a data set, by participant, and `existing` all of that data set's labels.
 * A participant whose ID is exactly an existing label, with or without "sub-", is that person.
 */
export function subjectLabels(
  ids: readonly string[],
  known: ReadonlyMap<string, string>,
  existing: readonly string[],
): Map<string, string> {
  const labels = new Map(known);
  const given = new Set([...known.values()].map((label) => label.toLowerCase()));
  const taken = new Set([...given, ...existing.map((label) => label.toLowerCase())]);
  const withoutPrefix = (id: string): string => id.replace(/^sub[-_](?=.)/i, '');
  const isExact = (id: string): boolean => lettersAndDigits(withoutPrefix(id)) === withoutPrefix(id);
  const newIds = [...new Set(ids)].filter((id) => !known.has(id));
  // IDs that are valid labels go first, so that they keep their spelling.
  const exactIds = newIds.filter(isExact);
  const otherIds = newIds.filter((id) => !isExact(id));
  for (const id of [...exactIds, ...otherIds]) {
    const wanted = lettersAndDigits(withoutPrefix(id)) || 'x';
    const isSamePerson = isExact(id) && existing.includes(wanted) && !given.has(wanted.toLowerCase());
    let label = wanted;
    for (let copy = 2; !isSamePerson && taken.has(label.toLowerCase()); copy++) label = `${wanted}x${copy}`;
    labels.set(id, label);
    given.add(label.toLowerCase());
    taken.add(label.toLowerCase());
  }
  return labels;
}
