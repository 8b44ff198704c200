import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadSession } from '../../main/services/session/session-files';
import { listParticipants } from '../../main/services/study/progress';
import { rehearseVisit } from '../../main/services/study/rehearse-visit';
import { sessionSchema } from '../../shared/model/session';
import { scratch, sessionOf, writeJson } from './project';
import { LEVEL_OF_A, PIPS } from './rehearsals';
import { parsedRig } from './sounds';

export const shortTest = (name: string, rest: object = {}) => ({
  name,
  procedure: 'staircase',
  target: 'a',
  gapMs: 10,
  pauseMs: 0,
  feedback: false,
  vary: LEVEL_OF_A,
  staircase: { start: 44, steps: [8], reversals: [2], min: 0, max: 70 },
  ...rest,
});

export const INTAKE = {
  name: 'intake',
  fields: [
    { name: 'consent', type: 'consent' },
    { name: 'age', type: 'number', min: 18, max: 99 },
    { name: 'ear', type: 'choice', options: ['left', 'right'] },
    { name: 'remark', type: 'text', optional: true },
    { name: 'email', type: 'text', optional: true, private: true },
  ],
};
export const EMAIL = 'zoe.secret@example.org';
export const ANSWERS = { consent: 'yes', age: '30', ear: 'right', email: EMAIL };
export const stepsOf = (...names: string[]) => names.map((experiment) => ({ experiment }));

/** A form, a threshold, a text and two balanced tests, and then a retest. */
export const TWO_VISITS = {
  forms: [INTAKE],
  visits: [
    {
      name: 'test',
      steps: [
        { form: 'intake' },
        { experiment: 'quiet' },
        { text: 'Rest.' },
        { order: 'balanced', steps: stepsOf('x', 'y') },
      ],
    },
    { name: 'retest', steps: stepsOf('x') },
  ],
};
export const THREE_TESTS = ['quiet', 'x', 'y'].map((name) => shortTest(name));

export const studySession = (study: object = TWO_VISITS, experiments: object[] = THREE_TESTS) =>
  sessionOf(PIPS, { version: 3, experiments, study });
export const parsedStudy = (study?: object, experiments?: object[]) =>
  sessionSchema.parse(studySession(study, experiments));

/** A saved study whose visits can be rehearsed in this process, with no card. */
export async function savedStudy(study?: object, experiments?: object[]) {
  const path = writeJson(scratch(), 's.sweepbench', studySession(study, experiments));
  const place = await loadSession(path);
  const output = { rig: parsedRig(), player: { stop: () => undefined }, silent: true };
  return {
    path,
    place,
    visit: (id: string, answers: object = ANSWERS, hooks: object = {}) =>
      rehearseVisit(place, {
        id,
        answers,
        ...output,
        isInterrupted: () => false,
        onRun: () => undefined,
        ...hooks,
      }),
    list: () => listParticipants(place.folder, place.session),
  };
}

/** Returns the files in a folder, at any depth, whose name or content holds the text. */
export function filesHolding(folder: string, text: string) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  const paths = files.map(({ parentPath, name }) => join(parentPath, name));
  return paths.filter((path) => path.includes(text) || readFileSync(path).includes(text));
}
