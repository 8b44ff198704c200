// The script that the campaign runs, and what each of its requests must add to the run's file.
import { join } from 'node:path';
import { tone } from '../support/project';
import { setting } from '../support/scripts';
import { writeWord } from '../support/speech';

/** The fields of a record that follow from the script's request, or that its reply gives. */
export type ExpectedRecord = { type: string; [field: string]: unknown };

export interface ScriptStep {
  route: string;
  body: object;
  records: ExpectedRecord[];
  /** What the script does before it sends the request. */
  before?: () => void;
}

/** The buttons that the listener presses, in turn. */
export const SCRIPT_ANSWERS = [1, 2, 3];

const trial = (index: number, played: (string | null)[], set: object[] = []) => ({
  type: 'script-trial',
  index,
  played,
  set,
  cutShort: false,
});

const answer = (index: number, question: object, response: number) => ({
  type: 'script-answer',
  index,
  ...question,
  response,
});

const log = (index: number, values: object): ScriptStep => ({
  route: 'log',
  body: { values },
  records: [{ type: 'script-values', index, values }],
});

/** Both trials name one file, so only the run's copies can tell their sounds apart. */
function playOwnSamples(index: number, folder: string, hz: number): ScriptStep {
  const file = 'own.wav';
  return {
    route: 'play',
    body: { stimuli: [{ name: 'own', kind: 'file', path: join(folder, file), levelDb: 60, rampMs: 0 }] },
    records: [trial(index, ['own'])],
    before: () => writeWord(folder, { file, hz, ms: 10, labels: {} }),
  };
}

/** Returns the requests after `start`. They store every kind of record, a corpus and the script's own samples. */
export function scriptSteps(folder: string): ScriptStep[] {
  const ready = { text: 'Ready?', buttons: ['Start'] };
  const which = { text: 'Which one?', buttons: ['1', '2', '3'] };
  const set = [setting('a', 'levelDb', 50)];
  const pip = tone({ name: 'pip', durationMs: 5, rampMs: 0 });
  return [
    { route: 'ask', body: ready, records: [trial(0, []), answer(0, ready, SCRIPT_ANSWERS[0])] },
    { route: 'play', body: { stimuli: [null, 'a'], gapMs: 5, set }, records: [trial(1, [null, 'a'], set)] },
    { route: 'ask', body: which, records: [answer(1, which, SCRIPT_ANSWERS[1])] },
    log(1, { target: 2, right: true }),
    {
      route: 'play',
      body: { stimuli: [pip], ask: which },
      records: [trial(2, ['pip']), answer(2, which, SCRIPT_ANSWERS[2])],
    },
    log(2, { note: 'schwächer' }),
    { route: 'play', body: { stimuli: ['pair'] }, records: [trial(3, ['pair'])] },
    playOwnSamples(4, folder, 500),
    playOwnSamples(5, folder, 700),
    log(5, { frequencyHz: 700 }),
    { route: 'end', body: {}, records: [{ type: 'end', status: 'finished' }] },
  ];
}
