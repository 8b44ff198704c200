import { clearLine, cursorTo } from 'node:readline';
import type { Work } from '../../../shared/util/pacing';
import { Jobs } from '../../services/jobs';

type Terminal = NodeJS.WritableStream & { isTTY?: boolean };

/**
 * Runs a task and returns its result. If it is slow, its progress shows on one line of the terminal, which is
 * cleared at the end. Nothing is written to a file or a pipe, so a script sees no difference.
 */
export function withProgress<T>(
  label: string,
  task: (work: Work) => Promise<T>,
  controller?: AbortController,
  terminal: Terminal = process.stderr,
): Promise<T> {
  const jobs = new Jobs((_, { fraction, done }) => {
    if (!terminal.isTTY) return;
    cursorTo(terminal, 0);
    clearLine(terminal, 0);
    if (!done) terminal.write(`${label}: ${Math.floor(100 * fraction)} %`);
  });
  return jobs.run(label, task, controller);
}
