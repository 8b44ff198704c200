import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readJson, rigOf, scratch, sessionOf, tone, writeJson } from '../support/project';
import { expect, test } from './fixtures';
import { button, choose, electronPath, field, goTo, menu } from './window';

const sessionFile = (name: string) => writeJson(scratch(), `${name}.sweepbench`, sessionOf([tone()]));
const closeWindow = (app) => app.evaluate(({ app }) => void app.emit('before-quit', { preventDefault() {} }));

test('the window runs in real Electron', async ({ open }) => {
  test.skip(!electronPath, 'Electron’s binary is not here; the other tests ran in Chromium');
  const { page } = await open();
  expect(page.url()).toBe('sweepbench://app/');
  expect(
    await page.evaluate(() => ['sweepbench', 'require', 'process'].map((name) => name in window)),
  ).toEqual([true, false, false]);
});

test('in Electron, a session is handed over, and closing asks about its edits', async ({ open }) => {
  const { app, page, answer, nextDialog, exited } = await open({ host: 'electron' });
  const sessionPath = sessionFile('handed');
  const handOver = () =>
    app.evaluate(({ app }, data) => void app.emit('second-instance', {}, [], '/', data), { sessionPath });
  await button(page, 'Notes').click();
  await handOver();
  await expect(page.getByText('handed.sweepbench was not opened')).toBeVisible();
  await page.keyboard.press('Escape');
  // The dialog closes a moment after the key, and no session is opened until it has.
  await expect(page.locator('dialog')).toHaveCount(0);
  await handOver();
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('handed');
  await field(page, 'Frequency').fill('2000');
  await expect(page.getByText('handed.sweepbench was not opened')).toBeHidden();
  // A second question would still be open when the answer to the first has replaced the session.
  await answer('Cancel', async () => {
    await handOver();
    await nextDialog('message');
    await handOver();
    await expect(page.getByText('handed.sweepbench was not opened')).toBeVisible();
  });
  await answer('Cancel', () => closeWindow(app));
  await answer('Save', () => closeWindow(app));
  await exited;
  expect(readJson(sessionPath).stimuli[0].frequencyHz).toBe(2000);
});

test('in Electron, an error of the page gives a native message, and a reload keeps the edits', async ({
  open,
}) => {
  const { page, home, answer, nextDialog } = await open({ host: 'electron', session: sessionFile('s') });
  await field(page, 'Frequency').fill('2000');
  await field(page, 'Frequency').press('Enter');
  await expect.poll(() => readdirSync(home)).toContain('unsaved');
  await page.evaluate(() => dispatchEvent(new ErrorEvent('error', { error: new TypeError('x is gone') })));
  const { message, detail } = await nextDialog('message');
  expect([message, detail]).toEqual([
    expect.stringContaining('x is gone'),
    expect.stringContaining(join(home, 'logs')),
  ]);
  const reloaded = page.waitForEvent('load');
  await answer('Reload the window', async () => undefined);
  await reloaded;
  await expect(field(page, 'Frequency')).toHaveValue('2000');
  await expect(page.getByRole('heading', { level: 1 })).toContainText('unsaved');
});

test('in Electron, the listener’s display is chosen on the Rig screen', async ({ open }, info) => {
  const { page, home, openedBy } = await open({ host: 'electron', rig: rigOf() });
  const stored = () => readJson(join(home, 'rigs', 'Booth.json')).listenerDisplay;
  await goTo(page, 'Rig');
  await button(page, '1 Card and channels').click();
  const ownDisplay = await field(page, 'Display').getByText('This one:').textContent();
  await choose(page, 'Display', ownDisplay!);
  await expect(page.getByText('has your own window on it')).toBeVisible();
  expect(stored()).toMatchObject({ x: 0, y: 0 });
  await page.setViewportSize({ width: 1024, height: 700 });
  await page.screenshot({ path: info.outputPath('display.png') });
  await choose(page, 'Display', 'An ordinary window');
  await expect.poll(stored).toBe('window');
  const listener = await openedBy(() => button(page, 'Show the window').click());
  await expect(button(listener, /^Stop/)).toBeVisible();
});

test('Help › Copy diagnostics shows the report, and copies it', async ({ open }, info) => {
  const { page, readClipboard } = await open({ session: sessionFile('Jane') });
  await menu(page, 'Help', 'Copy diagnostics');
  await expect(page.getByRole('dialog')).toContainText('on the clipboard');
  await page.screenshot({ path: info.outputPath('diagnostics.png') });
  const report = await readClipboard();
  await expect(field(page, 'The report')).toHaveValue(report);
  expect(report).toMatch(/^Versions\n {2}Sweepbench \d[^]*Sound cards[^]*Last errors/);
  expect(report).not.toContain('Jane');
});
