import type { Page } from '@playwright/test';
import { tone, WORKED } from '../support/project';
import { expect } from './fixtures';
import { goToStep, messages, pick, test } from './headphone-lab';
import { button, choose, field, goTo } from './window';

const TONE = tone({ durationMs: 300 });
const mixOf = (...parts: object[]) => ({ name: 'mix', kind: 'mix', parts });

/** Types key by key over the old text, as a person does. */
async function type(page: Page, label: string, text: string) {
  await field(page, label).selectText();
  await page.keyboard.type(text);
}

async function save(page: Page) {
  await page.keyboard.press('Control+s');
  await expect(page.getByText('• unsaved')).toHaveCount(0);
}

test('a mistyped number changes nothing, and no button or shortcut acts until it is put right', async ({
  lab,
}) => {
  const { page, expectToHear, storedSession } = await lab();
  await type(page, 'Duration', '400');
  const slips: [string, () => Promise<unknown>][] = [
    ['Frequency', () => type(page, 'Frequency', '4,000')],
    ['Level', () => type(page, 'Level', '8o')],
    [
      'Level',
      async () => {
        await field(page, 'Level').press('End');
        for (const key of ['Backspace', 'Backspace', 'Tab']) await page.keyboard.press(key);
      },
    ],
  ];
  for (const [label, slip] of slips) {
    await slip();
    await expect(page.getByRole('option', { name: /1000 Hz, 70 dB SPL/ })).toBeVisible();
    for (const act of [() => page.keyboard.press('Control+s'), () => button(page, 'Duplicate').click()]) {
      await act();
      await expect(messages(page)).toContainText(`cannot be used: “${label}”`);
      await messages(page).getByRole('button', { name: 'Dismiss' }).click();
    }
    await page.keyboard.press('Control+z');
    await expect(page.locator('[aria-invalid=true]')).toHaveCount(0);
    await expect(field(page, 'Duration')).toHaveValue('400');
  }
  await expect(page.getByText('• unsaved')).toBeVisible();
  await save(page);
  expect(storedSession().stimuli).toMatchObject([{ frequencyHz: 1000, levelDb: 70, durationMs: 400 }]);
  await expectToHear(70);
});

test('a name, a field that shows "several" and a cell of a table take effect whole', async ({ lab }) => {
  const chirp = { name: 'chirp', kind: 'chirp', lowHz: 500, highHz: 4000, levelDb: 60 };
  const conditions = [{ name: 'low', set: [{ stimulus: 'taken', field: 'frequencyHz', value: 500 }] }];
  const experiment = { name: 'x', procedure: 'constant', target: 'taken', conditions };
  const stimuli = [chirp, { ...TONE, name: 'taken' }, mixOf({ stimulus: 'tone' })];
  const { page, storedSession, storedRig } = await lab({ stimuli, experiments: [experiment] });
  await type(page, 'Name', 'taken');
  await expect(page.getByText('"taken" is already in use')).toBeVisible();
  await expect(page.getByRole('option', { name: /^chirp / })).toBeVisible();
  await type(page, 'Name', 'tone glide');

  await page.getByRole('option', { name: /^taken / }).click({ modifiers: ['ControlOrMeta'] });
  await expect(field(page, 'Level')).toHaveAttribute('placeholder', 'several');
  for (const key of ['ArrowUp', '5', 'Backspace']) await field(page, 'Level').press(key);

  await goTo(page, 'Experiments');
  await field(page, 'taken frequencyHz in low').fill('750');
  await save(page);
  expect(storedSession().stimuli).toMatchObject([
    { name: 'tone glide', levelDb: 60 },
    { name: 'taken', levelDb: 70 },
    { parts: [{ stimulus: 'tone' }] },
  ]);
  expect(storedSession().experiments[0].conditions[0].set[0].value).toBe(750);

  await goToStep(page, '4 Daily check and history');
  await page.getByLabel('Operator’s notes').fill('New pads');
  await page.keyboard.press('Control+s');
  await expect.poll(() => storedRig().notes).toBe('New pads');
});

test('a level keeps its meaning in mixes and experiments when its unit changes', async ({ lab }) => {
  const noise = {
    name: 'noise',
    kind: 'noise',
    spectrum: 'band',
    lowHz: 500,
    highHz: 10_500,
    levelDb: 40,
    levelPer: 'hertz',
  };
  const byFormula = {
    name: 'y',
    procedure: 'constant',
    target: 'noise',
    set: [{ stimulus: 'noise', field: 'levelDb', formula: '30' }],
  };
  const { page, expectToHear, storedSession, answer } = await lab({
    stimuli: [TONE, mixOf({ stimulus: 'tone', levelDb: 55 }), noise],
    experiments: [WORKED.experiment, byFormula],
    rig: { referenceThresholds: [{ frequencyHz: 1000, levelDbSpl: 25.5 }] },
  });
  await choose(page, 'Level unit', 'dB HL');
  await expect(field(page, 'Level')).toHaveValue('44.5');
  await pick(page, 'mix');
  await expectToHear(55);

  await pick(page, 'noise');
  await expect(page.getByRole('option', { name: /80 dB SPL in all/ })).toBeVisible();
  await answer('Cancel', () => choose(page, 'Level of', 'The whole sound'));
  await expect(field(page, 'Level')).toHaveValue('40');
  await answer('Change it', () => choose(page, 'Level of', 'The whole sound'));
  await expect(field(page, 'Level')).toHaveValue('80');
  await save(page);
  expect(storedSession().experiments[0].staircase).toMatchObject({
    start: 44.5,
    min: -25.5,
    max: 59.5,
    steps: [8, 2],
  });
});

