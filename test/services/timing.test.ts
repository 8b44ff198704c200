import { describe, expect, it } from 'vitest';
import { readRun } from '../../main/services/results/stored-runs';
import { isScored, trialsOf } from '../../shared/model/run';
import { onVirtualCard } from '../support/on-card';
import { hasVirtualCard } from '../support/programs';
import { scratch, sessionOf, sleep, tone, until, writeJson } from '../support/project';
import { median, soundNear } from '../support/signal';
import { runRequest } from '../support/workstations';

/** The sound server's own estimate can be 7 ms off in a stream's first seconds. The card's queue is 50 ms. */
const LIMIT_MS = 10;
const nowMs = () => performance.timeOrigin + performance.now();

describe.skipIf(!hasVirtualCard)('times, against the virtual card’s recording', () => {
  const lab = onVirtualCard();

  async function begin(experiment: object) {
    const stimuli = [tone({ durationMs: 60, rampMs: 0, phaseDeg: 90 })];
    const path = writeJson(
      scratch(),
      's.sweepbench',
      sessionOf(stimuli, { experiments: [{ name: 'x', ...experiment }] }),
    );
    const workstation = await lab.start({}, path);
    const recorder = await lab.card.record();
    const { id } = await workstation.call(
      'run.start',
      runRequest(workstation.startup.document.session, 'real'),
    );
    async function finish() {
      await until(() => workstation.events('run').at(-1)?.phase === 'over', 'the end');
      const { run } = await readRun(workstation.services.document.folder, id);
      const [left] = await recorder.stop();
      /** How much later a time is than the start of the sound that is nearest to it. */
      const errorMs = (timeMs: number) => {
        const frame = recorder.frameAt(timeMs);
        return (frame - soundNear(left, frame).start) / 48;
      };
      return { trials: trialsOf(run).filter(isScored), errorMs };
    }
    return { workstation, finish };
  }

  it('takes a trial’s onset, its lights and its response time from the DAC time', async () => {
    const { workstation, finish } = await begin({
      procedure: 'constant',
      target: 'tone',
      reference: 'tone',
      gapMs: 200,
      pauseMs: 100,
      feedback: false,
      trialsPerValue: 7,
    });
    const pressesMs = [];
    for (let view; (view = await workstation.call('listener.view')).phase !== 'over'; await sleep(2)) {
      if (view.phase === 'ready') await workstation.call('listener.press', { turn: view.turn, interval: 0 });
      if (view.phase !== 'answer') continue;
      await sleep(50);
      pressesMs.push(nowMs());
      await workstation.call('listener.press', { turn: view.turn, interval: 1 });
    }
    const { trials, errorMs } = await finish();
    const lightsMs = workstation.heard
      .filter(
        ({ role, event, data }) => role === 'listener' && event === 'listener' && data.phase === 'playing',
      )
      .flatMap(({ atMs, data }) => data.lights.map(({ onsetMs }) => atMs + onsetMs));
    const times = {
      onsets: trials.map(({ onsetAt }) => Date.parse(onsetAt)),
      lights: lightsMs,
      // The last interval begins 60 ms before the end that a response time counts from.
      responses: trials.map(({ responseMs }, i) => pressesMs[i] - responseMs - 60),
    };
    expect(trials).toHaveLength(7);
    for (const [what, timesMs] of Object.entries(times)) {
      expect(Math.abs(median(timesMs.map(errorMs))), what).toBeLessThan(LIMIT_MS);
    }
  });

  it('logs a playlist at the DAC time, and keeps its onsets true across a pause', async () => {
    const { workstation, finish } = await begin({
      procedure: 'playlist',
      stimuli: ['tone'],
      repeats: 10,
      gapMs: 200,
    });
    await until(() => workstation.events('listener').at(-1)?.progress >= 0.3, 'three sounds');
    await workstation.call('run.control', { action: 'pause' });
    await sleep(333);
    await workstation.call('run.control', { action: 'resume' });
    const { trials, errorMs } = await finish();
    const originMs = Date.parse(trials[0].at) - 1000 * trials[0].onsetS;
    const afterPause = trials.filter(({ segment }) => segment > 0);
    expect(afterPause.length).toBeGreaterThan(3);
    expect(Math.abs(median(trials.map(({ at }) => errorMs(Date.parse(at)))))).toBeLessThan(LIMIT_MS);
    expect(Math.abs(median(afterPause.map(({ onsetS }) => errorMs(originMs + 1000 * onsetS))))).toBeLessThan(
      LIMIT_MS,
    );
  });
});
