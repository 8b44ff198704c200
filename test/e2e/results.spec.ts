import { cli, rigOf, scratch, sessionOf, tone, WORKED, writeJson } from '../support/project';
import { REPORT_TRIPLETS, triplets } from '../support/speech';
import { expect, test } from './fixtures';
import { figure, save, savedRows } from './saved-figures';
import { button, field, goTo, type Window } from './window';

const setTone = (values: object) =>
  Object.entries(values).map(([name, value]) => ({ stimulus: 'tone', field: name, value }));

function sessionWith(stimuli: object[], experiment: object): string {
  return writeJson(
    scratch(),
    'study.sweepbench',
    sessionOf(stimuli, { version: 2, experiments: [experiment] }),
  );
}

async function run(session: string, experiment: string, participant: string, ...options: string[]) {
  const outcome = await cli([
    'run',
    session,
    '--experiment',
    experiment,
    '--participant',
    participant,
    '--silent',
    ...options,
  ]);
  expect(outcome.code, outcome.stderr).toBe(0);
}

/** Saves a plot as a picture. Returns the number of its pixels that have exactly this colour. */
async function savedPixels(window: Window, title: RegExp, rgb: number[]): Promise<number> {
  const png = await save(window, title, 'Figure as PNG…', 'plot.png');
  expect(png.subarray(1, 4).toString()).toBe('PNG');
  return window.page.evaluate(
    async ([base64, [red, green, blue]]) => {
      const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
      const image = await createImageBitmap(new Blob([bytes]));
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d')!;
      context.drawImage(image, 0, 0);
      const { data } = context.getImageData(0, 0, image.width, image.height);
      let count = 0;
      for (let i = 0; i < data.length; i += 4) {
        if (data[i] === red && data[i + 1] === green && data[i + 2] === blue) count++;
      }
      return count;
    },
    [png.toString('base64'), rgb] as const,
  );
}

const RIGHT_EAR_RED = [0xd0, 0x02, 0x1b];
const PLOT_BLUE = [0x00, 0x72, 0xb2];

test('the group’s plot follows the factors and the exclusions, and every plot is saved', async ({ open }) => {
  const conditions = ['left', 'right'].flatMap((ear) =>
    [500, 2000].map((frequencyHz) => ({ name: `${ear} ${frequencyHz}`, set: setTone({ frequencyHz, ear }) })),
  );
  const session = sessionWith(WORKED.stimuli, { ...WORKED.experiment, conditions });
  // The worked answers give 59 dB. Two more right answers at the start move the whole track down 8 dB.
  await run(session, 'worked', '=A', '--answers', WORKED.answers.repeat(4));
  await run(session, 'worked', 'B', '--answers', `11${WORKED.answers}`.repeat(4));
  const window = await open({ session });
  const { page } = window;
  await goTo(page, 'Results');

  await expect(
    figure(page, /standard error of 2 participants.* against Frequency of tone \(Hz\)/),
  ).toBeVisible();
  let rows = await savedRows(window, /^Threshold/);
  expect(rows).toHaveLength(12);
  expect(rows.slice(0, 3)).toMatchObject([
    {
      'Frequency of tone (Hz)': '500',
      'Ear of tone': 'left',
      participant: "'=A",
      value: '59',
      simulated: 'true',
    },
    { participant: 'B', value: '51' },
    { series: 'mean', n: '2', value: '55', standard_error: '4' },
  ]);
  rows = await savedRows(window, /^Track/);
  expect(rows.map(({ value }) => Number(value))).toEqual([
    70,
    70,
    ...WORKED.values.map((value) => value - 8),
  ]);
  rows = await savedRows(window, /^Psychometric/);
  expect(rows.find(({ value }) => value === '70')).toMatchObject({ percent: '100', trials: '2' });
  for (const title of [/^Threshold/, /^Track/, /^Psychometric/]) {
    expect(
      await savedPixels(window, title, title.test('Threshold') ? RIGHT_EAR_RED : PLOT_BLUE),
    ).toBeGreaterThan(1000);
  }

  await field(page, 'One line for each').selectOption({ label: 'None' });
  await expect(page.getByText('Some points average different conditions.')).toBeVisible();
  await field(page, 'Horizontal axis').selectOption({ label: 'Condition' });
  await expect(figure(page, /against Condition$/)).toBeVisible();

  await button(page, 'Exclude…').click();
  await field(page, 'Reason').fill('  ');
  await expect(button(page, 'Exclude')).toBeDisabled();
  await field(page, 'Reason').fill('Fell <b>asleep</b>');
  await button(page, 'Exclude').click();
  await expect(page.getByRole('option', { name: /^B: .*Excluded: Fell <b>asleep<\/b>/ })).toBeVisible();
  await expect(page.getByText('Excluded: Fell <b>asleep</b>', { exact: true })).toBeVisible();
  await expect(page.getByText('Left out: 1 excluded run.')).toBeVisible();
  await expect(figure(page, /^Threshold: participant =A.*against Condition$/)).toBeVisible();
  expect(await savedRows(window, /^Track/)).toContainEqual(expect.objectContaining({ excluded: 'true' }));
  await button(page, 'Include again').click();
  await expect(figure(page, /standard error of 2 participants/)).toBeVisible();
  await expect(page.getByText(/Excluded|Left out/)).toHaveCount(0);
});

