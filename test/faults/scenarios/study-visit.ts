import assert from 'node:assert/strict';
import { isDue } from '../../../shared/api/study';
import { writeJson } from '../../support/project';
import { ANSWERS, INTAKE, stepsOf, studySession } from '../../support/studies';
import { aim, DISK_ERROR } from '../fault';
import type { Lab } from '../lab';
import type { Scenario } from '../scenario';
import { openRuns } from '../stored-runs';

const TRIAL_COUNT = 2;
const EXPERIMENTS = ['x', 'y'].map((name) => ({
  name,
  procedure: 'constant',
  instructions: name,
  target: 'a',
  trialsPerValue: TRIAL_COUNT,
  gapMs: 5,
  pauseMs: 0,
  feedback: false,
}));
const steps = [{ form: 'intake' }, { order: 'balanced', steps: stepsOf('x', 'y') }, { text: 'Rest.' }];
const SESSION = studySession({ forms: [INTAKE], visits: [{ name: 'test', steps }] }, EXPERIMENTS);
/** What the second participant is shown at the start of each step. */
const ORDER = ['intake', 'y', 'x', 'Rest.'];

/** Enrols the participant unless that is done, and takes them through the visit. Notes each step that they are shown. */
async function attend(lab: Lab, shownSteps: string[]) {
  const { participants } = await lab.call('study.list');
  if (participants[1]?.status === 'finished') return;
  const { key } = participants[1] ?? (await lab.call('study.enrol', { id: 'P', simulated: true }));
  lab.listener.forgetViews();
  await lab.call('study.goOn', { key });
  for (;;) {
    const { phase, turn, text, studyForm } = await lab.listener.nextView();
    if (phase === 'over') return;
    if (phase === 'form' || ORDER.includes(text)) shownSteps.push(studyForm?.name ?? text);
    if (phase === 'form') await lab.listener.call('listener.sendForm', { turn, answers: ANSWERS });
    if (phase === 'ready' || phase === 'break') await lab.listener.call('listener.press', { turn });
    if (phase === 'answer') await lab.listener.call('listener.press', { turn, response: 1 });
    if (phase !== 'paused') continue;
    const { live, visit } = await lab.call('app.start');
    const message = live?.message ?? visit?.message;
    if (message) assert.match(message, DISK_ERROR);
    await lab.mend();
    await lab.call('run.control', { action: 'resume' });
  }
}

/** Opens a fresh study, whose first row is taken. */
async function openStudy(lab: Lab, name: string) {
  const path = writeJson(lab.folder, `${name}.sweepbench`, SESSION);
  await lab.call('document.open', { path });
  await lab.call('study.enrol', { id: 'first', simulated: true });
  return path;
}

/** An enrolment and a rehearsed visit in the window. The fault comes in a form, in a run or between two steps. */
export const studyVisit: Scenario = async (lab, { fault }) => {
  await lab.reset();
  await openStudy(lab, 'undisturbed');
  const { operations } = await lab.observe({}, () => attend(lab, []));
  const path = await openStudy(lab, 'disturbed');
  const shownBefore: string[] = [];
  const { struckAt } = await lab.observe({ fault: aim(fault, operations) }, () => attend(lab, shownBefore));

  await lab.restartIfKilled();
  await lab.call('document.open', { path });
  const { participants } = await lab.call('study.list');
  const doneCount = participants[1]?.steps.filter((step) => !isDue(step)).length ?? 0;
  const beganCount = new Set(shownBefore).size;
  assert.ok(doneCount >= beganCount - 1, `Step ${beganCount} was shown, but only ${doneCount} are stored.`);
  assert.deepEqual([...new Set(shownBefore)], ORDER.slice(0, beganCount));
  const shownAfter: string[] = [];
  await attend(lab, shownAfter);
  // A run that has lost only its last record ends without a word.
  const expected = [ORDER.slice(doneCount), ORDER.slice(doneCount + 1)].map(String);
  assert.ok(expected.includes(String(shownAfter)), `After ${doneCount} steps it went on with ${shownAfter}.`);

  const after = await lab.call('study.list');
  assert.deepEqual(after.problems, []);
  const outcomes = after.participants.map(({ id, row, status, answers }) => [
    id,
    row,
    status,
    answers.length,
  ]);
  assert.deepEqual(outcomes, [
    ['first', 0, 'active', 0],
    ['P', 1, 'finished', 4],
  ]);
  const runs = (await openRuns(lab)).map(({ result }) => [
    result.conditions[0].condition,
    result.status,
    result.trialCount,
  ]);
  assert.deepEqual(
    runs,
    ['y', 'x'].map((name) => [name, 'finished', TRIAL_COUNT]),
  );
  return struckAt;
};
