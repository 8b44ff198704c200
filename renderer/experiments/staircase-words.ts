import type { Staircase } from '../../shared/model/experiments/experiment';

/** The words for the answers that move a track in one direction. */
interface MoveWords {
  label: string;
  unit: string;
  nouns: [one: string, many?: string];
}

/** Returns what a staircase's answers are called in its task. Not every task has right and wrong answers. */
export function answerWordsOf({ task, staircase }: Staircase): {
  down: MoveWords;
  up: MoveWords;
  score: string;
} {
  if (task === 'comparison') {
    const goesDown = staircase.harder === 'lower';
    return {
      down: {
        label: goesDown ? 'Down after' : 'Up after',
        unit: 'target',
        nouns: ['choice of the target', 'choices of the target'],
      },
      up: {
        label: goesDown ? 'Up after' : 'Down after',
        unit: 'other',
        nouns: ['of the reference', 'of the reference'],
      },
      score: 'choices of the target',
    };
  }
  if (task === 'yes-no') {
    return {
      down: { label: 'Harder after', unit: 'hits', nouns: ['hit'] },
      up: { label: 'Easier after', unit: 'misses', nouns: ['miss', 'misses'] },
      score: 'hits',
    };
  }
  return {
    down: { label: 'Harder after', unit: 'right', nouns: ['right answer'] },
    up: { label: 'Easier after', unit: 'wrong', nouns: ['wrong one'] },
    score: 'correct',
  };
}
