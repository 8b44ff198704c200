import assert from 'node:assert/strict';
import type { Lab } from './lab';
import { Listener } from './listener';
import type { Draw } from './scenario';
import { openOnlyRun } from './stored-runs';
import { writeStudyWithSpeech } from './study';

type Mode = 'real' | 'rehearsal' | 'simulated';

/** A busy machine makes the virtual card drop samples, and enough of that pauses a run. */
const KEEPS_DROPPING = /dropped samples/;

/** Writes a fresh copy of the study and opens it. Returns its path, and a function that starts a run in it. */
export async function openStudy(lab: Lab, name: string, experimentName: string) {
  const path = writeStudyWithSpeech(lab.folder, name);
  const { session } = await lab.call('document.open', { path });
  const request = {
    design: { sampleRateHz: session.sampleRateHz, stimuli: session.stimuli },
    experiment: session.experiments.find((experiment) => experiment.name === experimentName),
    participant: 'P',
    listener: { midpoint: null, spread: null },
  };
  return { path, start: (mode: Mode) => lab.call('run.start', { ...request, mode }) };
}

/**
 * Does what the experimenter does at a pause: reads why, mends the cause and resumes. Returns true if the
 * reason was the expected one. Fails for any other reason but dropouts.
 */
export async function resumeAfterPause(lab: Lab, expectedReason: RegExp | null) {
  const { live } = await lab.call('app.start');
  // One pause can be shown twice, and has then been dealt with already.
  if (!live?.message) return false;
  const isExpected = expectedReason?.test(live.message) ?? false;
  assert.ok(isExpected || KEEPS_DROPPING.test(live.message), `The run has paused: ${live.message}`);
  if (isExpected) await lab.mend();
  await lab.call('run.control', { action: 'resume' });
  return isExpected;
}

/** Runs the experiment with no fault, in a session of its own. Returns the run and its disk operations. */
export async function undisturbedRun(lab: Lab, { experimentName, runSeed }: Draw, mode: Mode) {
  const { path, start } = await openStudy(lab, 'undisturbed', experimentName);
  const { operations } = await lab.observe({ runSeed }, async () => {
    await start(mode);
    await new Listener(lab, []).attend(async () => void (await resumeAfterPause(lab, null)));
  });
  const expected = await openOnlyRun(lab, path);
  assert.ok(expected && expected.trials.length > 0, 'The undisturbed run has no trials.');
  return { expected, operations };
}
