import type { Measure } from '../../../shared/api/results';
import type { detectionMeasures } from '../statistics/detection';

export function dPrimeMeasure(value: number | null): Measure {
  return { id: 'dPrime', label: 'd′', unit: '', value };
}

/** Returns the figures of a task with two answers, with d′ first. */
export function asMeasures({
  dPrime,
  hitRate,
  falseAlarmRate,
  criterion,
}: ReturnType<typeof detectionMeasures>): Measure[] {
  return [
    dPrimeMeasure(dPrime),
    { id: 'hitRate', label: 'Hit rate', unit: 'proportion', value: hitRate },
    { id: 'falseAlarmRate', label: 'False-alarm rate', unit: 'proportion', value: falseAlarmRate },
    { id: 'criterion', label: 'Criterion', unit: '', value: criterion },
  ];
}
