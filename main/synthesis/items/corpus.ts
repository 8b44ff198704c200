// What the rest of the program knows of a corpus: its table, and what a survey has found in its files.
import { groups } from 'd3-array';
import { labelKey } from '../../../shared/model/stimuli/pick';
import type { ChannelSummary } from '../../dsp/channel-summary';

/** One thing that a pick can draw. */
export interface Item {
  /** What a trial logs: the file as the table names it, or the name of the stimulus. */
  key: string;
  /** By `labelKey`. A label that the item lacks is left out. */
  labels: ReadonlyMap<string, string>;
}

export interface CorpusItem extends Item {
  /** The absolute path of the recording. */
  path: string;
}

/** It is the same object for as long as its file is unchanged. */
export interface CorpusTable {
  items: CorpusItem[];
  /** True if it is the session's or a run's own copy. */
  isCopy: boolean;
}

export interface Recording {
  /** The name of its copy, which is a hash of its content. */
  copy: string;
  /** It changes whenever the file does. */
  stamp: string;
  sampleRateHz: number;
  frames: number;
  channels: ChannelSummary[];
}

/** What is in each file, by its path, or else why it cannot be used. */
export type Survey = ReadonlyMap<string, Recording | string>;

const MOST_NAMED = 5;

/** Returns a text such as "a.wav, b.wav and 12 more". */
export function listSome(names: readonly string[]): string {
  const rest = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : '';
  return names.slice(0, MOST_NAMED).join(', ') + rest;
}

/** Returns the labels by `labelKey`, without those that are empty. */
export function labelsOf(entries: Iterable<readonly [string, string]>): Item['labels'] {
  const labels = new Map<string, string>();
  for (const [name, text] of entries) {
    if (text.trim() !== '') labels.set(labelKey(name), text.trim());
  }
  return labels;
}

/** Returns one sentence about the files that the survey could not read, or null if there is none. */
export function describeUnreadable({ items }: CorpusTable, survey: Survey): string | null {
  const unread = items.filter(({ path }) => typeof survey.get(path) === 'string');
  const byCause = groups(unread, ({ path }) => String(survey.get(path)));
  const parts = byCause.map(([cause, alike]) => {
    const keys = [...new Set(alike.map(({ key }) => key))];
    return `${listSome(keys)} ${keys.length > 1 ? cause.replace(/^is /, 'are ') : cause}`;
  });
  return parts.length > 0 ? `${listSome(parts)}. Mend the files, or take their rows out of the table.` : null;
}