test('an audiogram shows each ear, and a tone that was never heard', async ({ open }) => {
  const session = sessionWith([tone({ levelDb: 30, levelUnit: 'hl', durationMs: 60 })], {
    name: 'audiogram',
    procedure: 'hughson-westlake',
    task: 'yes-no',
    target: 'tone',
    vary: { stimulus: 'tone', field: 'levelDb' },
    hughsonWestlake: { start: 30, min: -10, max: 60 },
    conditions: [
      { name: 'right', set: setTone({ ear: 'right', frequencyHz: 1000 }) },
      { name: 'left', set: setTone({ ear: 'left', frequencyHz: 4000 }) },
    ],
  });
  const rig = writeJson(
    scratch(),
    'rig.json',
    rigOf({ referenceThresholds: [250, 1000, 4000].map((frequencyHz) => ({ frequencyHz, levelDbSpl: 10 })) }),
  );
  await run(session, 'audiogram', 'A', '--rig', rig, '--answers', `11001001${'0'.repeat(12)}`);
  const window = await open({ session });
  await goTo(window.page, 'Results');
  expect(await savedRows(window, /^Audiogram/)).toMatchObject([
    { ear: 'right', frequency_hz: '1000', threshold_db_hl: '20', no_response_at_db_hl: '' },
    { ear: 'left', frequency_hz: '4000', threshold_db_hl: '', no_response_at_db_hl: '60' },
  ]);
  expect(await savedPixels(window, /^Audiogram/, [0xd0, 0x02, 0x1b])).toBeGreaterThan(1000);
});

test('a confusion matrix has a row for each choice that was played', async ({ open }) => {
  const session = sessionWith(WORKED.stimuli, {
    name: 'labels',
    procedure: 'constant',
    task: 'identification',
    choices: ['上', '下'].map((label) => ({ label, stimulus: 'tone' })),
    trialsPerValue: 8,
  });
  await run(session, 'labels', 'A', '--answers', '0'.repeat(16));
  const window = await open({ session });
  await goTo(window.page, 'Results');
  const rows = await savedRows(window, /^Confusion/);
  expect(rows.map(({ played, answered, percent_of_row }) => [played, answered, percent_of_row])).toEqual([
    ['上', '上', '0'],
    ['上', '下', '100'],
    ['下', '上', '100'],
    ['下', '下', '0'],
  ]);
  expect(await savedPixels(window, /^Confusion/, [8, 48, 107])).toBeGreaterThan(100_000);
});

test('the group’s plot shows the measure that is chosen', async ({ open }) => {
  const experiment = { ...REPORT_TRIPLETS, trialsPerValue: 4 };
  const document = sessionOf(triplets().stimuli, { version: 3, experiments: [experiment] });
  const session = writeJson(scratch(), 'study.sweepbench', document);
  await run(session, 'x', 'A', '--answers', '1111');
  await run(session, 'x', 'B', '--answers', '1000');
  const window = await open({ session });
  await goTo(window.page, 'Results');
  await field(window.page, 'Measure').selectOption({ label: 'Position 2 correct (%)' });
  const rows = await savedRows(window, /^Position 2 correct/);
  expect(rows.map(({ value }) => Number(value))).toEqual([100, 25, 62.5]);
});
