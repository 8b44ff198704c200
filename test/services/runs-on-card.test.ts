import { createHash } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { readRun } from '../../main/services/results/stored-runs';
import { trialsOf, type ChoiceTrial, type PlaylistTrial } from '../../shared/model/run';
import { isDelayed, repeatAfterDropout } from '../support/dropouts';
import { onVirtualCard } from '../support/on-card';
import { hasVirtualCard } from '../support/programs';
import { scratch, sessionOf, sleep, tone, until, writeJson } from '../support/project';
import { bursts, levelDbFs } from '../support/signal';
import type { TestWorkstation } from '../support/workstation';

const WIDE = { device: { hostApi: 'ALSA', name: 'widecard' }, trigger: { channel: 3, amplitude: 0.5 } };
const pip = (rest: object) => tone({ phaseDeg: 90, rampMs: 0, ...rest });

/** Two trials of three intervals: a dropout splits a sound, makes a trial repeat, or widens a gap within one. */
function spoiltTrial([left]: Float32Array[]) {
  const sounds = bursts(left, 64);
  return (
    sounds.length > 6 ||
    sounds.some(({ start }, i) => i % 3 > 0 && isDelayed(start - sounds[i - 1].end, 1598))
  );
}

function delayedOnset([, , trigger]: Float32Array[]) {
  const pulses = bursts(trigger, 10);
  return pulses.some(({ start }, i) => i > 0 && isDelayed(start - pulses[i - 1].start, 145));
}

