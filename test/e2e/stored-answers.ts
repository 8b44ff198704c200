import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** Returns the answers in the journal of a session's only run. */
export function answersOf(session: string): number[] {
  const folder = join(`${session}-data`, 'runs');
  const journal = readdirSync(folder).find((name) => name.endsWith('.jsonl'))!;
  const text = readFileSync(join(folder, journal), 'utf8');
  return [...text.matchAll(/"answer":(\d+)/g)].map(([, answer]) => Number(answer));
}
