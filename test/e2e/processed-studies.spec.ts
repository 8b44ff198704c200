// Published designs that need processing or dB(A), built in the window alone, and recorded at the virtual card.
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { morePiecesThan, repeatAfterDropout } from '../support/dropouts';
import { rigOf, scratch } from '../support/project';
import { bursts, component, correlationOf, db, levelDbFs, wrapDeg } from '../support/signal';
import type { VirtualCard } from '../support/virtual-card';
import { expect } from './fixtures';
import { messages, pick } from './headphone-lab';
import { addStimulus, RATE_HZ, test } from './paradigm-run';
import { button, choose, field, fillIn, goTo, menu, settled, unfold } from './window';

const FULL_SCALES_DB_SPL = [100, 106];
const lineAt = (samples: Float32Array, hz: number) => component(samples, hz, RATE_HZ);
const lineDbSpl = (left: Float32Array, hz: number) => db(lineAt(left, hz).amplitude) + FULL_SCALES_DB_SPL[0];

/** The mean level in 1 Hz, from these lines of one second. */
function densityDbSpl(left: Float32Array, fromHz: number, toHz: number) {
  let power = 0;
  for (let hz = fromHz; hz < toHz; hz++) power += lineAt(left, hz).amplitude ** 2;
  return 10 * Math.log10(power / (toHz - fromHz)) + FULL_SCALES_DB_SPL[0];
}

/** Presses a button that plays `count` sounds, and gives `check` each one's two ears. */
async function hear(
  page: Page,
  card: VirtualCard,
  name: string | RegExp,
  count: number,
  check: (sounds: Float32Array[][]) => void,
) {
  await repeatAfterDropout(card, morePiecesThan(count), async () => {
    const recorder = await card.record();
    await button(page, name).click();
    await expect(page.locator('.now.sounding')).toBeVisible();
    await expect(page.locator('.now.sounding')).toBeHidden();
    const channels = await recorder.stop(300);
    const sounds = bursts(channels[0], 2400).map(({ start, end }) =>
      channels.slice(0, 2).map((each) => each.subarray(start, end)),
    );
    expect(sounds).toHaveLength(count);
    check(sounds);
  });
}

async function addCuedStaircase(page: Page, reference: string) {
  await goTo(page, 'Experiments');
  await menu(page, 'Add', 'Staircase, harder at lower values');
  await choose(page, 'Reference', reference);
  await fillIn(page, { Intervals: 4 });
  for (const cue of [1, 4]) await field(page, `Interval ${cue} is a cue`).check();
}

async function addFormula(page: Page, number: number, stimulus: string, fieldLabel: string, formula: string) {
  await button(page, 'Set a field by formula').click();
  await choose(page, `Stimulus of formula ${number}`, stimulus);
  await choose(page, `Field of formula ${number}`, fieldLabel);
  await field(page, `Formula ${number}`).fill(formula);
}

async function addMix(page: Page, name: string, parts: string[]) {
  await addStimulus(page, 'Mix', { Name: name });
  await button(page, 'Remove part 1').click();
  for (const part of parts) await choose(page, 'Add a part', part);
}

test('sweep direction with cues, at 65 dB(A) (Drennan et al. 2008)', async ({ lab: { card, window } }) => {
  const { page } = window;
  for (const [Name, curvature] of [
    ['rising', -1],
    ['falling', 1],
  ]) {
    await addStimulus(page, 'Schroeder complex', {
      Name,
      Rate: 100,
      'Low edge': 100,
      'High edge': 1000,
      'Curvature C': curvature,
    });
    await page.getByRole('combobox', { name: 'Edge' }).selectOption({ label: 'Hard (classic)' });
    await choose(page, 'Level unit', 'dB(A)');
    await expect(field(page, 'Level')).not.toHaveValue('60');
    await fillIn(page, { Level: 65 });
  }
  await expect(field(page, 'Level in the left ear')).toContainText('65 dB(A)');
  await addCuedStaircase(page, 'rising');
  await choose(page, 'Procedure', 'Constant stimuli');
  await choose(page, 'Vary', 'Nothing, only the conditions');
  // IEC 61672-1, from 100 to 1000 Hz in steps of 100.
  const weightsDb = [-19.1, -10.8, -7.1, -4.8, -3.2, -2.2, -1.4, -0.8, -0.3, 0];
  await hear(page, card, 'Play example', 4, (sounds) => {
    const steady = sounds.map(([left]) => left.subarray(2400, 21_600));
    for (const left of steady) {
      const power = weightsDb.reduce(
        (total, weightDb, i) => total + 10 ** ((lineDbSpl(left, 100 * (i + 1)) + weightDb) / 10),
        0,
      );
      expect(10 * Math.log10(power)).toBeCloseTo(65, 1);
    }
    const bend = (left: Float32Array) =>
      Math.sign(
        wrapDeg(
          [1, -2, 1].reduce((total, weight, i) => total + weight * lineAt(left, 400 + 100 * i).phaseDeg, 0),
        ),
      );
    expect(steady.map((left) => (bend(left) === bend(steady[0]) ? 'cue' : 'odd')).join(' ')).toMatch(
      /^cue (odd cue|cue odd) cue$/,
    );
  });
});

