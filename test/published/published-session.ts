// Runs the sessions in sessions/ with no sound card, and gives back what they played.
import { join } from 'node:path';
import { expect } from 'vitest';
import type { Presentation } from '../../main/calibration/presentation';
import { read } from '../../main/dsp/signal';
import { runTypeOf } from '../../main/experiment/run-types';
import { simulate } from '../../main/experiment/simulation/simulate';
import type { TrialPlan } from '../../main/experiment/trials/trial-sequence';
import { renderContextOf } from '../../main/services/run/run-files';
import { Runner } from '../../main/services/run/runner';
import { digestOf } from '../../main/services/run/sample-hash';
import { loadSession } from '../../main/services/session/session-files';
import { SessionFolder } from '../../main/storage/session-folder';
import { trialsOf, type ChoiceTrial, type Run, type Trial } from '../../shared/model/run';
import { ROOT, scratch } from '../support/project';
import { parsedRig } from '../support/sounds';
import { mean } from './measures';
import { shareRight, type Listener } from './plain-track';

export const LONG = { tags: 'long' };
const SESSIONS = join(ROOT, 'test', 'published', 'sessions');
export const sessionPath = (name: string) => join(SESSIONS, `${name}.sweepbench`);

/** The ears differ, so that a level that is right in both has used the calibration of each. */
export const EARS = { left: { channel: 1, fullScaleDbSpl: 110 }, right: { channel: 2, fullScaleDbSpl: 116 } };
export const rigWith = (fields: object = {}) =>
  parsedRig({ version: 3, ...EARS, trigger: { channel: 3, headphonesSilent: true }, ...fields });

/** The pressure at each ear, scaled so that a sine of amplitude 1 has 0 dB SPL. */
export type Ears = Record<'left' | 'right', Float64Array>;

export function atTheEars({ card, frames, leadFrames, tailFrames }: Presentation, count?: number): Ears {
  const [left, right] = (['left', 'right'] as const).map((ear) => {
    const gain = 10 ** (EARS[ear].fullScaleDbSpl / 20);
    return read(card[ear], leadFrames, count ?? frames - leadFrames - tailFrames).map((x) => gain * x);
  });
  return { left, right };
}

/** Gives the response to a trial, or null to leave the run. */
export type Rule = (plan: TrialPlan) => number | string[] | null;

/** In a choice between two intervals, is right from this value upwards, and wrong below it. */
export const rightFrom =
  (lowest: number, choices = [1, 2]): Rule =>
  ({ value, target }) =>
    Number(value) >= lowest ? Number(target) : choices.find((choice) => choice !== target)!;

/** Is right in this many trials, and then leaves. */
export const rightFor =
  (count: number): Rule =>
  ({ index, target, expected }) =>
    index < count ? (expected ?? Number(target)) : null;

/** A stored run, with the sounds of its trials. */
export function played(folder: SessionFolder, run: Run) {
  const { experiment, seed, rig, sampleRateHz } = run.header;
  const context = renderContextOf(folder, run.header, rig);
  const rebuild = (trial: Trial, stimuli = context.stimuli) =>
    runTypeOf(experiment).rebuilder({ ...context, stimuli }, seed)(trial);

  const sounds = new Map<Trial, Ears>();
  async function soundOf(trial: Trial) {
    if (!sounds.has(trial)) {
      const sound = rebuild(trial);
      expect((await digestOf(sound)).hash, 'It is the sound that was played').toBe(trial.hash);
      sounds.set(trial, atTheEars(sound));
    }
    return sounds.get(trial)!;
  }

  /** Also checks that the trial has just these intervals, with silence between them. */
  async function intervalsOf(trial: ChoiceTrial, timing: { count: number; gapMs: number }) {
    const { left, right } = await soundOf(trial);
    const gapFrames = (timing.gapMs * sampleRateHz) / 1000;
    const periodFrames = (left.length + gapFrames) / timing.count;
    expect(trial.roveDb).toHaveLength(timing.count);
    const all = trial.roveDb.map((_, i): Ears => {
      const [start, end] = [i * periodFrames, (i + 1) * periodFrames - gapFrames];
      expect(left.subarray(end, end + gapFrames).every((x) => Math.abs(x) < 1)).toBe(true);
      return { left: left.subarray(start, end), right: right.subarray(start, end) };
    });
    const index = Number(trial.target) - 1;
    return { all, target: all[index], others: all.toSpliced(index, 1) };
  }

  /** Takes one part out of a mix: it is what the trial gains when that part is doubled. */
  async function partOf(trial: Trial, partName: string): Promise<Ears> {
    const doubled = (part) =>
      part.stimulus === partName ? { ...part, gainDb: part.gainDb + 20 * Math.log10(2) } : part;
    const stimuli = context.stimuli.map((each) =>
      each.kind === 'mix' ? { ...each, parts: each.parts.map(doubled) } : each,
    );
    const [whole, raised] = [await soundOf(trial), atTheEars(rebuild(trial, stimuli))];
    return {
      left: raised.left.map((x, n) => x - whole.left[n]),
      right: raised.right.map((x, n) => x - whole.right[n]),
    };
  }

  return { experiment, context, trials: trialsOf(run) as ChoiceTrial[], soundOf, intervalsOf, partOf };
}

interface RunOptions {
  /** The product's simulated listener, who answers if there is no rule. */
  listener?: { midpoint: number; spread: number };
  rule?: Rule;
  /** The name of the only condition to run. */
  condition?: string;
  /** Fields of the experiment to replace. */
  changes?: object;
}

export async function openPublished(name: string, rig = rigWith()) {
  const { session } = await loadSession(sessionPath(name));
  // Runs go to a temporary folder, and not beside the committed file.
  const folder = new SessionFolder(scratch(), SESSIONS);
  const environment = { folder, rig, attended: false, player: { stop: () => undefined } };
  const experimentCalled = (wanted: string) => session.experiments.find((each) => each.name === wanted)!;

  async function run(experimentName: string, { listener, rule, condition, changes }: RunOptions = {}) {
    const whole = experimentCalled(experimentName);
    const conditions = whole.conditions.filter((each) => !condition || each.name === condition);
    if (condition) expect(conditions).toHaveLength(1);
    const setup = {
      design: session,
      sources: session,
      experiment: { ...whole, conditions, ...changes },
      participant: 'P',
      simulated: true,
      silent: true,
      seed: 1,
      listener: listener ?? { midpoint: null, spread: null },
    };
    const runner = await Runner.begin(setup, { ...environment, answerer: rule });
    await runner.perform();
    return { ...played(folder, runner.run), summary: runner.summary };
  }

  /** Returns the percentage that the listener gets right at the mean threshold of 400 runs. Their seeds are fixed. */
  async function percentTracked(experimentName: string, listener: Listener) {
    const { results } = await simulate(experimentCalled(experimentName), session.stimuli, {
      listener: { midpoint: listener.midpoint, spread: Math.abs(listener.spread) },
      count: 400,
      openSoundFile: folder.openSoundFile,
    });
    const [{ thresholds }] = results;
    expect(thresholds.length).toBeGreaterThan(380);
    return 100 * shareRight(listener, mean(thresholds));
  }

  return { session, folder, environment, run, percentTracked };
}

/** A 2-down 1-up track with equal steps settles where p² = 1/2 (Levitt 1971). */
export const TWO_DOWN_PERCENT = 100 * Math.SQRT1_2;

/** The mean of 400 tracks has a standard error of under one point. The nearest other rules lie 8 points or more away. */
export const TRACK_TOLERANCE_PERCENT = 3;
