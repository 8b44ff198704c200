import { isPlaylist, type Experiment } from '../../../shared/model/experiment';
import type { WordKey } from '../../../shared/model/listener-words';
import { TASKS } from '../../../shared/model/tasks';

/** Says where the listener sees each word. */
export const WORD_LABELS: Record<WordKey, string> = {
  title: 'Window’s title',
  listen: 'During the sound',
  whichInterval: 'Forced-choice question',
  heardIt: 'Yes-no question',
  sameOrDifferent: 'Same-different question',
  whichChoice: 'Identification question',
  whichIsMore: 'Comparison question',
  adjust: 'Adjustment request',
  yes: 'Yes button',
  no: 'No button',
  same: 'Same button',
  different: 'Different button',
  muchLess: 'Large step down',
  less: 'Small step down',
  again: 'Repeat button',
  more: 'Small step up',
  muchMore: 'Large step up',
  accept: 'Accept button',
  right: 'After a right answer',
  wrong: 'After a wrong answer',
  start: 'Start button',
  goOn: 'Continue button',
  stop: 'Stop button',
  fullScreen: 'Full-screen button',
  progress: 'Progress bar',
  afterPractice: 'After the practice',
  afterBlock: 'After a block',
  rest: 'In a break',
  afterPause: 'After a pause',
  idle: 'Before the run',
  paused: 'While paused',
  over: 'At the end',
};

/** Returns the words that the listener sees in every trial of this experiment. */
export function trialWordsOf(experiment: Experiment): WordKey[] {
  if (isPlaylist(experiment)) return ['listen'];
  const { question, answerWords, fields } = TASKS[experiment.task];
  const givesFeedback = fields.includes('feedback') && experiment.feedback;
  const feedbackWords: WordKey[] = givesFeedback ? ['right', 'wrong'] : [];
  return [question, 'listen', ...(answerWords ?? []), ...feedbackWords];
}

/** Returns the remaining words. Those that only another task shows come last. */
export function otherWordsOf(experiment: Experiment): WordKey[] {
  const trialWords = trialWordsOf(experiment);
  const taskWords = Object.values(TASKS).flatMap(({ question, answerWords }) => [
    question,
    ...(answerWords ?? []),
  ]);
  const others = (Object.keys(WORD_LABELS) as WordKey[]).filter((key) => !trialWords.includes(key));
  return others.toSorted((a, b) => Number(taskWords.includes(a)) - Number(taskWords.includes(b)));
}
