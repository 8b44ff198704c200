import type { Page } from '@playwright/test';
import { readJson, rigOf, scratch, sessionOf, tone, WORKED, writeJson } from '../support/project';
import { expect, test as base } from './fixtures';
import { button, choose, field, fillIn, goTo, menu, settled, unfold } from './window';

const STIMULI = [
  tone({ durationMs: 200 }),
  { name: 'noise', kind: 'noise', levelDb: 50, durationMs: 400 },
  { name: 'both', kind: 'mix', parts: [{ stimulus: 'noise' }, { stimulus: 'tone', onsetMs: 100 }] },
];
const DELTA = {
  ...WORKED.experiment,
  name: 'delta',
  variables: [
    { name: 'deltaPct', formula: '5', unit: '%' },
    { name: 'baseHz', formula: 'uniform(900, 1100)' },
  ],
  set: [{ stimulus: 'tone', field: 'frequencyHz', formula: 'baseHz * (1 + deltaPct / 100)' }],
  vary: { variable: 'deltaPct' },
  staircase: { start: 10, steps: [2], reversals: [4], min: 1, max: 20, stepType: 'multiply' },
};

interface Form {
  page: Page;
  readClipboard(): Promise<string>;
  /** Saves the session, and returns its experiments. */
  saved(): Promise<Record<string, unknown>[]>;
}

const test = base.extend<{ openForm(...experiments: object[]): Promise<Form> }>({
  openForm: ({ open }, use) =>
    use(async (...experiments) => {
      const session = writeJson(
        scratch(),
        'study.sweepbench',
        sessionOf(STIMULI, { version: 2, experiments }),
      );
      const { page, readClipboard } = await open({ session, rig: rigOf() });
      await goTo(page, 'Experiments');
      const saved = async () => {
        await page.keyboard.press('Control+s');
        await expect(page).toHaveTitle('study – Sweepbench');
        return readJson(session).experiments;
      };
      return { page, saved, readClipboard };
    }),
});

const diagram = (page: Page) => page.getByRole('img', { name: /^Diagram/ });

test('the diagram follows the form, and a change of task is one undo step', async ({ openForm }, info) => {
  const { page, saved } = await openForm({ ...WORKED.experiment, target: 'both', reference: 'noise' });
  await fillIn(page, { Intervals: 4, Gap: 200 });
  await field(page, 'Interval 1 is a cue').check();
  await field(page, 'Interval 4 is a cue').check();
  await choose(page, 'Background', 'noise');
  await expect(diagram(page)).toHaveAccessibleName(
    /1 Cue: noise, 400 ms.*Target: both.*4 Cue.*Background: noise/,
  );
  const [first, second] = await Promise.all(
    [0, 1].map((i) => diagram(page).locator('.box').nth(i).boundingBox()),
  );
  expect((second!.x - first!.x) / first!.width).toBeCloseTo(600 / 400, 1);
  await page.screenshot({ path: info.outputPath('cues.png') });

  await choose(page, 'Task', 'Yes or no');
  await expect(diagram(page).locator('.box')).toHaveCount(1);
  await expect(field(page, 'Intervals')).toHaveCount(0);
  await field(page, 'Catch proportion').fill('0.2');
  expect(await saved()).toMatchObject([
    { task: 'yes-no', intervals: 2, cues: [], gapMs: 300, catchProportion: 0.2 },
  ]);
  await page.keyboard.press('Control+z');
  await page.keyboard.press('Control+z');
  expect(await saved()).toMatchObject([{ task: 'forced-choice', intervals: 4, cues: [1, 4], gapMs: 200 }]);

  await choose(page, 'Task', 'Identification');
  await field(page, 'Label of choice 1').fill('Beep');
  await choose(page, 'Add a choice', 'tone');
  await button(page, 'Remove choice 2').click();
  const choices = [
    { label: 'Beep', stimulus: 'both' },
    { label: 'tone', stimulus: 'tone' },
  ];
  expect(await saved()).toMatchObject([{ target: null, reference: null, choices }]);
  await settled(page);
  await page.screenshot({ path: info.outputPath('identification.png') });
});

