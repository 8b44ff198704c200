// Every screen and dialog must fit both sizes of the window, and have no serious axe finding in light or dark.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { rigOf, scratch } from '../support/project';
import { TONE_DIGITS, writeCorpus } from '../support/speech';
import { expect, test } from './fixtures';
import { pick } from './headphone-lab';
import { look, lookAtDialog } from './look';
import { button, choose, field, goTo, menu, type Window } from './window';

test('stimuli, experiments, results, the rig and a study', async ({ open }) => {
  const response = [100, 300, 1000, 3000, 8000, 16_000].map((frequencyHz, i) => ({
    frequencyHz,
    gainDb: [2, 1, 0, 6, -3, -8][i],
    phaseDeg: -15 * i,
  }));
  const window = await open({
    rig: rigOf({
      left: { channel: 1, fullScaleDbSpl: 108, response },
      right: { channel: 2, fullScaleDbSpl: 107, response },
    }),
  });
  const { page } = window;
  await page.getByRole('option', { name: /^tapered/ }).click();
  await look(page, 'stimuli');
  await button(page, 'Choose a taper…').click();
  await page.getByRole('dialog').getByRole('img').waitFor();
  await lookAtDialog(page, 'taper');
  await button(page, 'Series…').click();
  await field(page, 'Values 1').fill('-1:0.25:1');
  await lookAtDialog(page, 'series');
  await goTo(page, 'Compare');
  await look(page, 'compare');
  await goTo(page, 'Stimuli');
  await field(page, 'Trajectory').selectOption({ label: 'Delay table' });
  await field(page, 'High edge').fill('64000');
  await look(page, 'refused');
  await menu(page, 'Add', 'Click');
  await page.getByText('Modulation', { exact: true }).click();
  await look(page, 'click');
  const list = join(scratch(), 'list.csv');
  writeFileSync(list, 'name;F0;f1 (kHz);f2 (kHz);levlDb;group\na;100;0,2;5;65;one\nb;200;0,2;5;60;two\n');
  await window.chooseFile(list, () => menu(page, 'File', 'Import Stimulus List…'));
  await page.getByRole('dialog').getByRole('table').waitFor();
  await lookAtDialog(page, 'import');

  await menu(page, 'File', 'New…');
  await look(page, 'new');
  await window.answer('Don’t Save', () =>
    page.getByRole('button', { name: /^Masking by curvature/ }).click(),
  );
  await expect(page.getByRole('option', { name: /^One quick threshold/ })).toBeVisible();
  await goTo(page, 'Stimuli');
  await page.getByRole('option', { name: /^masker and tone Mix/ }).click();
  await look(page, 'mix');
  await goTo(page, 'Experiments');
  await look(page, 'experiment');
  await page.getByRole('option', { name: /^Masking by curvature Staircase/ }).click();
  await button(page, 'Simulate a listener').click();
  await button(page, 'Show the results').waitFor();
  await look(page, 'live');
  await button(page, 'Show the results').click();
  await page.getByRole('img', { name: /^Track/ }).waitFor();
  await look(page, 'results');

  await goTo(page, 'Rig');
  for (const step of [
    '1 Card and channels',
    '2 Calibrate',
    '3 Limits',
    '4 Daily check and history',
    'dB HL',
  ]) {
    await button(page, step).click();
    await look(page, `rig ${step[0]}`);
  }
  await page.getByRole('option', { name: /^Silent output/ }).click();
  await page.getByText('No rig is in use').waitFor();
  await look(page, 'no rig');
  await goTo(page, 'Experiments');
  const listener = await window.openedBy(() => button(page, 'Try it myself').click());
  await button(listener, 'Start (Space)').waitFor();
  await look(listener, 'listener ready');
  await listener.keyboard.press('Space');
  await listener.getByText('Which one?').waitFor();
  await look(listener, 'listener');
  await button(page, 'Leave for later').click();
  await button(page, 'Back to the experiment').click();

  await menu(page, 'File', 'New…');
  await page.getByRole('button', { name: /^A study in two visits/ }).click();
  await button(page, 'Design').click();
  await look(page, 'study design');
  await button(page, 'Participants').click();
  await field(page, 'New participant’s ID').fill('P1');
  await button(page, 'Enrol').click();
  await expect(button(page, 'Start “Test”')).toBeEnabled();
  await look(page, 'study');
  await button(page, 'Start “Test”').click();
  await button(listener, 'Go on').click();
  await look(listener, 'listener form');
  await look(page, 'visit');
});

