import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { readJson, rigOf, scratch, sessionOf, tone, until, WORKED, writeJson } from '../support/project';
import { bursts, levelDbFs } from '../support/signal';
import { expect, test } from './fixtures';
import { button, field, goTo, menu, unfold } from './window';

test('a staircase goes through both windows and the card to the exported CSV, across a crash', async ({
  open,
  plugIn,
}) => {
  const card = await plugIn([{ name: 'lab', channels: 4 }]);
  const folder = scratch();
  const experiment = {
    ...WORKED.experiment,
    trigger: true,
    pauseMs: 300,
    instructions: 'Which one <b>beeps</b>?',
  };
  const session = writeJson(
    folder,
    'study.sweepbench',
    sessionOf([tone({ durationMs: 100, rampMs: 0, phaseDeg: 90 })], { experiments: [experiment] }),
  );
  const options = { session, env: card.env, rig: rigOf({ bufferMs: 50, trigger: { channel: 3 } }) };
  let window = await open(options);
  await goTo(window.page, 'Experiments');
  await expect(window.page.getByText(/The loudest is 85 dB SPL/)).toBeVisible();
  await field(window.page, 'Participant').fill('=1+1');
  let listener = await window.openedBy(() => button(window.page, 'Start the run').click());
  await expect(listener.getByRole('heading')).toHaveText('Which one <b>beeps</b>?');

  /** Listens at the card, as a listener would: the tone comes with the first trigger pulse or the second. */
  const heardDbSpl: number[] = [];
  async function answer(answers: string) {
    let recorder = await card.record();
    await listener.keyboard.press('Space');
    for (const right of answers) {
      await recorder.hearsSound();
      await listener.locator('[data-phase=answer]').waitFor();
      const [left, , trigger] = await recorder.stop(50);
      const { start, end } = bursts(left).at(-1)!;
      const interval = start === bursts(trigger).at(-1)!.start ? 2 : 1;
      heardDbSpl.push(Math.round(levelDbFs(left.subarray(start, end)) + 100));
      recorder = await card.record();
      const key = String(right === '1' ? interval : 3 - interval);
      // Feedback is brief, so it is watched for on every frame, from before the press.
      const feedback = listener.waitForFunction(
        () => document.querySelector('[data-phase=feedback] h1')?.textContent,
      );
      for (let press = 0; press < 2; press++) await listener.keyboard.press(key);
      expect(await (await feedback).jsonValue()).toBe(right === '1' ? 'Right' : 'Wrong');
    }
    await recorder.stop(0);
  }

  await answer(WORKED.answers.slice(0, 5));
  await expect(window.page.getByText('5 trials saved')).toBeVisible();
  await window.kill();
  window = await open(options);
  const { page } = window;
  await goTo(page, 'Results');
  listener = await window.openedBy(() => button(page, 'Resume the run').click());
  await button(listener, 'Start (Space)').waitFor();
  await answer(WORKED.answers.slice(5));
  await expect(listener.getByRole('heading')).toHaveText('That is all. Thank you!');
  expect(heardDbSpl).toEqual(WORKED.values);

  await button(page, 'Show the results').click();
  await expect(page.getByRole('cell', { name: '59', exact: true })).toBeVisible();
  await button(page, 'Verify the sounds played').click();
  await expect(page.getByText(/exactly the sounds that were played/)).toBeVisible();
  const csv = join(folder, 'trials.csv');
  await window.chooseFile(csv, () => menu(page, 'Export', 'CSV, a row per trial…'));
  await until(() => existsSync(csv), 'the export');
  const rows = Papa.parse<Record<string, string>>(readFileSync(csv, 'utf8').trim(), {
    header: true,
  }).data.filter((row) => row.scored === 'true');
  expect(rows.map((row) => [Number(row.value), row.correct])).toEqual(
    WORKED.values.map((value, i) => [value, String(WORKED.answers[i] === '1')]),
  );
  expect(rows[0]).toMatchObject({ participant: "'=1+1", simulated: 'false', status: 'finished' });
});

test('all three procedures are built in forms, and rehearsals stay apart from real runs', async ({
  open,
}, info) => {
  const session = writeJson(scratch(), 'study.sweepbench', sessionOf([tone({ durationMs: 50, rampMs: 5 })]));
  const { page } = await open({ session, rig: rigOf() });
  await goTo(page, 'Experiments');
  const simulate = async () => {
    await button(page, 'Simulate a listener').click();
    await expect(page.getByText('The run is finished')).toBeVisible();
    await button(page, 'Back to the experiment').click();
  };

  await menu(page, 'Add', 'Staircase, harder at lower values');
  await field(page, 'Maximum').fill('95');
  await expect(page.getByRole('alert')).toContainText('ceiling of 90');
  await field(page, 'Maximum').fill('85');
  await field(page, 'Harder after').fill('3');
  await expect(page.getByText(/goes down.*79.4 % correct/)).toBeVisible();
  await unfold(page, 'Conditions');
  await field(page, 'What to set').selectOption({ label: 'tone' });
  await field(page, 'Field to set').selectOption({ label: 'Frequency (Hz)' });
  await field(page, 'Values to set').fill('500, 2000');
  await button(page, 'Make conditions').click();
  await unfold(page, 'Blocks and breaks');
  await field(page, 'Interleave the conditions, trial by trial').check();
  await page.screenshot({ path: info.outputPath('conditions.png') });
  await simulate();

  await menu(page, 'Add', 'Playlist');
  await field(page, 'Repeats').fill('4');
  await page.screenshot({ path: info.outputPath('playlist.png') });
  await simulate();
  await menu(page, 'Add', 'Constant stimuli');
  await field(page, 'Vary').selectOption({ label: 'tone' });
  await field(page, 'Values').fill('10:4:30');
  await field(page, 'Listener’s spread').fill('2');
  await simulate();

  await page.keyboard.press('Control+s');
  await expect(page).toHaveTitle('study – Sweepbench');
  expect(readJson(session).experiments).toMatchObject([
    {
      interleave: true,
      staircase: { down: 3 },
      conditions: [{ name: 'f=500' }, { set: [{ stimulus: 'tone', field: 'frequencyHz', value: 2000 }] }],
    },
    { repeats: 4 },
    { values: [10, 14, 18, 22, 26, 30] },
  ]);
  await goTo(page, 'Results');
  await expect(page.getByRole('listbox').getByRole('option')).toHaveCount(3);
  await expect(page.getByText(/^Fitted midpoint/)).toBeVisible();
  await page.screenshot({ path: info.outputPath('constant.png') });
  await button(page, 'Real').click();
  await expect(page.getByText('no real runs yet')).toBeVisible();
});
