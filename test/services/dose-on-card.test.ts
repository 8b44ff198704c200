import { describe, expect, it } from 'vitest';
import { onVirtualCard } from '../support/on-card';
import { hasVirtualCard } from '../support/programs';
import { scratch, sessionOf, tone, until, writeJson } from '../support/project';

/** At 135 dBA, a day's dose takes 0.288 s. */
const EXTREME = {
  ceilingDbSpl: 140,
  peakCeilingDbSpl: 150,
  left: { channel: 1, fullScaleDbSpl: 145 },
  right: { channel: 2, fullScaleDbSpl: 145 },
};
const pip = (fields: object) => tone({ durationMs: 100, rampMs: 0, ...fields });

describe.skipIf(!hasVirtualCard)('a run that reaches the daily noise dose', () => {
  const lab = onVirtualCard();

  async function open(stimuli: object[], experiment: object) {
    const session = sessionOf(stimuli, { experiments: [{ name: 'x', ...experiment }] });
    const bench = await lab.start(EXTREME, writeJson(scratch(), 's.sweepbench', session));
    const design = bench.startup.document.session;
    const listener = { midpoint: null, spread: null };
    const request = { design, experiment: design.experiments[0], participant: 'P1', mode: 'real', listener };
    const reaches = async (phase: string) => {
      await until(async () => (await bench.call('listener.view')).phase === phase, phase);
      return bench.call('listener.view');
    };
    const press = async (phase: string, interval: number) =>
      bench.call('listener.press', { turn: (await reaches(phase)).turn, interval });
    const storedDose = async () => (await bench.call('results.list')).runs[0].dosePercent;
    return { ...bench, request, reaches, press, storedDose };
  }
  const question = { problem: { confirmation: { question: 'Pass the daily noise dose?' } } };

  it('asks before it starts, and counts that run before the next', async () => {
    const playlist = { procedure: 'playlist', stimuli: ['tone'], repeats: 2, gapMs: 10 };
    const { call, request, reaches, storedDose } = await open([pip({ levelDb: 135 })], playlist);
    await call('run.start', request);
    await reaches('over');
    expect(await storedDose()).toBeGreaterThan(69);
    expect((await call('experiment.check', request)).warnings[0]).toMatch(/that makes \d{3} %/);
    await expect(call('run.start', request)).rejects.toMatchObject(question);
    await call('run.start', { ...request, confirmed: true });
    await reaches('over');
    expect((await call('results.list')).runs.map(({ status }) => status)).toEqual(['finished', 'finished']);
  });

  it('pauses before the trial that would pass it, and goes on only after a yes', async () => {
    const staircase = { start: 95, down: 1, up: 1, steps: [20], reversals: [4], min: 0, max: 135 };
    const vary = { stimulus: 'tone', field: 'levelDb' };
    const experiment = {
      procedure: 'staircase',
      task: 'yes-no',
      catchProportion: 0,
      target: 'tone',
      pauseMs: 0,
      vary,
      staircase,
    };
    const { call, request, reaches, press, storedDose } = await open([pip({})], experiment);
    await call('run.start', request);
    await press('ready', 0);
    // The listener hears nothing, so the levels are 95, 115, 135, 135 and 135, and each of the last adds 34.7 %.
    for (let trial = 0; trial < 4; trial++) {
      await press('answer', 2);
      await until(async () => (await call('results.list')).runs[0].trialCount > trial, 'the stored trial');
    }
    await reaches('paused');
    expect(await storedDose()).toBeCloseTo(69.8, 0);
    await expect(call('run.control', { action: 'resume' })).rejects.toMatchObject(question);
    await call('run.control', { action: 'resume', confirmed: true });
    await press('ready', 0);
    await reaches('answer');
  });

  it('stops the background of a listener who does not answer', async () => {
    const stimuli = [pip({ levelDb: 60 }), pip({ name: 'hum', frequencyHz: 990, levelDb: 124 })];
    const experiment = {
      procedure: 'constant',
      target: 'tone',
      trialsPerValue: 1,
      gapMs: 0,
      pauseMs: 0,
      background: 'hum',
    };
    const { call, request, reaches, press, storedDose } = await open(stimuli, experiment);
    await call('run.start', request);
    await press('ready', 0);
    await reaches('paused');
    await until(async () => (await storedDose()) > 100, 'the stored dose');
    // It is looked at once a second, in which it grows by 28 %.
    expect(await storedDose()).toBeLessThan(160);
  });
});