test('a mistyped level and an undo change nothing unseen', async ({ lab }) => {
  const { page, expectToHear } = await lab({ experiments: [WORKED.experiment] });
  await type(page, 'Level', '4o');
  await goTo(page, 'Experiments');
  await expect(messages(page)).toContainText('“Level” was left as it was, because “4o” could not be used');
  await goTo(page, 'Stimuli');
  await type(page, 'Level', '40');

  await goTo(page, 'Experiments');
  await type(page, 'Participant', 'P0x');
  await page.keyboard.press('Control+z');
  await expect(field(page, 'Participant')).not.toHaveValue('P0x');
  await expectToHear(40);
  await goTo(page, 'Experiments');
  await button(page, 'Undo').click();
  await expect(messages(page)).toContainText(
    'Undo has changed the stimulus “tone”. It is now: Tone, 1000 Hz, 70',
  );
});

test('an experiment follows its part of a mix, and asks before its numbers get another unit', async ({
  lab,
}, info) => {
  const noise = {
    name: 'noise',
    kind: 'noise',
    spectrum: 'band',
    lowHz: 500,
    highHz: 10_500,
    levelDb: 0,
    levelPer: 'hertz',
  };
  const mix = mixOf({ stimulus: 'tone', levelDb: 20 }, { stimulus: 'tone' }, { stimulus: 'noise' });
  const vary = { stimulus: 'mix', field: 'parts.2.levelDb' };
  const { page, answer, storedSession } = await lab({
    stimuli: [mix, TONE, noise],
    experiments: [{ ...WORKED.experiment, target: 'mix', vary }],
  });
  const part = (number: number) => page.getByRole('group', { name: `Part ${number}` });
  await expect(part(3)).toContainText('dB SPL/Hz');
  await button(page, 'Remove part 1').click();
  await button(page, 'Remove part 1').click();
  await expect(messages(page)).toContainText('varies or sets a field of part 1');
  await answer('Cancel', () => part(1).getByLabel('Stimulus').selectOption({ label: 'noise' }));
  await page.screenshot({ path: info.outputPath('mix.png') });

  await goTo(page, 'Experiments');
  await answer('Cancel', () => choose(page, 'Vary', 'noise'));
  await field(page, 'Example’s value').fill('88');
  await expect(page.getByText('lies outside the experiment’s range')).toBeVisible();
  await page.screenshot({ path: info.outputPath('experiment.png') });
  await save(page);
  expect(storedSession().stimuli[0].parts).toMatchObject([{ stimulus: 'tone' }, { stimulus: 'noise' }]);
  expect(storedSession().experiments[0].vary).toEqual({ stimulus: 'mix', field: 'parts.1.levelDb' });
});

test('without a calibration, a change to dBFS asks before it replaces the level', async ({ lab }) => {
  const { page, answer } = await lab({ rig: { left: { channel: 1 }, right: { channel: 2 } } });
  await answer('Cancel', () => choose(page, 'Level unit', 'dBFS'));
  await expect(page.getByRole('option', { name: /70 dB SPL/ })).toBeVisible();
  await expect(field(page, 'Level unit').locator('option:checked')).toHaveText('dB SPL');
});

test('a short pip in the headphone’s notch arrives at its designed level', async ({ lab }) => {
  const pip = tone({ frequencyHz: 8000, levelDb: 90, durationMs: 0.625, rampMs: 0.25 });
  const { page, heard } = await lab({ stimuli: [pip] });
  // The 30 samples of the design, over the 2400 of 50 ms.
  const ramp = (n: number) => Math.sin((Math.PI * Math.min(n, 29 - n, 12)) / 24) ** 2;
  const energy = Array.from({ length: 30 }, (_, n) => (ramp(n) * Math.sin((Math.PI * n) / 3)) ** 2);
  const designedDbSpl = 90 + 10 * Math.log10((2 * energy.reduce((a, b) => a + b)) / 2400);
  for (const levelDbSpl of await heard(() => button(page, /^Play/).click())) {
    expect(Math.abs(levelDbSpl - designedDbSpl)).toBeLessThan(0.5);
  }
});
