import { activeFields, editableFields, FIELDS, fieldsOfKind, getField, hasDefaultValue } from './fields';
import { parameterIn } from './parameter-fields';
import { defaultInStep, keysOfStep, stepField, whyUnusedInStep } from './step-fields';
import type { Corpus, Processed, Source, Stimulus } from './stimulus';
import { hasOwnSettings, hasUnsweptPhases } from './stimulus-traits';

/** A value that a stimulus holds, and that does not change its sound. */
export interface UnusedValue {
  field: string;
  message: string;
}

/** Says which of the stimulus's settings leaves this field unused. */
export function whyUnused(stimulus: Stimulus, field: string): string {
  if (stimulus.kind !== 'mix' && FIELDS[field]?.group === 'Modulation') {
    return `${field.startsWith('am') ? 'amDepth' : 'fmDepthHz'} is 0`;
  }
  if (stimulus.kind === 'processed') {
    const [, number, key] = field.split('.');
    const step = stimulus.steps.at(Number(number) - 1);
    return (step?.enabled && whyUnusedInStep(step, key)) || `step ${number} is switched off`;
  }
  if (stimulus.kind === 'noise') return `the spectrum is ${stimulus.spectrum}`;
  if (stimulus.kind === 'components') {
    if (!stimulus.formulas) return 'the components are those of the table';
    return parameterIn(field) ? 'no formula uses it' : 'no formula makes a random draw';
  }
  if (stimulus.kind === 'chirp') return `the trajectory is ${stimulus.trajectory}`;
  if (stimulus.kind !== 'schroeder') return 'the other settings leave it unused';
  if (field === 'phasesOf' && hasUnsweptPhases(stimulus)) return `the phase rule is ${stimulus.phaseRule}`;
  if (FIELDS[field]?.group === 'Edge') return `the edge is ${stimulus.edge}`;
  const dependsOnTrajectory = stimulus.trajectory === 'table' || field === 'delayTable';
  return dependsOnTrajectory
    ? `the trajectory is ${stimulus.trajectory}`
    : `the phase rule is ${stimulus.phaseRule}`;
}

function hasDefault(source: Source | Corpus, field: string): boolean {
  if (source.kind === 'schroeder' && field === 'matchBandwidth') {
    return source.matchBandwidth === (source.trajectory === 'linear');
  }
  return hasDefaultValue(source, field);
}

function inactiveValues(source: Source | Corpus): UnusedValue[] {
  const active = activeFields(source);
  const fields = [...editableFields(source).filter(parameterIn), ...fieldsOfKind(source.kind)];
  const inactive = fields.filter((field) => !active.includes(field));
  return inactive
    .filter((field) => !hasDefault(source, field))
    .map((field) => ({
      field,
      message: `${parameterIn(field) ?? field} = ${getField(source, field)} has no effect, since ${whyUnused(source, field)}.`,
    }));
}

function inactiveStepValues(processed: Processed): UnusedValue[] {
  return processed.steps.flatMap((step, index) =>
    keysOfStep(step).flatMap((key) => {
      const field = stepField(index, key);
      const value = getField(processed, field);
      const reason = step.enabled && value !== defaultInStep(step, key) && whyUnusedInStep(step, key);
      return reason
        ? { field, message: `In step ${index + 1}, ${key} = ${value} has no effect, since ${reason}.` }
        : [];
    }),
  );
}

/** Returns the values that need two ears, of a source that plays in one. */
export function interauralValues(source: Source | Corpus): UnusedValue[] {
  const { ear, ildDb, itdUs, polarity } = source;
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
  if (source.kind === 'noise' && source.correlation !== 1) {
    values.push({
      field: 'correlation',
      message: `correlation = ${source.correlation} has no effect, ${cause}.`,
    });
  }
  return values;
}

/**
 * Returns the values that the other settings leave without effect. Default values are not reported, because a
 * saved session contains them all.
 */
export function unusedValues(stimulus: Stimulus): UnusedValue[] {
  if (stimulus.kind === 'mix' && stimulus.parts[0]?.after) {
    return [{ field: 'parts', message: 'Part 1 has no part before it, so its onset counts from the start.' }];
  }
  if (!hasOwnSettings(stimulus)) return [];
  const values = [...inactiveValues(stimulus), ...interauralValues(stimulus)];
  if (stimulus.kind === 'processed') values.push(...inactiveStepValues(stimulus));
  if (stimulus.kind === 'schroeder' && stimulus.trajectory !== 'table' && stimulus.delayTable.length > 0) {
    const message = `delayTable has no effect, since ${whyUnused(stimulus, 'delayTable')}.`;
    values.push({ field: 'delayTable', message });
  }
  return values;
}
