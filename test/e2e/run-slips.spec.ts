// Slips of a listener and of an experimenter while a run is going on.
import { copyFileSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, scratch, sessionOf, tone, WORKED, writeJson } from '../support/project';
import { expect, test } from './fixtures';
import { answersOf } from './stored-answers';
import { button, field, goTo, menu } from './window';

const sessionWith = (experiment: object, stimuli = [tone({ durationMs: 700 })]) =>
  writeJson(scratch(), 's.sweepbench', sessionOf(stimuli, { version: 3, experiments: [experiment] }));
const ADJUST = {
  name: 'match',
  procedure: 'adjust',
  target: 'tone',
  pauseMs: 50,
  vary: { stimulus: 'tone', field: 'levelDb' },
  adjust: { start: 50, min: 0, max: 80 },
};

test('an adjustment takes arrow keys during the sound, and a run that is left is not called over', async ({
  open,
}) => {
  const session = sessionWith({
    ...ADJUST,
    instructions: Array.from({ length: 40 }, (_, i) => `Line ${i + 1}`).join('\n'),
  });
  const window = await open({ session });
  const { page } = window;
  await goTo(page, 'Experiments');
  const listener = await window.openedBy(() => button(page, 'Try it myself').click());
  await listener.setViewportSize({ width: 900, height: 600 });
  await expect(listener.getByRole('heading')).toContainText('Line 40');
  expect((await listener.getByRole('heading').boundingBox())!.y).toBeGreaterThanOrEqual(0);
  await expect(button(listener, 'Start (Space)')).toBeInViewport({ ratio: 1 });
  await listener.keyboard.press('Space');
  await listener.locator('[data-phase=playing]').waitFor();
  await listener.keyboard.press('ArrowUp');
  await expect(page.getByText('1 presentation saved')).toBeVisible();
  await expect(button(listener, 'Less')).toHaveAttribute('data-keys', /^2\s+←$/);
  expect(answersOf(session)).toEqual([5]);

  await goTo(page, 'Results');
  await expect(page.getByRole('listbox').getByRole('option')).toContainText('in progress');
  await button(page, 'File').click();
  await expect(page.getByRole('menuitem').first()).toBeFocused();
  await page.keyboard.press('Escape');
  await listener.locator('[data-phase=answer]').waitFor();
  await listener.keyboard.press('2');
  await expect.poll(() => answersOf(session)).toEqual([5, 2]);
  await listener.keyboard.press('Escape');
  await expect(page.getByRole('alert')).toContainText('The run is paused. The listener asked to stop.');
  await button(page, 'Go to the run').click();
  await button(page, 'Leave for later').click();
  await expect(listener.getByRole('heading')).toHaveText('Please wait for the experimenter.');

  await button(page, 'Show the results').click();
  await page.reload();
  await goTo(page, 'Results');
  const pageCount = page.context().pages().length;
  await button(page, 'Resume the run').dblclick();
  await expect(listener.getByRole('heading')).toContainText('Line 1');
  await expect(button(page, 'Leave for later')).toBeVisible();
  await expect(page.getByRole('alert')).toHaveCount(0);
  expect(page.context().pages()).toHaveLength(pageCount);
});

test('long labels stay whole within their buttons', async ({ open }) => {
  const labels = [
    'Unentscheidbarkeit',
    'The second tone was clearly higher than the first',
    'c',
    'd',
    'e',
    'f',
  ];
  const choices = labels.map((label) => ({ label, stimulus: 'tone' }));
  const window = await open({
    session: sessionWith({ name: 'name it', procedure: 'constant', task: 'identification', choices }),
  });
  await goTo(window.page, 'Experiments');
  const listener = await window.openedBy(() => button(window.page, 'Try it myself').click());
  await listener.setViewportSize({ width: 1280, height: 720 });
  await button(listener, 'Start (Space)').click();
  const lineCount = await button(listener, labels[0]).evaluate((element) => {
    const range = document.createRange();
    range.selectNodeContents(element);
    return range.getClientRects().length;
  });
  expect(lineCount).toBe(1);
  for (const label of labels) await expect(button(listener, label)).toBeInViewport({ ratio: 1 });
});

test('the user chooses between two versions of a run', async ({ open }) => {
  const session = sessionWith(WORKED.experiment, WORKED.stimuli);
  const runs = join(`${session}-data`, 'runs');
  await cli([
    'run',
    session,
    '--experiment',
    'worked',
    '--participant',
    'P',
    '--silent',
    '--answers',
    '1111',
  ]);
  const id = readdirSync(runs)[0].replace('.jsonl', '');
  const otherPc = sessionWith(WORKED.experiment, WORKED.stimuli);
  const otherRun = join(`${otherPc}-data`, 'runs', `${id}.jsonl`);
  mkdirSync(join(otherRun, '..'), { recursive: true });
  copyFileSync(join(runs, `${id}.jsonl`), otherRun);
  await cli(['run', session, '--resume', id, '--answers', WORKED.answers.slice(4)]);
  await cli(['run', otherPc, '--resume', id, '--answers', '11']);
  copyFileSync(otherRun, join(runs, `${id} (conflicted copy).jsonl`));

  const { page } = await open({ session });
  await goTo(page, 'Results');
  await expect(page.getByText('There are no results to plot')).toBeVisible();
  const versions = page.getByRole('group', { name: 'Versions of this run' });
  await versions.locator('div', { hasText: 'finished, 12 trials, 59 dB SPL' }).getByRole('button').click();
  await expect(versions).toHaveCount(0);
  await expect(page.getByText('Left out: 1 excluded run.')).toBeVisible();
});

test('a selection keeps all its stimuli, and the chooser of files takes a double click and a tilde', async ({
  open,
}) => {
  const stimuli = Array.from({ length: 10 }, (_, i) => tone({ name: `t${i}`, durationMs: 50, levelDb: 30 }));
  const session = writeJson(scratch(), 's.sweepbench', sessionOf(stimuli));
  mkdirSync(join(session, '..', 'one', 'two'), { recursive: true });
  writeFileSync(join(session, '..', 'one', 'two', 'x'), '');
  const { page } = await open({ session, host: 'browser' });
  await page.getByRole('listbox').press('ControlOrMeta+a');
  await goTo(page, 'Compare');
  await expect(page.getByRole('alert')).toContainText('leaves out the last 1 of the 10');
  await button(page, 'Remove t0').click();
  await goTo(page, 'Stimuli');
  await goTo(page, 'Compare');
  await expect(page.getByRole('button', { name: /^Remove t/ })).toHaveCount(8);
  await goTo(page, 'Stimuli');
  await menu(page, 'Add', 'Mix');
  await expect(page.getByRole('option', { name: /Mix of 10 parts/ })).toBeVisible();

  await menu(page, 'File', 'Open…');
  await button(page, 'one/').dblclick({ delay: 100 });
  await expect(button(page, 'two/')).toBeVisible();
  await field(page, 'Name or path').fill('~');
  await field(page, 'Name or path').press('Enter');
  await expect(page.getByRole('dialog').getByTitle(process.env.HOME!, { exact: true })).toBeVisible();
});
