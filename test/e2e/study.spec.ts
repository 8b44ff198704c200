// A study that is built in the window, and run through the virtual card by listeners who hear only that.
import type { Page } from '@playwright/test';
import { runR } from '../support/analysis-tools';
import { hasR } from '../support/programs';
import { rigOf, scratch, sessionOf, tone, writeJson } from '../support/project';
import { expect, test } from './fixtures';
import { button, choose, field, goTo, menu, unfold, type Window } from './window';

const rating = (name: string, target: string) => ({
  name,
  procedure: 'constant',
  task: 'rating',
  instructions: `Rate ${name}`,
  scale: { labels: ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h', 'i'] },
  target,
  trialsPerValue: 2,
  pauseMs: 20,
});
const SESSION = sessionOf(
  [tone({ name: 'soft', durationMs: 60, levelDb: 50 }), tone({ name: 'loud', durationMs: 60 })],
  { version: 3, experiments: [rating('Soft', 'soft'), rating('Loud', 'loud')] },
);
const PEOPLE = [
  { id: 'P1', age: 21, order: ['Soft', 'Loud'] },
  { id: 'Zoë', age: 34, order: ['Loud', 'Soft'] },
  { id: 'P3', age: 47, order: ['Soft', 'Loud'] },
  { id: 'P4', age: 60, order: ['Loud', 'Soft'] },
];

const region = (page: Page, name: string) => page.getByRole('region', { name, exact: true });
const cellsOf = (page: Page, id: string) =>
  page.getByRole('row', { name: new RegExp(`^${id}`) }).getByRole('cell');

async function addTo(place: ReturnType<typeof region>, menuName: string, item: string) {
  await place.getByRole('button', { name: menuName, exact: true }).click();
  await place.getByRole('menuitem', { name: item, exact: true }).click();
}

async function buildStudy(page: Page) {
  await goTo(page, 'Experiments');
  await expect(page.getByRole('navigation').getByRole('button', { name: 'Study' })).toHaveCount(0);
  await menu(page, 'Add', 'A study');
  await field(page, 'Visit’s name').fill('test');
  const first = region(page, 'Visit test');
  await button(page, 'Remove step 2').click();
  await button(page, 'Remove step 1').click();
  await addTo(first, 'Add a step', 'A group in a balanced or shuffled order');
  for (const name of ['Soft', 'Loud']) await addTo(first, 'Add to group 1', name);
  await addTo(first, 'Add a step', 'A new form');
  const form = region(page, 'Form Intake');
  await addTo(form, 'Add a field', 'Number');
  const age = form.getByRole('group', { name: 'Field 2' });
  for (const [label, text] of Object.entries({
    Question: 'Your age',
    'Name in tables': 'age',
    Minimum: '18',
  })) {
    await age.getByLabel(label, { exact: true }).fill(text);
  }
  await button(page, 'Add a visit').click();
  await expect(page.getByRole('alert')).toHaveText('The visit "Visit 2" has no steps.');
  await field(page, 'Visit’s name').last().fill('retest');
  await addTo(region(page, 'Visit retest'), 'Add a step', 'Soft');
  await expect(page.getByText('A full balance needs 2 participants')).toBeVisible();
}

async function fillInForm(listener: Page, age: number) {
  await listener.getByLabel('Yes').check();
  await listener.getByLabel('Your age').fill('17');
  await button(listener, 'Go on').click();
  await expect(listener.getByRole('alert')).toHaveText('Please enter a number (≥ 18)');
  await listener.getByLabel('Your age').fill(String(age));
  await button(listener, 'Go on').click();
}

/** Reads the instructions of this experiment, and gives these ratings. */
async function rate(listener: Page, name: string, ratings: number[]) {
  await listener.getByText(`Rate ${name}`).waitFor();
  await listener.keyboard.press('Space');
  for (const value of ratings) {
    await listener.locator('[data-phase=answer]').waitFor();
    await listener.keyboard.press(String(value));
    await listener.locator('[data-phase=answer]').waitFor({ state: 'detached' });
  }
}

/** Returns a function that presses the main button, and gives the listener's window. */
function starterOf(window: Window) {
  let listener: Page | undefined;
  return async (label: string) => {
    const press = () => button(window.page, label).click();
    if (listener) await press();
    return (listener ??= await window.openedBy(press));
  };
}

test('four people go through two visits with a kill in the middle, and R gets the means on the screen', async ({
  open,
  plugIn,
}, info) => {
  test.skip(!hasR, 'needs R');
  test.setTimeout(180_000);
  const card = await plugIn();
  const session = writeJson(scratch(), 'study.sweepbench', SESSION);
  let window = await open({ session, env: card.env, rig: rigOf({ bufferMs: 50 }) });
  let { page } = window;
  await buildStudy(page);
  await page.screenshot({ path: info.outputPath('design.png') });
  await button(page, 'Lock the design').click();
  await expect(page.getByRole('navigation').getByRole('button')).toHaveText(['Study', 'Results', 'Rig']);
  await expect(page).toHaveTitle('study – Sweepbench');

  let start = starterOf(window);
  for (const [i, { id, age, order }] of PEOPLE.entries()) {
    await field(page, 'New participant’s ID').fill(id);
    await button(page, 'Enrol').click();
    await expect(region(page, 'Selected participant')).toContainText(id);
    let listener = await start('Start “test”');
    await fillInForm(listener, age);
    await rate(listener, order[0], [i + 1, i + 2]);
    if (id === 'Zoë') {
      await rate(listener, order[1], [i + 1]);
      await expect(page.getByText('1 trial saved')).toBeVisible();
      await page.screenshot({ path: info.outputPath('visit.png') });
      await window.kill();
      window = await open({ home: window.home, env: card.env });
      page = window.page;
      start = starterOf(window);
      await expect(cellsOf(page, 'Zoë')).toHaveText(['✓', '‖', '✓', '1']);
      await page.screenshot({ path: info.outputPath('after the kill.png') });
      listener = await start('Go on with “test”');
      await rate(listener, order[1], [i + 2]);
    } else await rate(listener, order[1], [i + 1, i + 2]);
    await expect(listener.getByText('That is all')).toBeVisible();
    await expect(cellsOf(page, id)).toHaveText(['✓', '✓', '✓', '▶']);
  }
  for (const [i, { id }] of PEOPLE.entries()) {
    await button(page, id).click();
    await rate(await start('Start “retest”'), 'Soft', [2 * i + 1, 9]);
    await expect(page.getByText('Every step is over.')).toBeVisible();
  }

  await button(page, 'Methods…').click();
  await expect(page.getByRole('dialog')).toContainText('Each was completed by 2 participants.');
  await expect(page.getByRole('dialog')).toContainText(
    '12 runs were played on the rig “Booth” (labcard, ALSA), where a full-scale sine gave 100 dB SPL on the left and 106 dB SPL on the right.',
  );
  await button(page, 'Close').click();

  await goTo(page, 'Results');
  await unfold(page, 'The means as numbers');
  const shownMeans = async () => {
    const rows = await page.locator('details[aria-label="The means as numbers"] tbody tr').all();
    const cells = await Promise.all(rows.map((row) => row.getByRole('cell').allTextContents()));
    return cells.map((row) => [...row.slice(0, -3), row.at(-2)].join(' ')).sort();
  };
  // In the test the ratings were 1 and 2 up to 4 and 5, and in the retest 1, 3, 5 or 7, each with a 9.
  await expect.poll(shownMeans).toEqual(['retest 6.5', 'test 3']);
  await region(page, 'All participants').screenshot({ path: info.outputPath('by visit.png') });
  const folder = scratch();
  await window.chooseFile(folder, () => menu(page, 'Export', 'Tables'));
  await expect(page.getByText('Exported 12 runs')).toBeVisible();
  const meansInR = (factors: string) =>
    runR(
      folder,
      `d <- subset(merge(read.csv("conditions.csv"), read.csv("participants.csv")), experiment == "Soft")
       write.table(aggregate(meanRating ~ ${factors}, d, mean), quote = FALSE, row.names = FALSE, col.names = FALSE)`,
    ).sort();
  expect(meansInR('visit')).toEqual(await shownMeans());

  await choose(page, 'Horizontal axis', 'Participant’s age');
  await expect.poll(shownMeans).toEqual(meansInR('age + visit'));
  await region(page, 'All participants').screenshot({ path: info.outputPath('by age.png') });
});
