import type { ListenerView } from '../../shared/api/results';
import type { WordKey } from '../../shared/model/listener/listener-words';

const USUAL_WORDS: Record<Exclude<ListenerView['phase'], 'feedback'>, WordKey | null> = {
  idle: 'idle',
  ready: null,
  break: 'rest',
  waiting: 'listen',
  playing: 'listen',
  answer: 'whichInterval',
  form: null,
  paused: 'paused',
  over: 'over',
};

/** Returns the large text of the listener's window. */
export function promptOf({ phase, text, words, correct }: ListenerView): string {
  if (phase === 'feedback') return text || (correct ? words.right : words.wrong);
  const usualWord = USUAL_WORDS[phase];
  return text || (usualWord ? words[usualWord] : '');
}
