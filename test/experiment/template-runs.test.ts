import { describe, expect, it } from 'vitest';
import { read } from '../../main/dsp/signal';
import { PlaylistPlan } from '../../main/experiment/playlists/playlist-plan';
import { runTypeOf } from '../../main/experiment/run-types';
import { beginRehearsal } from '../../main/services/run/rehearsal';
import type { Playlist } from '../../shared/model/experiments/experiment';
import { trialsOf, type ChoiceTrial, type PlaylistTrial } from '../../shared/model/run';
import { readJson, template } from '../support/project';
import { bursts, component, db } from '../support/signal';
import {
  contextOf,
  lastConditionOnly,
  load,
  LONG,
  RATE_HZ,
  rehearse,
  rehearseWhole,
  rig,
} from './template-rehearsals';

describe('a template with another procedure', () => {
  async function lastResult(id: string, midpoint?: number, spread?: number) {
    const loaded = await load(id);
    const { run, summary } = await rehearse(
      loaded,
      lastConditionOnly(loaded.session.experiments[0]),
      midpoint,
      spread,
    );
    const trials = (trialsOf(run) as ChoiceTrial[]).filter(({ practice }) => !practice);
    return { ...summary.conditions[0], logged: trials };
  }

  // With nothing varied, the listener is at its midpoint: half-way between chance and always right.
  it.each([
    ['edge-tones', 2 / 3],
    ['rising-or-falling', 2 / 3],
    ['sweep-direction-cued', 3 / 4],
    ['sweep-labelling', 3 / 4],
  ])('%s scores as the listener does', LONG, async (id, proportion) => {
    const { percentCorrect, trials, logged, confusion } = await lastResult(id);
    const standardError = Math.sqrt((proportion * (1 - proportion)) / trials);
    expect(Math.abs(Number(percentCorrect) / 100 - proportion)).toBeLessThan(2.5 * standardError);
    if (id === 'sweep-direction-cued')
      expect(new Set(logged.map(({ target }) => target))).toEqual(new Set([2, 3]));
    if (id === 'sweep-labelling') expect(confusion?.counts.map(([a, b]) => a + b)).toEqual([20, 20]);
  });

  it('yes-no-detection has as many catch trials as tones, and gives d′ and the criterion', LONG, async () => {
    const { logged, hitRate, falseAlarmRate, dPrime, criterion } = await lastResult('yes-no-detection');
    expect([logged.length, logged.filter((trial) => trial.catch).length]).toEqual([100, 50]);
    expect(Math.abs(Number(hitRate) - 0.5)).toBeLessThan(0.2);
    expect(falseAlarmRate).toBeLessThan(0.1);
    expect(dPrime).toBeGreaterThan(1);
    expect(criterion).toBeGreaterThan(0);
  });

  it('quest-threshold ends near the listener’s threshold after 40 trials', LONG, async () => {
    const { trials, threshold } = await lastResult('quest-threshold', 12, 1.5);
    expect(trials).toBe(40);
    expect(Math.abs(Number(threshold) - 12.7)).toBeLessThan(3);
  });

  it('audiogram gives the first 5 dB step above the listener’s threshold, for each ear', LONG, async () => {
    const { conditions } = (await rehearseWhole('audiogram', 17.5, 0.2)).summary;
    expect(conditions.map(({ threshold }) => threshold)).toEqual(Array(12).fill(20));
    expect(new Set(conditions.map(({ audiogram }) => JSON.stringify(audiogram))).size).toBe(12);
  });

  it('ten-test finds the first 2 dB step above the listener’s threshold', LONG, async () => {
    expect((await lastResult('ten-test', 61, 0.1)).threshold).toBe(62);
  });

  // At 1 kHz the rule gives 0.15·H + 0.31·H + 1 for a flat loss H. With no response, H is 65.
  it.each([
    [37.5, 19.4],
    [200, 30.9],
  ])(
    'nal-r-gain gives a listener who hears from %d dB HL a gain of %d dB',
    LONG,
    async (midpoint, gainDb) => {
      const loaded = await load('nal-r-gain');
      const [audiogram, loudness] = loaded.session.experiments;
      const setup = {
        experiment: audiogram,
        participant: 'P',
        silent: true,
        seed: 1,
        listener: { midpoint, spread: 0.2 },
        // A simulated listener says yes now and then, however faint the tone is.
        responses: midpoint === 200 ? Array(200).fill(2) : undefined,
      };
      await (await beginRehearsal(loaded, setup, { rig, player: { stop: () => undefined } })).perform();
      const { run, summary } = await rehearse(loaded, { ...loudness, repeats: 1 });
      const [aided, unaided] = [0, 1].map((track) => {
        const index = (trialsOf(run) as ChoiceTrial[]).findIndex((trial) => trial.track === track);
        const { card } = runTypeOf(run.header.experiment).rebuilder(contextOf(run), 1)(trialsOf(run)[index]);
        return db(component(read(card.right, 0, RATE_HZ), 1000, RATE_HZ).amplitude);
      });
      expect(Math.abs(aided - unaided - gainDb)).toBeLessThan(0.1);
      expect(summary.doubts.join().includes('There was no response')).toBe(midpoint === 200);
    },
  );

  it('loudness-adjustment ends at the listener’s match', LONG, async () => {
    const { threshold } = await lastResult('loudness-adjustment', 56, 0.5);
    expect(Math.abs(Number(threshold) - 56)).toBeLessThan(2);
  });
});

