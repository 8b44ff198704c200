// Compares the numbers in each template's methods text with a rehearsal. The rehearsal makes no samples, to be quick.
import { describe, expect, it } from 'vitest';
import { experimentMethodsText } from '../../main/experiment/descriptions/methods-text';
import { PlaylistPlan } from '../../main/experiment/playlists/playlist-plan';
import { simulatedListener } from '../../main/experiment/simulation/simulated-listener';
import { stimuliFor } from '../../main/experiment/trials/condition-stimuli';
import { RunItems } from '../../main/experiment/trials/run-items';
import { TrialSequence } from '../../main/experiment/trials/trial-sequence';
import { TrialMaker } from '../../main/experiment/trials/trial-sound';
import { evaluateSet, fromLogged } from '../../main/experiment/variables/evaluate';
import { loadSession } from '../../main/services/session/session-files';
import { valuesForDesign } from '../../main/services/study/values-for-design';
import { isPlaylist } from '../../shared/model/experiments/experiment';
import { designFor } from '../../shared/model/session';
import { withParts } from '../../shared/model/stimuli/stimulus-lookup';
import { seededRandom } from '../../shared/util/random';
import { readJson, template } from '../support/project';
import { contextOf, experimentOf, LEVEL_OF_A, pip } from '../support/rehearsals';
import { parsedRig } from '../support/sounds';
import { fullRig, openSoundFile } from '../support/templates';

const TEMPLATE_IDS = readJson(template('index').replace(/sweepbench$/, 'json')).map(({ id }) => id);
const rig = parsedRig(fullRig(100));
const STATED = String.raw`(-?[\d.]+|\[[^\]]+\])`;
/** Where the text about a stimulus gives each of these fields. */
const PATTERNS = {
  levelDb: `, at ${STATED} dB`,
  durationMs: `It lasted ${STATED} ms`,
  frequencyHz: `was a ${STATED} Hz tone`,
  rateHz: `rate of ${STATED} Hz`,
  curvature: `C was ${STATED}`,
  amDepth: `with m = ${STATED}`,
  notchLowHz: `with a notch from ${STATED}`,
};

/** Returns the stimuli of each trial that counts, and the values of the procedure. */
function rehearse(context, experiment) {
  if (isPlaylist(experiment)) {
    const plan = new PlaylistPlan(context, experiment, 1);
    const items = Array.from({ length: plan.items.length }, (_, i) => plan.items.at(i));
    return { trials: items.map((item) => withParts(plan.stimuliOf(item), [item.stimulus])), values: [] };
  }
  const sequence = new TrialSequence(experiment, 1);
  const maker = new TrialMaker(context, experiment, sequence.task);
  const answerer = simulatedListener({ midpoint: null, spread: null });
  const [trials, values] = [[], []];
  const runItems = new RunItems(context, experiment, 1);
  for (let next = sequence.next(); next; next = sequence.next()) {
    const condition = sequence.conditionOf(next.track);
    const { plan, form } = maker.withItems(condition, next, runItems);
    const { variables = {} } = maker.withVariables(condition, plan);
    const inputs = maker.inputsOf(condition, plan.value, plan.numberInTrack);
    const played = sequence.task.intervals(condition, plan).flatMap(({ stimulus }, i) => {
      const set = evaluateSet(inputs, fromLogged(experiment, variables, i), seededRandom(plan.seed));
      return withParts(stimuliFor(context.stimuli, inputs, set), stimulus === null ? [] : [stimulus]);
    });
    if (!plan.practice) trials.push(played);
    values.push(plan.value);
    const response = answerer(plan, sequence, form);
    const score = sequence.task.score?.(plan, response);
    sequence.apply({
      type: 'trial',
      ...plan,
      response,
      score,
      correct: score ? score.right === score.of : null,
    });
  }
  return { trials, values };
}

function covers(stated: string, value: number) {
  if (stated === '[set for each listener]') return true;
  if (stated.includes(' or ')) return stated.slice(1, -1).split(' or ').map(parseFloat).includes(value);
  const [low, high = low] = stated.replace(/[[\]]/g, '').split(' to ').map(Number);
  return value >= low - 0.03 && value <= high + 0.03;
}

