// Signal detection theory for tasks with two answers (Macmillan and Creelman 2005).
import erfc from '@stdlib/math-base-special-erfc';
import erfcinv from '@stdlib/math-base-special-erfcinv';
import type { ConditionResult } from '../../../shared/api/results';
import type { AnsweredTrial } from '../tasks/task';
import { countWhere } from './statistics';

type Answered = Pick<AnsweredTrial, 'target' | 'response'>;

interface Rate {
  rate: number;
  z: number;
}

function normalCdf(z: number): number {
  return erfc(-z / Math.SQRT2) / 2;
}

function zScore(proportion: number): number {
  return -Math.SQRT2 * erfcinv(2 * proportion);
}

/** Returns the share of the trials, and its z-score. None or all is moved in by half a trial for the z-score. */
function rateOf(count: number, trialCount: number): Rate | null {
  if (trialCount === 0) return null;
  const movedCount = Math.min(trialCount - 0.5, Math.max(0.5, count));
  return { rate: count / trialCount, z: zScore(movedCount / trialCount) };
}

/** With unequal numbers of trials, the half trials alone could give a d′, as to a listener who always says yes. */
function dPrimeOf(hits: Rate, falseAlarms: Rate): number {
  const difference = hits.z - falseAlarms.z;
  return difference * (hits.rate - falseAlarms.rate) > 0 ? difference : 0;
}

/**
 * Returns the rates of hits and false alarms, d′ = z(H) − z(F) and the criterion c = −(z(H) + z(F))/2.
 * `signalAnswer` is the answer that is a hit when it is right. A figure that lacks its trials is null.
 */
export function detectionMeasures(
  trials: readonly Answered[],
  signalAnswer: number,
): Pick<ConditionResult, 'hitRate' | 'falseAlarmRate' | 'dPrime' | 'criterion'> {
  const signalTrialCount = countWhere(trials, ({ target }) => target === signalAnswer);
  const signalAnswerCount = countWhere(trials, ({ response }) => response === signalAnswer);
  const hitCount = countWhere(
    trials,
    ({ target, response }) => target === signalAnswer && response === target,
  );
  const hits = rateOf(hitCount, signalTrialCount);
  const falseAlarms = rateOf(signalAnswerCount - hitCount, trials.length - signalTrialCount);
  return {
    hitRate: hits?.rate ?? null,
    falseAlarmRate: falseAlarms?.rate ?? null,
    dPrime: hits && falseAlarms && dPrimeOf(hits, falseAlarms),
    criterion: hits && falseAlarms && -(hits.z + falseAlarms.z) / 2,
  };
}

/** Returns d′ in a same-different task by the independent-observation model, from z(H) − z(F). It keeps that sign. */
export function sameDifferentDPrime(zDifference: number): number {
  const unbiasedProportionCorrect = normalCdf(Math.abs(zDifference) / 2);
  const proportionIdentified = (1 + Math.sqrt(2 * unbiasedProportionCorrect - 1)) / 2;
  return Math.sign(zDifference) * 2 * zScore(proportionIdentified);
}