test('a formula completes names, marks a mistake, shows its values, and follows a rename', async ({
  openForm,
}, info) => {
  const conditions = [{ name: 'low', set: [{ variable: 'baseHz', value: 500 }] }, { name: 'roved' }];
  const { page, saved } = await openForm({ ...DELTA, conditions }, WORKED.experiment);
  const formula = field(page, 'Formula 1');
  const cells = page.getByRole('table', { name: 'Fields that formulas set' }).locator('td.muted');
  await expect(cells).toHaveText(['550', '505', '600']);
  await choose(page, 'Example’s condition', 'roved');
  await expect(cells).toHaveText(['990 to 1210', '909 to 1111', '1080 to 1320']);

  await formula.fill('');
  await formula.pressSequentially('ba');
  await formula.press('Enter');
  await formula.pressSequentially(' + th');
  await formula.press('Tab');
  await formula.pressSequentially(' * l');
  await expect(page.getByRole('listbox', { name: 'Names' }).locator('code')).toHaveText([
    'log10(x)',
    'log2(x)',
    'ln(x)',
    'lookup(i, x1, x2, …)',
  ]);
  await page.screenshot({ path: info.outputPath('completion.png') });
  await formula.press('ArrowDown');
  await formula.press('Enter');
  await formula.pressSequentially('delta_)');
  await expect(formula).toHaveValue('baseHz + threshold("worked") * log2(delta_)');
  await expect(page.locator('mark')).toHaveText('delta_');
  await page.screenshot({ path: info.outputPath('mistake.png') });

  // On its way the new name is "delta_", which must not capture the mistake.
  await field(page, 'Name of variable 2').clear();
  await field(page, 'Name of variable 2').pressSequentially('delta_hz');
  await field(page, 'Name of variable 1').fill('delta_hz');
  await expect(page.getByText('"delta_hz" is already in use')).toBeVisible();
  await field(page, 'Name of variable 1').fill('pct');
  expect((await saved())[0]).toMatchObject({
    vary: { variable: 'pct' },
    set: [{ formula: 'delta_hz + threshold("worked") * log2(delta_)' }],
    conditions: [{ set: [{ variable: 'delta_hz', value: 500 }] }, {}],
  });
  await page.keyboard.press('Control+z');
  await expect(field(page, 'Name of variable 1')).toHaveValue('deltaPct');
  await expect(field(page, 'Vary').locator('option:checked')).toHaveText('deltaPct (variable)');
});

test('500 listeners are simulated, and the methods are copied', async ({ openForm }, info) => {
  const staircase = { start: 70, steps: [8, 2], reversals: [2, 8], min: 0, max: 85 };
  const { page, readClipboard } = await openForm({ ...WORKED.experiment, staircase });
  await fillIn(page, { 'Listener’s midpoint': 40, 'Listener’s spread': 2 });
  await button(page, 'Simulate 500 listeners').click();
  const simulation = page.getByRole('group', { name: 'Simulation' });
  // 0.5 + 0.5 / (1 + exp(−(x − 40) / 2)) is √½ at x = 40 + 2·ln(√½).
  await expect(simulation).toContainText(/39.31 dB SPL, at 70.7 %/);
  await expect(simulation).toContainText(/Bias\s*[+−]?[01](\.\d+)? dB.*\d+ trials, about/s);
  await expect(simulation.getByRole('img')).toBeVisible();
  await page.screenshot({ path: info.outputPath('simulation.png') });
  await field(page, 'Start').fill('60');
  await expect(simulation).toContainText('have changed since this simulation');

  await button(page, 'Methods…').click();
  const paragraph = await page.getByRole('dialog').locator('p').textContent();
  expect(paragraph).toContain('60 dB SPL');
  await page.screenshot({ path: info.outputPath('methods.png') });
  await button(page, 'Copy').click();
  await expect(page.getByText('is on the clipboard')).toBeVisible();
  expect(await readClipboard()).toBe(paragraph);
});

test('the listener’s words are typed, and keys are assigned by pressing them', async ({ openForm }, info) => {
  const { page, saved } = await openForm({ ...WORKED.experiment, task: 'yes-no', gapMs: 300 });
  const press = async (label: string, key: string) => {
    await field(page, label).click();
    await page.keyboard.press(key);
  };
  await unfold(page, 'Listener’s words and keys');
  await expect(field(page, 'Yes-no question')).toHaveAttribute('placeholder', 'Did you hear it?');
  await unfold(page, 'All other words');
  await fillIn(page, { 'Yes button': 'Ja', 'No button': 'Nein', 'At the end': 'Danke!' });
  await field(page, 'No button').clear();
  await press('Key for “Ja”', 'Space');
  await press('Key for “No”', 'Space');
  await expect(page.getByText('Space is the key for “Ja”')).toBeVisible();
  await press('Key for “No”', 'Escape');
  await expect(page.getByText('Esc always stops the sound')).toBeVisible();
  await page.screenshot({ path: info.outputPath('keys.png') });
  await press('Key to continue', 'Space');
  await field(page, 'Key for “No”').click();
  await expect(field(page, 'Key for “No”')).toHaveText('Press a key…');
  await page.evaluate(() => {
    const buttons = [false, false, true].map((pressed) => ({ pressed }));
    navigator.getGamepads = () => [null, { buttons } as never];
  });
  await expect(field(page, 'Key for “No”')).toHaveText('Gamepad 2');
  const [{ words, keys }] = await saved();
  expect(words).toEqual({ yes: 'Ja', over: 'Danke!' });
  expect(keys).toEqual({ 1: 'Space', 2: 'Gamepad2', continue: 'Space' });
});

