import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { describePlace } from '../../shared/model/rigs/displays';
import { launch, playlistFile } from '../support/electron-host';
import { fakeDisplay } from '../support/fake-electron';
import { readJson, rigOf } from '../support/project';

const BOOTH = { id: 102, label: 'Booth monitor', x: 3840, y: 0, width: 1920, height: 1080 };
const uncalibrated = (rest = {}) =>
  rigOf({ version: 3, left: { channel: 1 }, right: { channel: 2 }, ...rest });

/** Opens the listener's window. Returns the left edge of the display that it fills, if any, and the warnings. */
async function openListener({ window, seen, events }) {
  await window.call('host.openListener');
  const { x, fullscreen } = seen.windows.at(-1).options;
  return { fillsX: fullscreen ? x : null, warnings: events('notice').map(({ problem }) => problem.message) };
}

it('tells displays of one model apart by their places', () => {
  const displays = [
    [0, 0],
    [3840, 0],
    [1920, 200],
    [-1920, 0],
    [100, -1080],
  ].map(([x, y], id) => ({ ...BOOTH, id, x, y }));
  expect(displays.map((display) => describePlace(display, { displays, experimenterId: 0 }))).toEqual([
    'This one',
    'Second to the right',
    'First to the right',
    'To the left',
    'Above',
  ]);
});

describe('the listener’s display', () => {
  it('is the first other one until the user chooses, and none on a single display', async () => {
    expect(await openListener(await launch({ displays: 3 }))).toEqual({ fillsX: 1920, warnings: [] });
    expect(await openListener(await launch({ displays: 1 }))).toEqual({ fillsX: null, warnings: [] });
  });

  it('is kept in the rig, moves an open window, and holds at the next start', async () => {
    const first = await launch({ displays: 3, rig: uncalibrated() });
    const choose = (listenerDisplay) =>
      first.window.call('rig.revise', { change: { listenerDisplay }, raiseConfirmed: false });
    await openListener(first);
    const { displays } = (await first.window.call('host.desktop')).response;
    await choose(displays[2]);
    expect(readJson(join(first.home, 'rigs', 'Booth.json')).listenerDisplay).toEqual(BOOTH);
    expect([(await openListener(first)).fillsX, first.seen.windows[1].closed]).toEqual([3840, true]);
    const next = await launch({ displays: 3, home: first.home, keepsSettings: true });
    expect(await openListener(next)).toEqual({ fillsX: 3840, warnings: [] });
    await choose('window');
    expect(await openListener(first)).toEqual({ fillsX: null, warnings: [] });
    await choose(null);
    expect((await openListener(first)).fillsX).toBe(1920);
  });

  it.each([
    ['has a new id', [fakeDisplay(1), fakeDisplay(2, { id: 7 })], 3840],
    ['has moved', [fakeDisplay(2, { bounds: fakeDisplay(1).bounds })], 1920],
    ['has a twin of the same model', [fakeDisplay(1, { label: BOOTH.label }), fakeDisplay(2)], 3840],
  ])('is found if it %s', async (_, others, fillsX) => {
    const host = await launch({ rig: uncalibrated({ listenerDisplay: BOOTH }) });
    host.seen.displays.push(...others);
    expect(await openListener(host)).toEqual({ fillsX, warnings: [] });
  });

  it.each([
    ['it is unplugged', { displays: 2 }, BOOTH, /Booth monitor.*is not connected/],
    ['it is the experimenter’s', { displays: 2 }, { ...BOOTH, id: 100, x: 0 }, /has your own window on it/],
    ['Wayland allows no choice', { displays: 3, ozonePlatform: 'wayland' }, BOOTH, /cannot place a window/],
  ])(
    'gives way to an ordinary window, and never to another display, if %s',
    async (_, options, listenerDisplay, why) => {
      const host = await launch({ ...options, rig: uncalibrated({ listenerDisplay }) });
      expect(await openListener(host)).toEqual({ fillsX: null, warnings: [expect.stringMatching(why)] });
    },
  );

  it('pauses a run, and closes the window, if it is switched off', async () => {
    const host = await launch({ displays: 3, argv: [playlistFile()] });
    await openListener(host);
    await host.rehearse();
    const listener = host.seen.windows[1];
    host.electron.screen.emit('display-removed', {}, host.seen.displays.pop());
    expect(listener.closed).toBeUndefined();
    host.electron.screen.emit('display-removed', {}, host.seen.displays.pop());
    expect([await host.paused(), listener.closed]).toEqual([
      expect.stringMatching(/display was disconnected/),
      true,
    ]);
  });
});
