import { describe, expect, it } from 'vitest';
import { readRun } from '../../main/services/results/stored-runs';
import { trialsOf } from '../../shared/model/run';
import { morePiecesThan, repeatAfterDropout } from '../support/dropouts';
import { onVirtualCard } from '../support/on-card';
import { hasVirtualCard } from '../support/programs';
import { scratch, sessionOf, sleep, tone, until, writeJson } from '../support/project';
import { bursts, component, db, largestStep } from '../support/signal';

const HUM_HZ = 250;
const STIMULI = [
  tone({ name: 'probe', ear: 'right', durationMs: 50, rampMs: 0, phaseDeg: 90 }),
  tone({ name: 'hum', ear: 'left', frequencyHz: HUM_HZ, levelDb: 60, durationMs: 30, rampMs: 10 }),
];
const EXPERIMENT = {
  name: 'x',
  procedure: 'constant',
  task: 'yes-no',
  catchProportion: 0,
  target: 'probe',
  background: 'hum',
  pauseMs: 100,
  trialsPerValue: 2,
};

describe.skipIf(!hasVirtualCard)('a run with a background, on the virtual card', () => {
  const lab = onVirtualCard();

  async function begin(rest: object = {}) {
    const session = sessionOf(STIMULI, { version: 2, experiments: [{ ...EXPERIMENT, ...rest }] });
    const workstation = await lab.start({}, writeJson(scratch(), 's.sweepbench', session));
    const { call, startup, services } = workstation;
    const design = startup.document.session;
    const recorder = await lab.card.record();
    const request = {
      design,
      experiment: design.experiments[0],
      participant: 'P1',
      mode: 'real',
      listener: { midpoint: null, spread: null },
    };
    const { id } = await call('run.start', request);
    const reach = (phase: string) => until(async () => (await call('listener.view')).phase === phase, phase);
    async function press(phase: string) {
      await reach(phase);
      const { turn } = await call('listener.view');
      await call('listener.press', { turn, interval: phase === 'answer' ? 1 : 0 });
      await until(async () => (await call('listener.view')).turn > turn, 'the next view');
    }
    async function finish() {
      for (let view; (view = await call('listener.view')).phase !== 'over'; await sleep(5)) {
        await call('listener.press', { turn: view.turn, interval: view.phase === 'answer' ? 1 : 0 });
      }
      return readRun(services.document.folder, id);
    }
    return { ...workstation, recorder, reach, press, finish };
  }

  it('sounds without a seam from before each block until its break, at that block’s level', async () => {
    await repeatAfterDropout(
      lab.card,
      (channels) => morePiecesThan(2)([channels[0]]),
      async () => {
        const conditions = [60, 70].map((value) => ({
          name: `${value}`,
          set: [{ stimulus: 'hum', field: 'levelDb', value }],
        }));
        const { recorder, press, reach, finish } = await begin({ conditions });
        for (const phase of ['ready', 'answer', 'answer']) await press(phase);
        await reach('break');
        await sleep(200);
        await finish();
        const [left, right] = await recorder.stop();
        const [blocks, probes] = [bursts(left), bursts(right)];
        expect([blocks.length, probes.map(({ start, end }) => end - start)]).toEqual([
          2,
          Array(4).fill(2400),
        ]);
        blocks.forEach(({ start, end }, i) => {
          expect(probes[2 * i].start - start).toBeGreaterThanOrEqual(24_000);
          expect(end).toBeGreaterThan(probes[2 * i + 1].end);
          const { amplitude } = component(left.subarray(start + 960, start + 960 + 19_200), HUM_HZ, 48_000);
          expect(db(amplitude)).toBeCloseTo([-40, -30][i], 2);
          expect(largestStep(left.subarray(start, end))).toBeLessThan(
            (1.02 * amplitude * 2 * Math.PI * HUM_HZ) / 48_000,
          );
        });
      },
    );
  });

  it('is silenced by Stop while the listener answers, and starts again with the run', async () => {
    const { recorder, press, reach, finish, call } = await begin();
    await press('ready');
    await reach('answer');
    await call('sound.stop');
    await sleep(700);
    await call('run.control', { action: 'resume' });
    const { summary } = await finish();
    const [left] = await recorder.stop();
    const pieces = bursts(left, 19_200);
    expect([pieces.length, summary.status, summary.trialCount]).toEqual([2, 'finished', 2]);
  });

  it('counts a dropout between two trials', async () => {
    const { press, reach, finish, services } = await begin();
    await press('ready');
    await reach('answer');
    process.kill(services.player.audioPid!, 'SIGSTOP');
    await sleep(250);
    process.kill(services.player.audioPid!, 'SIGCONT');
    await sleep(400);
    const { run, summary } = await finish();
    const dropouts = run.records.filter(({ type }) => type === 'background-dropout');
    expect(dropouts.length).toBeGreaterThan(0);
    expect(summary.underflows).toBe(
      dropouts.length + trialsOf(run).filter(({ underflow }) => underflow).length,
    );
  });

  it('pauses if the card is pulled out, and presents nothing without the background', async () => {
    const { press, reach, call, events } = await begin();
    await press('ready');
    await reach('answer');
    await lab.card.pullOut();
    await reach('paused');
    await until(() => events('run').at(-1)?.phase === 'paused', 'the message');
    expect(events('run').at(-1).message).toMatch(/card/);
    await call('run.control', { action: 'leave' });
  });
});