test('a rectangular envelope over a background, with its polarity in the trigger (Vasilkov et al. 2021)', async ({
  lab: { card, window },
}, info) => {
  const { page } = window;
  await addStimulus(page, 'Tone', { Name: 'hum', Frequency: 250, Level: 40 });
  await addStimulus(page, 'Tone', { Name: 'carrier', Frequency: 4000, Level: 70, Duration: 400, Ramps: 0 });
  await button(page, 'Process…').click();
  await menu(page, 'Add a step', 'Envelope');
  await choose(page, 'Shape', 'Rectangular');
  await fillIn(page, { Rate: 120, Depth: 0.95, 'Duty cycle': 0.25 });
  // A look at another shape leaves nothing behind, and loses nothing.
  await choose(page, 'Shape', 'Exponential');
  await choose(page, 'Shape', 'Rectangular');
  await settled(page);
  await expect(page.getByText('has no effect')).toHaveCount(0);
  await goTo(page, 'Experiments');
  await menu(page, 'Add', 'Playlist');
  await choose(page, 'Background', 'hum');
  await fillIn(page, { Repeats: 4, Gap: 100 });
  await field(page, 'Alternate each stimulus’s polarity').check();
  await field(page, 'Send a trigger pulse at each onset').check();
  await choose(page, 'Pulse coding', 'Stimulus k: k times the length');
  await page.getByLabel('Code the polarity too').check();
  await window.chooseFile(join(scratch(), 's.sweepbench'), () => page.keyboard.press('Control+s'));
  await page.screenshot({ path: info.outputPath('playlist.png') });

  const rms = Math.sqrt(0.25 * 1.95 ** 2 + 0.75 * 0.05 ** 2);
  const designed = new Float32Array(19_200).map(
    (_, n) => (10 ** -1.5 * (n % 400 < 100 ? 1.95 : 0.05) * Math.sin((2 * Math.PI * n) / 12)) / rms,
  );
  let runCount = 0;
  await repeatAfterDropout(
    card,
    ([left]) => morePiecesThan(1)([left]),
    async () => {
      if (runCount++ > 0) await button(page, 'Back to the experiment').click();
      await field(page, 'Participant').fill(`P${runCount}`);
      const recorder = await card.record();
      await button(page, 'Start the run').click();
      await expect(page.getByText('The run is finished')).toBeVisible();
      const [left, , trigger] = await recorder.stop(400);
      const pulses = bursts(trigger);
      expect(pulses.map(({ start, end }) => Math.round((end - start) / 48))).toEqual([5, 10, 5, 10]);
      for (const [i, { start }] of pulses.entries()) {
        const rest = left
          .slice(start, start + 19_200)
          .map((sample, n) => sample - (i % 2 ? -1 : 1) * designed[n]);
        expect([levelDbFs(rest) + 100, lineDbSpl(rest, 250)]).toEqual([
          expect.closeTo(40, 1),
          expect.closeTo(40, 1),
        ]);
      }
    },
  );
});

