import { PassThrough } from 'node:stream';
import { stripVTControlCharacters } from 'node:util';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { withProgress } from '../../main/hosts/cli/progress';

beforeEach(() => void vi.useFakeTimers({ toFake: ['performance'] }));
afterEach(() => void vi.useRealTimers());

async function shownBy(isTTY: boolean, stepMs: number) {
  const terminal = Object.assign(new PassThrough({ encoding: 'utf8' }), { isTTY });
  const task = async ({ progress }) => {
    for (const fraction of [0.25, 0.5]) {
      vi.advanceTimersByTime(stepMs);
      progress(fraction);
    }
    return 'result';
  };
  expect(await withProgress('Work', task, undefined, terminal)).toBe('result');
  return terminal.read() ?? '';
}

it('shows the progress of slow work in a terminal, and clears the line at the end', async () => {
  const shown = await shownBy(true, 1000);
  expect(stripVTControlCharacters(shown)).toBe('Work: 25 %Work: 50 %');
  expect(shown.endsWith('\u001b[2K')).toBe(true);
});

it('shows nothing for quick work, or in a pipe', async () => {
  expect([await shownBy(true, 10), await shownBy(false, 1000)]).toEqual(['', '']);
});
