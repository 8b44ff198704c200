// Some times are played in whole samples. A procedure that varies one may ask for steps that cannot be played.
import { pairs } from 'd3-array';
import { splitPartField } from '../../../shared/model/stimuli/fields';
import { isSameAddress, type FieldAddress } from '../../../shared/model/experiments/variables';
import { formatPrecisely } from '../../../shared/util/units';
import { valuesAtMiddle } from '../variables/draw-ends';
import type { FormulaInputs } from '../variables/evaluate';
import { variedFields } from '../variables/varied-quantity';

/** The fields that are rounded to samples, each with its unit in seconds. */
const ROUNDED_FIELDS = new Map([
  ['onsetMs', 1e-3],
  ['durationMs', 1e-3],
  ['rampMs', 1e-3],
  ['widthUs', 1e-6],
]);
const MOST_RELATIVE_ERROR = 0.1;

function unitInSeconds({ field }: FieldAddress): number | undefined {
  return ROUNDED_FIELDS.get(splitPartField(field)?.key ?? field);
}

function fieldValueAt(inputs: FormulaInputs, address: FieldAddress, value: number): number {
  const { vary, set } = inputs.experiment;
  if (vary && isSameAddress(vary, address)) return value;
  return valuesAtMiddle({ ...inputs, value }).set[
    set.findLastIndex((entry) => isSameAddress(entry, address))
  ];
}

/**
 * Returns a sentence if one of the values is played more than 10 % off, or two of them lie less than a sample apart.
 * Otherwise it returns null. `valuesOf` is called only if the procedure reaches a time that is rounded.
 */
export function roundingDoubt(
  inputs: FormulaInputs,
  valuesOf: () => readonly (number | null)[],
  sampleRateHz: number,
): string | null {
  for (const address of variedFields(inputs)) {
    const unitS = unitInSeconds(address);
    if (unitS === undefined) continue;
    const values = [...new Set(valuesOf())].filter((value) => value !== null).sort((a, b) => a - b);
    const asked = values.map((value) => ({
      value,
      frames: fieldValueAt(inputs, address, value) * unitS * sampleRateHz,
    }));
    const rounding = `Times are played in whole samples of ${formatPrecisely(1000 / sampleRateHz)} ms`;
    const missed = asked.find(
      ({ frames }) => Math.abs(Math.round(frames) - frames) > MOST_RELATIVE_ERROR * frames,
    );
    if (missed) return `${rounding}, so the value ${missed.value} cannot be played as it is asked.`;
    const close = pairs(asked).find(
      ([a, b]) => a.frames !== b.frames && Math.abs(b.frames - a.frames) < 0.999,
    );
    if (close) {
      return `${rounding}, and the step from ${close[0].value} to ${close[1].value} is below one sample.`;
    }
  }
  return null;
}