test('each new procedure passes its check as it is added, and runs', async ({ openForm }, info) => {
  const { page, saved } = await openForm();
  const steps: Record<string, () => Promise<unknown>> = {
    'QUEST+': () => fillIn(page, { Trials: 12, 'Values step': 2, Slopes: '2, 3.5' }),
    'Hughson-Westlake': () => fillIn(page, { Start: 60 }),
    Adjustment: () => fillIn(page, { 'Large step': 6 }),
    Oddball: async () => {
      await fillIn(page, { 'Count of tone': 8, 'Count of noise': 2, 'Minimum spacing': 3, Gap: 10 });
    },
  };
  for (const [name, edit] of Object.entries(steps)) {
    await menu(page, 'Add', name);
    await expect(page.getByText(/All conditions are within/)).toBeVisible();
    await edit();
    await settled(page);
    await page.screenshot({ path: info.outputPath(`${name}.png`) });
    await button(page, 'Simulate a listener').click();
    await expect(page.getByText('The run is finished')).toBeVisible();
    await page.screenshot({ path: info.outputPath(`${name} run.png`) });
    await button(page, 'Back to the experiment').click();
  }
  await field(page, 'Send a trigger pulse at each onset').check();
  await choose(page, 'Pulse coding', 'Stimulus k: k times the length');
  expect(await saved()).toMatchObject([
    { quest: { trials: 12, values: { from: 10, to: 70, step: 2 }, slopes: [2, 3.5] } },
    { task: 'yes-no', hughsonWestlake: { start: 60 } },
    { task: 'adjustment', adjust: { largeStep: 6 } },
    { counts: { tone: 8, noise: 2 }, minBetween: 3, triggerCoding: 'length' },
  ]);
});

test('conditions set variables and replace rules', async ({ openForm }, info) => {
  const { page, saved } = await openForm(DELTA);
  await unfold(page, 'Conditions');
  await choose(page, 'What to set', 'A variable');
  await choose(page, 'Field to set', 'baseHz');
  await field(page, 'Values to set').fill('500, 2000');
  await button(page, 'Make conditions').click();
  await choose(page, 'What to set', 'The procedure’s rules');
  await choose(page, 'Field to set', 'Step in each stage');
  await field(page, 'Values to set').fill('1.5');
  await button(page, 'Add as a column').click();
  await field(page, 'Step in each stage in baseHz=2000').fill('');
  await page.keyboard.press('Tab');
  await settled(page);
  await page.screenshot({ path: info.outputPath('conditions.png') });
  const [{ conditions }] = await saved();
  const unchanged = { id: expect.any(String), target: null, reference: null };
  expect(conditions).toEqual([
    { ...unchanged, name: 'baseHz=500', set: [{ variable: 'baseHz', value: 500 }], rules: { steps: [1.5] } },
    { ...unchanged, name: 'baseHz=2000', set: [{ variable: 'baseHz', value: 2000 }], rules: {} },
  ]);
});

test('a list of 300 stimuli shows its choice, and offers all of them to the mouse and the keyboard', async ({
  open,
}) => {
  const stimuli = Array.from({ length: 300 }, (_, i) => tone({ name: `s${i}` }));
  const experiments = [{ name: 'x', procedure: 'constant', target: 's150', reference: 's7' }];
  const session = writeJson(scratch(), 'large.sweepbench', sessionOf(stimuli, { experiments }));
  const { page } = await open({ session });
  await goTo(page, 'Experiments');
  const [target, reference] = ['Target', 'Reference'].map((label) => field(page, label));
  await expect(target.locator('option')).toHaveText(['s150']);
  await target.focus();
  await page.keyboard.press('ArrowDown');
  await expect(target.locator('option:checked')).toHaveText('s151');
  await reference.click();
  await expect(reference.locator('option').last()).toHaveText('s299');
  await expect(reference.locator('option:checked')).toHaveText('s7');
});