describe.skipIf(!hasVirtualCard)('runs on the virtual card', () => {
  const lab = onVirtualCard([{ name: 'wide', channels: 4 }]);

  async function begin(stimuli: object[], experiment: object) {
    const workstation = await lab.start(
      WIDE,
      writeJson(scratch(), 's.sweepbench', sessionOf(stimuli, { experiments: [experiment] })),
    );
    const { session } = workstation.startup.document;
    const recorder = await lab.card.record('wide');
    const request = {
      design: session,
      experiment: session.experiments[0],
      participant: 'P1',
      mode: 'real',
      listener: { midpoint: null, spread: null },
    };
    const { id } = await workstation.call('run.start', request);
    const stored = async () => {
      await until(() => workstation.events('run').at(-1)?.phase === 'over', 'the end', 40_000);
      const { run, summary } = await readRun(workstation.services.document.folder, id);
      return { trials: trialsOf(run), summary };
    };
    return { workstation, recorder, stored, id };
  }

  /** Presses 1 at every question, until the run is over or paused. */
  async function answerAll({ call }: TestWorkstation) {
    for (let view; !['over', 'paused'].includes((view = await call('listener.view')).phase); await sleep(5)) {
      await call('listener.press', { turn: view.turn, interval: view.phase === 'answer' ? 1 : 0 });
    }
  }

  async function freeze({ services }: TestWorkstation) {
    process.kill(services.player.audioPid!, 'SIGSTOP');
    await sleep(250);
    process.kill(services.player.audioPid!, 'SIGCONT');
  }

  const choice = {
    name: 'x',
    procedure: 'constant',
    target: 'target',
    reference: 'other',
    pauseMs: 100,
    feedback: false,
    trialsPerValue: 1,
  };

  it('keeps a trial’s gaps and triggers exact to the sample, its levels 10.00 dB apart, and its hash true', async () => {
    await repeatAfterDropout(lab.card, spoiltTrial, async () => {
      const stimuli = [
        pip({ name: 'target', durationMs: 50 }),
        pip({ name: 'other', durationMs: 50, levelDb: 40 }),
      ];
      const experiment = {
        ...choice,
        intervals: 3,
        gapMs: 33.3,
        trigger: true,
        triggerMs: 2,
        vary: { stimulus: 'target', field: 'levelDb' },
        values: [70, 60],
      };
      const { workstation, recorder, stored } = await begin(stimuli, experiment);
      await answerAll(workstation);
      const [left, right, trigger, spare] = await recorder.stop();
      const trials = (await stored()).trials as ChoiceTrial[];
      const [sounds, pulses] = [bursts(left), bursts(trigger)];
      expect(sounds.map(({ start, end }) => end - start)).toEqual(Array(6).fill(2400));
      expect(pulses).toEqual(sounds.map(({ start }) => ({ start, end: start + 96 })));
      expect([trigger[pulses[0].start], bursts(spare)]).toEqual([0.5, []]);
      trials.forEach((trial, i) => {
        const own = sounds.slice(3 * i, 3 * i + 3);
        expect([own[1].start - own[0].end, own[2].start - own[1].end]).toEqual([1598, 1598]);
        own.forEach(({ start, end }, k) =>
          expect(levelDbFs(left.subarray(start, end))).toBeCloseTo(
            (k + 1 === trial.target ? trial.value! : 40) - 100,
            3,
          ),
        );
        const stereo = new Float32Array(2 * (own[2].end - own[0].start)).map(
          (_, n) => (n % 2 ? right : left)[own[0].start + (n >> 1)] + 0,
        );
        expect(createHash('sha256').update(stereo).digest('hex')).toBe(trial.hash);
      });
    });
  });

  it('logs a trial that an underflow hit, leaves it unscored, and repeats it', async () => {
    const { workstation, recorder, stored } = await begin(
      [pip({ name: 'target', durationMs: 400 }), pip({ name: 'other', durationMs: 400 })],
      choice,
    );
    const answering = answerAll(workstation);
    await recorder.hearsSound();
    await freeze(workstation);
    await answering;
    const { trials, summary } = await stored();
    expect(trials[0]).toMatchObject({ index: 0, underflow: true, answer: null, correct: null });
    expect(trials.at(-1)).toMatchObject({ index: 0, underflow: false, answer: 1 });
    expect(summary).toMatchObject({ status: 'finished', trialCount: 1 });
  });

  it('pauses when the card is pulled out, and goes on once it is back', async () => {
    const { workstation, recorder, stored } = await begin(
      [pip({ name: 'target', durationMs: 400 }), pip({ name: 'other', durationMs: 400 })],
      choice,
    );
    const answering = answerAll(workstation);
    await recorder.hearsSound();
    await lab.card.pullOut();
    await answering;
    await until(
      () => /stopped responding|ended unexpectedly/.test(workstation.events('run').at(-1)?.message ?? ''),
      'the message',
    );
    await lab.card.plugIn();
    await workstation.call('run.control', { action: 'resume' });
    await answerAll(workstation);
    expect((await stored()).summary).toMatchObject({ status: 'finished', trialCount: 1 });
  });

  const playlist = { name: 'x', procedure: 'playlist', stimuli: ['tone'], trigger: true, triggerMs: 0.5 };

  it('keeps 3,000 onsets free of drift, with alternating polarity', async () => {
    await repeatAfterDropout(lab.card, delayedOnset, async () => {
      const { recorder, stored } = await begin([pip({ durationMs: 1 })], {
        ...playlist,
        repeats: 3000,
        gapMs: 2.01,
        alternatePolarity: true,
      });
      const trials = (await stored()).trials as PlaylistTrial[];
      const [left, , trigger] = await recorder.stop();
      const onsets = bursts(trigger, 10).map(({ start }) => start);
      // 3.01 ms is 144.48 frames: rounding each step would end 1,440 frames early.
      expect(Math.max(...onsets.map((onset, i) => Math.abs(onset - onsets[0] - i * 144.48)))).toBeLessThan(
        0.5001,
      );
      expect(trials.map((trial) => trial.onsetFrame)).toEqual(onsets.map((onset) => onset - onsets[0]));
      expect(onsets.map((onset) => Math.sign(left[onset]))).toEqual(
        Array.from({ length: 3000 }, (_, i) => (i % 2 ? -1 : 1)),
      );
    });
  });

  it('takes a playlist up again at the item that an underflow or a pause spoilt', async () => {
    const { workstation, recorder, stored, id } = await begin([pip({ durationMs: 200 })], {
      ...playlist,
      repeats: 10,
      gapMs: 1,
    });
    await recorder.hearsSound();
    await sleep(300);
    await freeze(workstation);
    await sleep(700);
    await workstation.call('sound.stop');
    await sleep(300);
    await workstation.call('run.control', { action: 'resume' });
    const trials = (await stored()).trials as PlaylistTrial[];
    expect(trials.filter((trial) => !trial.underflow && !trial.cutShort).map((trial) => trial.index)).toEqual(
      [0, 1, 2, 3, 4, 5, 6, 7, 8, 9],
    );
    expect(trials.some((trial) => trial.underflow)).toBe(true);
    expect(trials.at(-1)!.segment).toBeGreaterThanOrEqual(2);
    expect(await workstation.call('results.verify', { id })).toEqual({
      checked: trials.length,
      differing: [],
      byFingerprint: [],
      note: null,
    });
  });
});