test('Huggins pitch, on a rig that is measured from 20 to 16,000 Hz (Milne et al. 2021)', async ({
  open,
  plugIn,
}, info) => {
  const card = await plugIn([{ name: 'lab' }]);
  const response = [20, 16_000].map((frequencyHz) => ({ frequencyHz, gainDb: 0 }));
  const [left, right] = FULL_SCALES_DB_SPL.map((fullScaleDbSpl, i) => ({
    channel: i + 1,
    fullScaleDbSpl,
    response,
  }));
  const { page } = await open({ env: card.env, rig: rigOf({ bufferMs: 50, left, right }) });
  await menu(page, 'File', 'New…');
  await page.getByRole('button', { name: /^Empty session/ }).click();
  await expect(page.getByRole('dialog')).toHaveCount(0);
  const noises: [string, string, Record<string, number>][] = [
    ['around', 'Notched', { 'Low edge': 1, 'High edge': 23_999, 'Notch from': 564, 'Notch to': 636 }],
    ['within', 'Band', { 'Low edge': 564, 'High edge': 636 }],
    ['white', 'White', {}],
  ];
  for (const [Name, spectrum, edges] of noises) {
    await addStimulus(page, 'Noise', { Name, Duration: 1100 });
    await choose(page, 'Spectrum', spectrum);
    await choose(page, 'Level of', 'One hertz');
    await fillIn(page, { ...edges, Level: 25 });
  }
  await pick(page, 'within');
  await unfold(page, 'Binaural and polarity');
  await choose(page, 'Polarity', 'Right inverted');
  await addMix(page, 'Huggins', ['around', 'within']);
  await goTo(page, 'Experiments');
  await menu(page, 'Add', 'Constant stimuli');
  await choose(page, 'Reference', 'white');
  await expect(page.getByRole('alert')).toContainText('lies outside that range');
  await page.screenshot({ path: info.outputPath('offer.png') });
  await button(page, 'Limit its band to 20–16000 Hz').click();
  await expect(messages(page)).toContainText('The band of “around”, “white” now lies within 20–16000 Hz.');
  await expect(page.getByText('All conditions are within the rig’s limits.')).toBeVisible();
  await hear(page, card, 'Play example', 2, (sounds) => {
    const steady = sounds.map((ears) => ears.map((each) => each.subarray(2400, 50_400)));
    const agreement = ([a, b]: Float32Array[], hz: number) =>
      Math.round(Math.cos(((lineAt(a, hz).phaseDeg - lineAt(b, hz).phaseDeg) * Math.PI) / 180));
    expect(steady.map((ears) => [400, 600, 800].map((hz) => agreement(ears, hz)).join()).sort()).toEqual([
      '1,-1,1',
      '1,1,1',
    ]);
    for (const [ear] of steady) {
      expect(Math.abs(densityDbSpl(ear, 15_000, 15_400) - 25)).toBeLessThan(1);
      expect(densityDbSpl(ear, 17_000, 17_010)).toBeLessThan(-15);
    }
  });
});