async function openTemplate({ page }: Window, title: string) {
  await menu(page, 'File', 'New…');
  await page.getByRole('dialog').getByRole('button', { name: title }).last().click();
  await expect(page).toHaveTitle(new RegExp(title));
}

/** Looks at the listener's window while it waits for an answer, and at the experimenter's beside it. */
async function lookAtAnswer(page: Page, listener: Page, name: string) {
  await listener.locator('[data-phase=ready]').waitFor();
  await listener.keyboard.press('Space');
  await listener.locator('[data-phase=answer]').waitFor();
  await look(listener, `${name} listener`);
}

async function leaveRun(page: Page) {
  await button(page, 'Leave for later').click();
  await button(page, 'Back to the experiment').click();
}

test('speech tests', async ({ open }) => {
  const window = await open();
  const { page } = window;
  await openTemplate(window, 'Matrix sentence test');
  await look(page, 'matrix form');
  const listener = await window.openedBy(() => button(page, 'Try it myself').click());
  await lookAtAnswer(page, listener, 'matrix');
  await leaveRun(page);
  await button(page, 'Simulate a listener').click();
  await button(page, 'Show the results').click();
  await page.getByRole('img', { name: /^Track/ }).waitFor();
  await look(page, 'speech results');
  await goTo(page, 'Experiments');
  await choose(page, 'The listener', 'Types the words');
  await button(page, 'Try it myself').click();
  await lookAtAnswer(page, listener, 'typed');
  await leaveRun(page);
  await choose(page, 'The listener', 'Speaks, and you score');
  await button(page, 'Try it myself').click();
  await lookAtAnswer(page, listener, 'spoken');
  await look(page, 'spoken score');
  await leaveRun(page);

  await goTo(page, 'Stimuli');
  for (const name of ['words', 'verb', 'sentence', 'speech-shaped noise']) {
    await pick(page, name);
    await look(page, name);
  }
  const folder = scratch();
  writeCorpus(folder, TONE_DIGITS);
  await window.chooseFile(folder, () => menu(page, 'Add', 'Add a folder of recordings…'));
  await page.getByRole('table', { name: 'Preview' }).waitFor();
  await lookAtDialog(page, 'folder');
});

test('ratings, processing, components, the other procedures and the small dialogs', async ({ open }) => {
  const window = await open();
  const { page } = window;
  await openTemplate(window, 'Rating the edge tones');
  await look(page, 'rating form');
  const listener = await window.openedBy(() => button(page, 'Try it myself').click());
  await lookAtAnswer(page, listener, 'slider');
  await leaveRun(page);
  await page.getByRole('button', { name: /^Methods/ }).click();
  await lookAtDialog(page, 'methods');
  await button(page, 'Notes').click();
  await lookAtDialog(page, 'notes');
  await menu(page, 'File', 'Play from a Script…');
  await button(page, 'Allow scripts').click();
  await lookAtDialog(page, 'scripts');
  await menu(page, 'File', 'Export WAV');
  await lookAtDialog(page, 'export');
  await menu(page, 'Help', 'Copy diagnostics');
  await lookAtDialog(page, 'diagnostics');
  await menu(page, 'File', 'Open…');
  await lookAtDialog(page, 'file chooser');

  for (const title of [
    'A threshold in 40',
    'Screening audiogram',
    'Matching by adjustment',
    'Oddball sequence',
  ]) {
    await openTemplate(window, title);
    await look(page, title);
  }
  await openTemplate(window, 'Release from masking in space');
  await goTo(page, 'Stimuli');
  await pick(page, 'placed noise');
  await look(page, 'direction');
  await menu(page, 'Add', 'Components');
  await look(page, 'components');
  await button(page, 'Turn into a table').click();
  await look(page, 'component table');
  await button(page, 'Read a table…').click();
  await lookAtDialog(page, 'read a table');
  await goTo(page, 'Rig');
  await button(page, 'Set up a rig').click();
  await lookAtDialog(page, 'new rig');
});
