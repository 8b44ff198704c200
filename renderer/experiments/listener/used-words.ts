import { isPlaylist, type Experiment } from '../../../shared/model/experiments/experiment';
import { STUDY_WORDS, wordKeysOf, WORDS, type WordKey } from '../../../shared/model/listener/listener-words';
import { TASKS } from '../../../shared/model/tasks';

/** Returns the words that the listener sees in every trial of this experiment. */
export function trialWordsOf(experiment: Experiment): WordKey[] {
  if (isPlaylist(experiment)) return ['listen'];
  const [question, ...answerWords] = wordKeysOf(experiment.task);
  const givesFeedback = TASKS[experiment.task].uses.includes('feedback') && experiment.feedback;
  const feedbackWords: WordKey[] = givesFeedback ? ['right', 'wrong'] : [];
  return [question, 'listen', ...answerWords, ...feedbackWords];
}

/** Returns the remaining words. Those that only another task shows come last. */
export function otherWordsOf(experiment: Experiment): WordKey[] {
  const trialWords = trialWordsOf(experiment);
  return (Object.keys(WORDS) as WordKey[]).filter(
    (key) => !trialWords.includes(key) && !(key in STUDY_WORDS),
  );
}
