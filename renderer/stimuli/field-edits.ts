import { getField, setField, type FieldValue } from '../../shared/model/stimuli/fields';
import { OptionMemory } from '../../shared/model/option-memory';
import type { Stimulus } from '../../shared/model/stimuli/stimulus';
import { roundOffFloatError } from '../../shared/util/units';

const trajectories = new OptionMemory<Stimulus>((stimulus) => getField(stimulus, 'trajectory'));

/** Gives a stimulus the other values that its new trajectory needs. */
function fittedToTrajectory(next: Stimulus): Stimulus {
  if (next.kind === 'chirp') return next.trajectory === 'cochlear' ? { ...next, rampMs: 0 } : next;
  if (next.kind !== 'schroeder') return next;
  // A new table starts as a straight line that spans one period, rounded to 0.1 ms.
  const periodMs = Math.round(10_000 / next.rateHz) / 10;
  const straightLine = [
    { frequencyHz: next.lowHz, delayMs: 0 },
    { frequencyHz: next.highHz, delayMs: roundOffFloatError(Math.min(10_000, periodMs)) },
  ];
  const needsTable = next.trajectory === 'table' && next.delayTable.length === 0;
  const delayTable = needsTable ? straightLine : next.delayTable;
  return { ...next, delayTable, matchBandwidth: next.trajectory === 'linear' };
}

/** Returns the stimulus with a field set, and with any other fields that the new value needs. */
export function withField(stimulus: Stimulus, field: string, value: FieldValue): Stimulus {
  const next = setField(stimulus, field, value);
  if (field !== 'trajectory') return next;
  return trajectories.recall(`${stimulus.kind} ${stimulus.name}`, stimulus, fittedToTrajectory(next));
}
