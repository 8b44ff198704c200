// Three participants do a real run, while the design is renamed, saved elsewhere and edited between them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import Papa from 'papaparse';
import { cli, readJson, rigOf, scratch, sessionOf, tone, writeJson } from '../support/project';
import { expect, test } from './fixtures';
import { savedRows } from './saved-figures';
import { button, field, goTo, menu } from './window';

const common = {
  task: 'yes-no',
  catchProportion: 0,
  feedback: false,
  pauseMs: 20,
  breakBetweenBlocks: false,
  target: 'tone',
};
const EXPERIMENTS = [
  {
    ...common,
    name: 'quiet',
    procedure: 'staircase',
    vary: { stimulus: 'tone', field: 'levelDb' },
    staircase: { start: 30, down: 1, steps: [10], reversals: [2], min: 0, max: 80 },
    conditions: [500, 2000].map((value) => ({
      name: `f=${value}`,
      set: [{ stimulus: 'tone', field: 'frequencyHz', value }],
    })),
  },
  {
    ...common,
    name: 'above',
    procedure: 'constant',
    trialsPerValue: 1,
    set: [{ stimulus: 'tone', field: 'levelDb', formula: 'threshold("quiet", "f=500") + 30' }],
  },
];
/** Each track's threshold is the mean of its two reversals: yes, no, yes turns at 20 and at 30. */
const ANSWERS = { 15: 'yyny', 25: 'yny', 35: 'nyn', 45: 'nnyn' };

