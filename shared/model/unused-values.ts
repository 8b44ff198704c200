import { activeFields, FIELDS, fieldsOfKind, getField } from './fields';
import { stimulusSchema, type Source, type Stimulus } from './stimulus';

/** A value that a stimulus holds, and that does not change its sound. */
export interface UnusedValue {
  field: string;
  message: string;
}

/** Says which of the stimulus's settings leaves this field unused. */
export function whyUnused(stimulus: Stimulus, field: string): string {
  if (stimulus.kind === 'noise') return `the spectrum is ${stimulus.spectrum}`;
  if (stimulus.kind !== 'schroeder') return 'the other settings leave it unused';
  return FIELDS[field]?.group === 'Edge'
    ? `the edge is ${stimulus.edge}`
    : `the trajectory is ${stimulus.trajectory}`;
}

function inactiveValues(source: Source): UnusedValue[] {
  const active = activeFields(source);
  const inactive = fieldsOfKind(source.kind).filter((field) => !active.includes(field));
  if (inactive.length === 0) return [];
  const blanks = Object.fromEntries(inactive.map((field) => [field, undefined]));
  const withDefaults = stimulusSchema.parse({ ...source, ...blanks });
  return inactive
    .filter((field) => getField(source, field) !== getField(withDefaults, field))
    .map((field) => ({
      field,
      message: `${field} = ${getField(source, field)} has no effect, since ${whyUnused(source, field)}.`,
    }));
}

function interauralValues({ ear, ildDb, itdUs, polarity }: Source): UnusedValue[] {
  if (ear === 'both') return [];
  const cause = `since only the ${ear} ear is played`;
  const values: UnusedValue[] = [];
  if (ildDb !== 0) {
    const shiftDb = ((ear === 'right' ? 1 : -1) * ildDb) / 2;
    const message = `ildDb = ${ildDb} makes no level difference, ${cause}. It moves that ear’s level by ${shiftDb} dB.`;
    values.push({ field: 'ildDb', message });
  }
  if (itdUs !== 0) {
    values.push({ field: 'itdUs', message: `itdUs = ${itdUs} makes no time difference, ${cause}.` });
  }
  if (polarity === (ear === 'left' ? 'right-inverted' : 'left-inverted')) {
    values.push({ field: 'polarity', message: `polarity = ${polarity} has no effect, ${cause}.` });
  }
  return values;
}

/**
 * Returns the values that the other settings leave without effect. Default values are not reported, because a
 * saved session contains them all.
 */
export function unusedValues(stimulus: Stimulus): UnusedValue[] {
  if (stimulus.kind === 'mix') return [];
  const values = [...inactiveValues(stimulus), ...interauralValues(stimulus)];
  if (stimulus.kind === 'schroeder' && stimulus.trajectory !== 'table' && stimulus.delayTable.length > 0) {
    const message = `delayTable has no effect, since ${whyUnused(stimulus, 'delayTable')}.`;
    values.push({ field: 'delayTable', message });
  }
  return values;
}
