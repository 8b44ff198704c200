// Signal detection theory for tasks with two answers (Macmillan and Creelman 2005).
import erfc from '@stdlib/math-base-special-erfc';
import erfcinv from '@stdlib/math-base-special-erfcinv';
import type { ConditionResult } from '../../../shared/api/results';
import type { ChoiceTrial } from '../../../shared/model/run';

type Answered = Pick<ChoiceTrial, 'target' | 'answer'>;

function normalCdf(z: number): number {
  return erfc(-z / Math.SQRT2) / 2;
}

function zScore(proportion: number): number {
  return -Math.SQRT2 * erfcinv(2 * proportion);
}

/** Returns how often this answer was given, and the z-score of that. None or all is moved in by half a trial for the z-score. */
function rateOf(trials: readonly Answered[], answer: number): { rate: number; z: number } | null {
  if (trials.length === 0) return null;
  const count = trials.filter((trial) => trial.answer === answer).length;
  const movedCount = Math.min(trials.length - 0.5, Math.max(0.5, count));
  return { rate: count / trials.length, z: zScore(movedCount / trials.length) };
}

/**
 * Returns the rates of hits and false alarms, d′ = z(H) − z(F) and the criterion c = −(z(H) + z(F))/2.
 * `signalAnswer` is the answer that is a hit when it is right. A figure that lacks its trials is null.
 */
export function detectionMeasures(
  trials: readonly Answered[],
  signalAnswer: number,
): Pick<ConditionResult, 'hitRate' | 'falseAlarmRate' | 'dPrime' | 'criterion'> {
  const signalTrials = trials.filter(({ target }) => target === signalAnswer);
  const otherTrials = trials.filter(({ target }) => target !== signalAnswer);
  const hits = rateOf(signalTrials, signalAnswer);
  const falseAlarms = rateOf(otherTrials, signalAnswer);
  return {
    hitRate: hits?.rate ?? null,
    falseAlarmRate: falseAlarms?.rate ?? null,
    dPrime: hits && falseAlarms && hits.z - falseAlarms.z,
    criterion: hits && falseAlarms && -(hits.z + falseAlarms.z) / 2,
  };
}

/** Returns d′ in a same-different task by the independent-observation model, from z(H) − z(F). It keeps that sign. */
export function sameDifferentDPrime(zDifference: number): number {
  const unbiasedProportionCorrect = normalCdf(Math.abs(zDifference) / 2);
  const proportionIdentified = (1 + Math.sqrt(2 * unbiasedProportionCorrect - 1)) / 2;
  return Math.sign(zDifference) * 2 * zScore(proportionIdentified);
}