describe('a template with a playlist', () => {
  /** Returns the presentations, with the time to the next and the length of the pulse on the trigger channel. */
  async function play(id: string, repeats: number) {
    const loaded = await load(id);
    const playlist = { ...(loaded.session.experiments[0] as Playlist), repeats };
    const { run } = await rehearse(loaded, playlist);
    const items = trialsOf(run) as PlaylistTrial[];
    const { trigger, frames } = new PlaylistPlan(contextOf(run), playlist, run.header.seed).segment(0);
    const pulses = trigger ? bursts(read(trigger, 0, frames)) : [];
    if (trigger) expect(pulses.map(({ start }) => start)).toEqual(items.map(({ onsetFrame }) => onsetFrame));
    const toMs = (frameCount: number): number => (1000 * frameCount) / RATE_HZ;
    return {
      items,
      pulsesMs: pulses.map(({ start, end }) => toMs(end - start)),
      periodsMs: items.slice(1).map(({ onsetFrame }, i) => toMs(onsetFrame - items[i].onsetFrame)),
    };
  }

  it.each(['paper-figure', 'hear-the-edges', 'other-sweeps'])('%s plays its stimuli', LONG, async (id) => {
    const { items } = await play(id, 1);
    const { stimuli } = readJson(template(id)).experiments[0];
    expect(items.map(({ stimulus }) => stimulus).sort()).toEqual(stimuli.toSorted());
  });

  it.each([
    ['frequency-following', 2, 280, 300],
    ['brainstem-response', 1, 45, 55],
  ])('%s alternates each stimulus, and codes it', LONG, async (id, pulseMs, shortestMs, longestMs) => {
    const { items, pulsesMs, periodsMs } = await play(id, 4);
    const names: string[] = readJson(template(id)).experiments[0].stimuli;
    for (const name of names) {
      const own = items.filter(({ stimulus }) => stimulus === name);
      expect(own.map(({ inverted }) => inverted)).toEqual([false, true, false, true]);
    }
    expect(pulsesMs).toEqual(items.map(({ stimulus }) => pulseMs * (names.indexOf(stimulus) + 1)));
    expect(Math.min(...periodsMs)).toBeGreaterThan(shortestMs - 0.05);
    expect(Math.max(...periodsMs)).toBeLessThan(longestMs + 0.05);
  });

  it('oddball has 15 % of deviants, with two standards or more between them', LONG, async () => {
    const { items, pulsesMs, periodsMs } = await play('oddball', 2);
    const sequence = items.map(({ stimulus }) => stimulus[0]).join('');
    expect([sequence.length, sequence.replaceAll('s', '').length]).toEqual([200, 30]);
    expect(sequence).not.toMatch(/ds?d/);
    expect(new Set(periodsMs)).toEqual(new Set([500]));
    expect(pulsesMs).toEqual(items.map(({ stimulus }) => (stimulus === 'deviant' ? 10 : 5)));
  });
});