test('a TEN test, and a gain from a threshold that had no response (Moore et al. 2004, NAL-R)', async ({
  lab: { card, window },
}) => {
  const { page } = window;
  await addStimulus(page, 'Noise', { Name: 'flat', 'Low edge': 354, 'High edge': 6500, Level: 60 });
  await button(page, 'Process…').click();
  await fillIn(page, { Name: 'TEN' });
  await menu(page, 'Add a step', 'Gains');
  await fillIn(page, { 'Gain 2': -9 });
  await addStimulus(page, 'Tone', { Level: 50, Duration: 1100 });
  await goTo(page, 'Experiments');
  await menu(page, 'Add', 'Hughson-Westlake');
  await choose(page, 'Background', 'TEN');
  await fillIn(page, { Name: 'in TEN', 'Step down': 4, 'Step up': 2, Start: 60, Maximum: 70 });
  await hear(page, card, 'Play example', 1, ([[left]]) => {
    // The noise has 22.1 dB in 1 Hz, and loses 3 dB in each octave from 500 to 4000 Hz.
    const middle = left.subarray(26_400, 74_400);
    expect(Math.abs(densityDbSpl(middle, 1800, 2200) - 16.1)).toBeLessThan(0.7);
    expect(Math.abs(densityDbSpl(middle, 5000, 5400) - 13.1)).toBeLessThan(0.7);
    expect(densityDbSpl(middle, 7000, 7010)).toBeLessThan(-15);
  });
  await fillIn(page, { Participant: 'P', Start: 70 });
  const listener = await window.openedBy(() => button(page, 'Try it myself').click());
  await button(listener, 'Start (Space)').click();
  // The listener says no until the track gives up, with however many catch trials are drawn.
  while (!(await button(page, 'Back to the experiment').isVisible())) {
    await listener.keyboard.press('2');
    await page.waitForTimeout(200);
  }
  await button(page, 'Back to the experiment').click();

  await goTo(page, 'Stimuli');
  await button(page, 'Process…').click();
  await menu(page, 'Add a step', 'Gains');
  await button(page, 'Remove point 2').click();
  await goTo(page, 'Experiments');
  await menu(page, 'Add', 'Playlist');
  await unfold(page, 'Variables and formulas');
  await addFormula(
    page,
    1,
    'tone, processed',
    'Step 1 point 1 gain (dB)',
    '(0.15 + 0.31) * threshold("in TEN", 75) + 1',
  );
  await expect(page.getByText(/There was no response, so the formula’s 75 stands in/).first()).toBeVisible();
  await hear(page, card, 'Play example', 1, ([[left]]) => {
    expect(lineDbSpl(left.subarray(2400, 50_400), 1000)).toBeCloseTo(50 + 35.5, 1);
  });
});

test('dichotic FM, and a ripple of 2 cycles per octave at 4 Hz (PART)', async ({ lab: { card, window } }) => {
  const { page } = window;
  await addStimulus(page, 'Tone', { Name: 'steady', Frequency: 500, Duration: 1100 });
  for (const [Name, phaseDeg] of [
    ['Left', 0],
    ['Right', 180],
  ]) {
    await addStimulus(page, 'Tone', { Name, Frequency: 500, Duration: 1100 });
    await choose(page, 'Ear', Name);
    await unfold(page, 'Modulation');
    await fillIn(page, { 'FM depth': 2, 'FM rate': 2, 'FM phase': phaseDeg });
  }
  await addMix(page, 'dichotic', ['Left', 'Right']);
  await addCuedStaircase(page, 'steady');
  await choose(page, 'Procedure', 'Constant stimuli');
  await choose(page, 'Vary', 'Nothing, only the conditions');
  await hear(page, card, 'Play example', 4, (sounds) => {
    const steady = sounds.map((ears) => ears.map((each) => each.subarray(2400, 50_400)));
    const [ears, ...others] = steady.filter(([left, right]) => correlationOf(left, right) < 0.99);
    expect(others).toEqual([]);
    // With an index of 1, the first sideband has J₁(1) = 0.44 of the amplitude. Re the carrier, it is opposite in the two ears.
    expect(lineDbSpl(ears[0], 502)).toBeCloseTo(60 + db(0.44), 1);
    const [leftDeg, rightDeg] = ears.map((each) => lineAt(each, 502).phaseDeg - lineAt(each, 500).phaseDeg);
    expect(Math.abs(wrapDeg(leftDeg - rightDeg))).toBeCloseTo(180, 0);
  });

  await goTo(page, 'Stimuli');
  await addStimulus(page, 'Components', {
    Name: 'carrier',
    Duration: 1100,
    f0Hz: 100,
    'First n': 4,
    'Last n': 80,
  });
  await button(page, 'Process…').click();
  await menu(page, 'Add a step', 'Ripple');
  await fillIn(page, { Density: 2, Rate: 4, 'Peak to valley': 10 });
  await hear(page, card, /^Play/, 1, ([[left]]) => {
    const steady = left.subarray(2400, 50_400);
    const sidebandDeg = (hz: number) => lineAt(steady, hz + 4).phaseDeg - lineAt(steady, hz).phaseDeg;
    // For 10 dB from peak to valley, the ratio is I₁(0.576)/I₀(0.576).
    expect(lineDbSpl(steady, 1004) - lineDbSpl(steady, 1000)).toBeCloseTo(db(0.2765), 1);
    expect(wrapDeg(sidebandDeg(1100) - sidebandDeg(1000))).toBeCloseTo(720 * Math.log2(1.1), 0);
  });
});
