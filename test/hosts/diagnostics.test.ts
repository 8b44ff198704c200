import { readdirSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lastLogLines, logError, logLine } from '../../main/disk/error-log';
import { launch, playlistFile } from '../support/electron-host';
import { rigOf, scratch, tone, until } from '../support/project';
import { playRequest } from '../support/workstation';

function thrownBy(action: () => unknown) {
  try {
    action();
  } catch (error) {
    return error;
  }
}

describe('the log', () => {
  it.each([
    ['a path', () => readFileSync('/nowhere/Jane Doe/run.json'), /Error ENOENT open/],
    [
      'a property',
      () => undefined['Jane Doe'],
      /TypeError Cannot read properties of undefined \(reading …\)/,
    ],
    ['a quote', () => undefined["d'Jane Doe"], /TypeError Cannot read/],
    [
      'a library’s own TypeError',
      () => {
        throw new TypeError('Jane Doe is not a function');
      },
      /TypeError \(/,
    ],
    ['a file’s content', () => JSON.parse('Jane Doe'), /SyntaxError/],
    ['one of Node’s checks', () => Buffer.from('', 'Jane Doe'), /TypeError ERR_UNKNOWN_ENCODING/],
  ])('gives an error’s kind and place, and not the name in %s', (_, action, kind) => {
    const home = scratch();
    const error = thrownBy(action);
    logError(home, 'Test', error);
    const [line] = lastLogLines(home, 1);
    expect([error.message, line]).toEqual([expect.stringContaining('Jane'), expect.stringMatching(kind)]);
    expect(line).toMatch(/diagnostics\.test\.ts:\d+:\d+/);
    expect(line).not.toMatch(/Jane|Doe|\//);
  });

  it('leaves the token out of a page’s stack', () => {
    const home = scratch();
    const stack = 'Error: Jane\n    at draw (http://127.0.0.1:9/assets/index-B1.js?token=secret:3:14)';
    logError(home, 'Page', { name: 'Error', message: 'Jane', stack });
    expect(lastLogLines(home, 1)[0]).toMatch(/Z Page: Error \(in draw index-B1.js:3:14\)$/);
  });

  it('stays small, and keeps the latest lines', () => {
    const home = scratch();
    for (let i = 0; i < 2000; i++) logLine(home, `${'x'.repeat(500)} ${Math.floor(i / 2)}`);
    const sizes = readdirSync(join(home, 'logs')).map((name) => statSync(join(home, 'logs', name)).size);
    expect(Math.max(...sizes)).toBeLessThan(270_000);
    expect(lastLogLines(home, 3).map((line) => line.split(' ').at(-1))).toEqual(['997', '998', '999']);
  });
});

it('copies the versions, the cards and the last errors, and nothing of a participant, with a dead page', async () => {
  const rig = rigOf({ name: 'Jane’s booth', notes: 'Jane is deaf in one ear' });
  const { window, seen, menuItem, startup } = await launch({
    rig,
    displays: 2,
    argv: [playlistFile('Jane')],
  });
  const { session } = startup.document;
  const problems = [
    await window.call('sound.play', playRequest(tone({ name: 'Jane' }))),
    await window.call('document.save', { session, path: '/dev/null/Jane.sweepbench' }),
  ].map(({ problem }) => problem.message);
  expect(problems).toEqual([expect.stringMatching(/labcard/), expect.stringMatching(/Jane/)]);
  await window.call('app.pageError', { name: 'Error', message: 'Jane', stack: 'Jane', breaksPage: false });
  window.crash('oom');
  menuItem('&Help', 'Copy diagnostics').click();
  await until(() => seen.messages.length === 2, 'the message');
  expect(seen.messages[1].text).toMatch(/on the clipboard/);
  const parts = [
    `Node ${process.versions.node}`,
    'labcard',
    'Sound cards',
    'fills Projector',
    'Sound card: ',
    'document.save: ',
    'ENOTDIR',
    'oom',
  ];
  for (const part of parts) expect(seen.clipboard).toContain(part);
  expect(seen.clipboard).not.toMatch(/Jane|deaf/);
  expect(seen.clipboard).not.toContain(homedir());
});
