// The log is meant to be sent to others, and an error's message can hold a participant's ID, a path or other text
// of the user's. So it takes only text that cannot, and of any other error its kind and its place in the code.
import { appendFileSync, mkdirSync, readFileSync, renameSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

const LARGEST_LOG_BYTES = 256 * 1024;
const MOST_STACK_FRAMES = 6;
/** The JavaScript engine words these itself. They name variables of the program, and put any value in quotes. */
const ENGINE_MESSAGE =
  /^Cannot (read|set) properties of |^[\w$.?()[\]…]+ is not (a function|a constructor|iterable|defined)$/;

export interface ErrorFacts {
  name?: string;
  message?: string;
  stack?: string;
  code?: unknown;
  syscall?: unknown;
  cause?: unknown;
}

const latestEntries = new Map<string, string>();

/** Returns the path of the log in a user's folder. */
export function logPath(home: string): string {
  return join(home, 'logs', 'sweepbench.log');
}

function olderLogPath(home: string): string {
  return join(home, 'logs', 'sweepbench.older.log');
}

/**
 * Adds a line with the time, unless it repeats the one before. The text must hold nothing of a participant's.
 * The line is in the file when this returns, and it never throws.
 */
export function logLine(home: string, text: string): void {
  try {
    const path = logPath(home);
    const entry = text.replaceAll(homedir(), '~').replace(/\s+/g, ' ');
    if (latestEntries.get(path) === entry) return;
    latestEntries.set(path, entry);
    mkdirSync(dirname(path), { recursive: true });
    appendFileSync(path, `${new Date().toISOString()} ${entry}\n`);
    if (statSync(path).size > LARGEST_LOG_BYTES) renameSync(path, olderLogPath(home));
  } catch {
    // The user is told of the error itself, and a second message about the log would hide it.
  }
}

/** Returns the functions of a stack trace, each with its file's name but no folder, and its line. */
function framesOf(stack: string): string[] {
  const frames = stack.matchAll(
    /^\s+at (?:(?:async |new )?([\w$.<>]+) \()?(?:.*[/\\])?([\w.-]+\.c?[jt]s)(?:\?\S*?)?(:\d+:\d+)\)?$/gm,
  );
  return [...frames].map(([, name = '', file, place]) => `${name} ${file}${place}`.trim());
}

function describeError(error: unknown): string {
  if (typeof error !== 'object' || error === null) return 'something that is not an error';
  const { name = '', message = '', stack = '', code, syscall, cause } = error as ErrorFacts;
  const words = [name, code, syscall].filter((word) => typeof word === 'string' && /^\w+$/.test(word));
  const withoutValues = message.replace(/['"].*['"]/s, '…');
  if (ENGINE_MESSAGE.test(withoutValues)) words.push(withoutValues);
  const frames = framesOf(stack).slice(0, MOST_STACK_FRAMES);
  const place = frames.length > 0 ? ` (in ${frames.join(', ')})` : '';
  const causeText = cause === undefined ? '' : `, caused by ${describeError(cause)}`;
  return `${words.join(' ')}${place}${causeText}`;
}

/** Logs an error's kind, its system code and its place in the code, after `source`. Leaves out the user's text. */
export function logError(home: string, source: string, error: unknown): void {
  logLine(home, `${source}: ${describeError(error)}`);
}

/** Returns the last lines of the log, oldest first. A missing log has none. */
export function lastLogLines(home: string, count: number): string[] {
  const lines = [olderLogPath(home), logPath(home)].flatMap((path) => {
    try {
      return readFileSync(path, 'utf8').split('\n').filter(Boolean);
    } catch {
      return [];
    }
  });
  return lines.slice(-count);
}
