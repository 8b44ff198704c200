import { LEVEL_UNIT_LABELS, unitOf } from '../../../shared/model/stimuli/fields';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { formatPrecisely } from '../../../shared/util/units';
import type { FormulaInputs } from '../variables/evaluate';
import { Formulas } from '../variables/formulas';

/** Returns a warning for each earlier threshold that is doubtful, or that sets a level in another unit than its own. */
export function thresholdWarnings(
  { experiment, thresholds = [] }: FormulaInputs,
  stimuli: Stimulus[],
): string[] {
  const formulas = Formulas.of(experiment);
  const levelUnits = Object.values(LEVEL_UNIT_LABELS);
  return thresholds.flatMap(({ experiment: source, condition, value, unit, doubt }) => {
    const name = `The threshold of ${formatPrecisely(value)} ${unit} from "${source}"`;
    const users = experiment.set.filter((_, i) =>
      formulas
        .thresholdsIn(formulas.set[i])
        .some((used) => used.experiment === source && used.condition === condition),
    );
    const warnings = doubt === null ? [] : [`${name} is doubtful. ${doubt}`];
    for (const { stimulus, field } of users) {
      const fieldUnit = unitOf(
        stimuli.find((each) => each.name === stimulus),
        field,
      );
      if (fieldUnit === unit || !levelUnits.includes(unit) || !levelUnits.includes(fieldUnit)) continue;
      warnings.push(
        `${name} sets a level in ${fieldUnit}, and is not converted. Give "${stimulus}" the same unit.`,
      );
    }
    return warnings;
  });
}