test('every number in the plots and exports is the one that is worked out by hand', async ({
  open,
  plugIn,
}) => {
  const card = await plugIn([{ name: 'lab', channels: 2 }]);
  const session = writeJson(
    scratch(),
    'study.sweepbench',
    sessionOf([tone({ durationMs: 60, rampMs: 5 })], { experiments: EXPERIMENTS }),
  );
  const window = await open({ session, env: card.env, rig: rigOf({ bufferMs: 50 }) });
  const { page } = window;
  const notices = page.getByRole('region', { name: 'Messages' });
  const start = () => button(page, 'Start the run').click();
  let listener: Page | undefined;
  async function run(participant: string, answers: string) {
    await field(page, 'Participant').fill(participant);
    if (listener) await start();
    listener ??= await window.openedBy(start);
    await button(listener, 'Start (Space)').click();
    for (const [index, answer] of [...answers].entries()) {
      await expect(page.getByText(new RegExp(`^\\s*${index} trials? saved`))).toBeVisible();
      await listener.locator('[data-phase=answer]').waitFor();
      await listener.keyboard.press(answer === 'y' ? '1' : '2');
    }
    await expect(page.getByText('The run is finished')).toBeVisible();
    await button(page, 'Back to the experiment').click();
  }
  const select = (name: string) =>
    page
      .getByRole('option', { name: new RegExp(`^${name}`) })
      .and(page.locator('div'))
      .click();

  await goTo(page, 'Experiments');
  await run('P1', ANSWERS[25] + ANSWERS[35]);
  await expect(page.getByText('P1 already has 1 run of this experiment')).toBeVisible();

  await field(page, 'Name').fill('In quiet');
  await field(page, 'Name of condition 1').fill('low');
  await goTo(page, 'Stimuli');
  await field(page, 'Name').fill('probe');
  const moved = join(scratch(), 'moved.sweepbench');
  await window.chooseFile(moved, () => menu(page, 'File', 'Save As…'));
  await goTo(page, 'Experiments');
  await field(page, 'Participant').fill('p1');
  await window.answer('Yes, use P1', start);
  await expect(field(page, 'Participant')).toHaveValue('P1');
  await run('P22 ', ANSWERS[15] + ANSWERS[25]);
  await expect(notices).not.toContainText('changes the design');
  const beforeTheRun = page.getByRole('region', { name: 'Start a run' });
  await expect(beforeTheRun).toContainText('within the rig’s limits');
  await expect(beforeTheRun).not.toContainText('The design is not');

  await select('above');
  await expect(page.getByRole('combobox', { name: /^Formula/ })).toHaveValue(
    'threshold("In quiet", "low") + 30',
  );
  await field(page, 'Participant').fill('P1');
  await expect(page.getByText(/"low"\) is 25 dB SPL, from P1’s run of “In quiet”/)).toBeVisible();
  await run('P1', 'y');

  await goTo(page, 'Stimuli');
  await field(page, 'Duration').fill('70');
  await expect(notices).toContainText('changes the design');
  await button(page, 'Undo').click();
  await expect(notices).not.toContainText('changes the design');
  await field(page, 'Duration').fill('80');
  await expect(notices).toContainText('changes the design of “In quiet”, which has 2 real runs');
  await goTo(page, 'Experiments');
  await select('In quiet');
  await expect(beforeTheRun).toContainText('latest run, by "P22". Duration of “probe” is 80 ms, not 60 ms.');
  await run('P3', ANSWERS[35] + ANSWERS[45]);
  expect(readJson(moved).stimuli[0].durationMs).toBe(80);
  await button(page, 'Delete').click();
  await window.decline(/3 real runs.*A formula in “above”/);

  await goTo(page, 'Results');
  await select('P22: In quiet');
  await button(page, 'Correct the ID…').click();
  await field(page, 'New ID').fill('P1');
  await button(page, 'Correct').click();
  await window.decline(/P1 already has 1 run/);
  await button(page, 'Correct the ID…').click();
  await field(page, 'New ID').fill('P2');
  await button(page, 'Correct').click();
  await expect(page.getByRole('heading', { name: 'In quiet: P2', exact: true })).toBeVisible();
  await expect(page.getByText('first entered as P22')).toBeVisible();
  await expect(page.getByRole('cell', { name: '15', exact: true })).toBeInViewport();
  const plotted = async () => {
    const rows = await savedRows(window, /mean and standard error/);
    return rows.map(
      (row) =>
        `${row['Frequency of probe (Hz)']} ${row.participant || row.series} ${row.value} ${Number(row.standard_error).toFixed(2)}`,
    );
  };
  expect(await plotted()).toEqual([
    '500 P1 25 0.00',
    '500 P2 15 0.00',
    '500 mean 20 5.00',
    '2000 P1 35 0.00',
    '2000 P2 25 0.00',
    '2000 mean 30 5.00',
  ]);
  await expect(page.getByRole('group', { name: 'Other designs' })).toContainText(
    /Duration of “\w+” is 80 ms, not 60 ms/,
  );
  await field(page, 'Join 1 run of P3').check();
  // Three values that are 10 apart have an SD of 10, and so a standard error of 10/√3.
  expect((await plotted()).filter((row) => row.includes('mean'))).toEqual([
    '500 mean 25 5.77',
    '2000 mean 35 5.77',
  ]);

  await select('P1: In quiet');
  await button(page, 'Exclude…').click();
  await field(page, 'Reason').fill('Asleep');
  await button(page, 'Exclude').click();
  await button(page, 'Undo').click();
  await expect(notices).toContainText('Include again');
  await select('P1: above');
  await expect(page.getByRole('region', { name: 'Run', exact: true })).toContainText(
    'now excluded: “Asleep”',
  );
  await expect(page.getByRole('table', { name: 'Conditions' })).toContainText(
    /Level of \w+ \(dB SPL\)[^]*55/,
  );

  const csv = join(scratch(), 'runs.csv');
  await window.chooseFile(csv, () => menu(page, 'Export', 'CSV, a row per run…'));
  await expect(notices).toContainText('Exported 4 runs');
  const { data } = Papa.parse<Record<string, string>>(readFileSync(csv, 'utf8').trim(), { header: true });
  const hashes = [...new Set(data.map((row) => row.design_hash))];
  expect(
    data.map((row) =>
      [
        row.experiment,
        row.participant,
        row.condition,
        row.threshold,
        row['factor_probe frequencyHz'],
        row.excluded,
        hashes.indexOf(row.design_hash),
      ].join(),
    ),
  ).toEqual([
    'In quiet,P1,low,25,500,true,0',
    'In quiet,P1,f=2000,35,2000,true,0',
    'In quiet,P2,low,15,500,false,0',
    'In quiet,P2,f=2000,25,2000,false,0',
    'above,P1,above,,,false,1',
    'In quiet,P3,low,35,500,false,2',
    'In quiet,P3,f=2000,45,2000,false,2',
  ]);
  expect(data[4].reason).toContain('Asleep');

  const dataSet = scratch();
  expect((await cli(['results', moved, '--bids', dataSet])).code).toBe(0);
  const sidecar = readJson(join(dataSet, 'sub-P2', 'beh', 'sub-P2_task-Inquiet_run-1_beh.json')).Sweepbench;
  expect(sidecar).toMatchObject({
    designHash: hashes[0],
    conditions: [{ threshold: 15 }, { threshold: 25 }],
  });
});

test('a real run does not start on a design that another program has replaced', async ({ open, plugIn }) => {
  const card = await plugIn([{ name: 'lab', channels: 2 }]);
  const folder = scratch();
  const write = (durationMs: number) =>
    writeJson(
      folder,
      's.sweepbench',
      sessionOf([tone({ durationMs, rampMs: 5 })], { experiments: EXPERIMENTS }),
    );
  const window = await open({ session: write(60), env: card.env, rig: rigOf() });
  const { page } = window;
  await goTo(page, 'Experiments');
  await field(page, 'Participant').fill('P1');
  write(90);
  await window.answer('Open the changed file', () => button(page, 'Start the run').click());
  await expect(field(page, 'Participant')).toHaveValue('');
  await goTo(page, 'Stimuli');
  await expect(field(page, 'Duration')).toHaveValue('90');
});
