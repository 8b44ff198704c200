import { InvalidArgumentError, Option } from 'commander';
import type { Rig } from '../../../shared/model/rig';
import { designOf, type Design, type Session } from '../../../shared/model/session';
import { Refusal } from '../../../shared/util/refusal';
import { readDocument, RIG_FORMAT, SESSION_FORMAT } from '../../storage/documents';
import { SessionFolder } from '../../storage/session-folder';

export async function loadSession(
  path: string,
): Promise<{ session: Session; design: Design; folder: SessionFolder }> {
  const { content: session } = await readDocument(path, SESSION_FORMAT);
  return { session, design: designOf(session), folder: SessionFolder.beside(path) };
}

export async function loadRig(path: string | undefined): Promise<Rig | null> {
  return path === undefined ? null : (await readDocument(path, RIG_FORMAT)).content;
}

/** The option that picks one of several sound cards with the rig's name. */
export function cardOption(): Option {
  return new Option(
    '--card <n>',
    'which of several cards with the rig’s name, in the order of "devices"',
  ).argParser(numberIn(1, 100, true));
}

export function findByName<T extends { name: string }>(items: T[], name: string, noun: string): T {
  const item = items.find((each) => each.name === name);
  if (item) return item;
  const names = items.slice(0, 30).map((each) => `"${each.name}"`);
  throw new Refusal(`The session has no ${noun} called "${name}". It has ${names.join(', ') || 'none'}.`);
}

export function numberIn(least: number, most: number, whole: boolean): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (value >= least && value <= most && (!whole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`It must be a ${whole ? 'whole ' : ''}number from ${least} to ${most}.`);
  };
}

/** Gathers a repeated KEY=VALUE option. */
export function collectPairs(text: string, gathered: Record<string, string> = {}): Record<string, string> {
  const at = text.lastIndexOf('=');
  if (at < 1) throw new InvalidArgumentError('It must have the form KEY=VALUE.');
  return { ...gathered, [text.slice(0, at)]: text.slice(at + 1) };
}