/** Returns each value that was played and that the text contradicts, and how many were compared. */
function compare(text: string, trials) {
  const wrong = new Set<string>();
  let count = 0;
  for (const stimulus of trials.flat()) {
    const own = text
      .split('\n\n')[1]
      .split(/(?=“[^”]*” was )/)
      .filter((part) => part.startsWith(`“${stimulus.name}” was `));
    const onsets = (stimulus.parts ?? []).map((part) => [
      `“${part.stimulus}” from ${STATED} ms`,
      part.onsetMs,
    ]);
    const fields = Object.entries(PATTERNS).map(([field, pattern]) => [pattern, stimulus[field]]);
    for (const [pattern, value] of [...fields, ...onsets]) {
      const stated = [...own.join(' ').matchAll(new RegExp(pattern, 'g'))].map((match) => match[1]);
      // A modulation with no depth is not mentioned.
      if (typeof value !== 'number' || stated.length === 0 || (value === 0 && pattern === PATTERNS.amDepth))
        continue;
      count += 1;
      if (!stated.some((each) => covers(each, value)))
        wrong.add(`${stimulus.name}: ${value} is not ${stated} in ${pattern}`);
    }
  }
  return { wrong: [...wrong].slice(0, 3), count };
}

it.each(TEMPLATE_IDS)('the methods of %s are true of a rehearsal', { tags: 'long' }, async (id) => {
  const { session, folder } = await loadSession(template(id));
  for (const experiment of session.experiments) {
    const { values: guessed } = await valuesForDesign({ session, folder }, experiment);
    const context = { ...designFor(session, experiment), ...guessed, rig, openSoundFile };
    const text = await experimentMethodsText(context, experiment, '1.0.0');
    // The listener is another than the one that the text was written for.
    const thresholds = guessed.thresholds.map((used) => ({ ...used, value: 37 }));
    const { trials, values } = rehearse({ ...context, thresholds }, experiment);

    const { wrong, count } = compare(text, trials);
    expect([wrong, count >= trials.length / 2], text).toEqual([[], true]);
    const [, atMost, total] = /A run had (at most )?(\d+)/.exec(text) ?? [];
    if (['constant', 'playlist', 'quest'].includes(experiment.procedure)) expect(total, text).toBeDefined();
    if (total)
      expect(atMost ? Math.max(Number(total), trials.length) : trials.length, text).toBe(Number(total));
    const [, low, high] = /stayed between (\S+) and (-?[\d.]*\d)/.exec(text) ?? [];
    if (low) expect(values.filter((value) => !covers(`${low} to ${high}`, value))).toEqual([]);
    expect(text.split('\n\n').slice(0, 2).join(' ')).not.toMatch(
      /[1-9]\.\d{7}|\.0*[1-9]\d{6}|\b1 (reversal|trial|time|repeat|sine)s|undefined|NaN|null/,
    );
  }
});

describe('the methods of an experiment', () => {
  const textOf = (fields: object, stimuli = [pip('a')]) =>
    experimentMethodsText(contextOf(stimuli), experimentOf(fields), '1');

  it('give the range of a varied value in place of the stored one, and short numbers', async () => {
    const staircase = {
      start: 40,
      stepType: 'multiply',
      steps: [Math.SQRT2],
      reversals: [1],
      min: 5,
      max: 45,
    };
    const text = await textOf({ procedure: 'staircase', vary: LEVEL_OF_A, staircase });
    expect(text).toContain('a factor of 1.41421 for 1 reversal.');
    expect(text).toContain('at [5 to 45] dB SPL');
    expect(text).not.toContain('60 dB');
  });

  it('count the trials of all conditions and repeats, and name what a condition changes', async () => {
    const conditions = ['left', 'right'].map((value) => ({
      name: value,
      set: [{ stimulus: 'a', field: 'ear', value }],
    }));
    const text = await textOf({ trialsPerValue: 24, repeats: 2, conditions, interleave: true });
    expect(text).toContain('A run had 96 trials in all.');
    expect(text).toContain('in the [left or right] ear.');
  });
});
