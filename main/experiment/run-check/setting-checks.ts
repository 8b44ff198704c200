// Finds the values of an experiment that do not reach its sounds, or reach only some of them.
import {
  staircaseSchema,
  type Condition,
  type TrialExperiment,
  type StaircaseRules,
  type Variable,
} from '../../../shared/model/experiment';
import { activeFields, fieldInfo } from '../../../shared/model/fields';
import { withParts, type Mix, type MixPart, type Stimulus } from '../../../shared/model/stimulus';
import { whyUnused } from '../../../shared/model/unused-values';
import { Refusal } from '../../../shared/util/refusal';
import { formatNumber } from '../../../shared/util/units';

/** For each field that a mix's part can replace, whether this part does. */
const REPLACED_BY_PART: Record<string, ((part: MixPart) => boolean) | undefined> = {
  levelDb: (part) => part.levelDb !== null,
  ear: (part) => part.ear !== 'both',
  phaseDeg: (part) => part.phaseAgainst !== null,
};

/** How far a value that is given to one field of one stimulus reaches. */
interface Reach {
  /** Why it changes no sound at all, or null if it changes some. */
  uselessBecause: string | null;
  /** A mix that puts its own value in its place. */
  replacedIn: Mix | undefined;
}

/** Returns the names of the stimuli that a condition's intervals hold. */
export function stimuliPlayed(experiment: TrialExperiment, condition: Condition): string[] {
  const target = condition.target ?? experiment.target;
  const reference = condition.reference ?? experiment.reference;
  return reference === null ? [target] : [target, reference];
}

function reachOf({ stimulus: name, field }: Variable, stimuli: Stimulus[], played: string[]): Reach {
  const used = withParts(stimuli, played);
  const stimulus = used.find((each) => each.name === name);
  if (!stimulus) return { uselessBecause: 'these trials do not play that stimulus', replacedIn: undefined };
  if (!activeFields(stimulus).includes(field)) {
    return { uselessBecause: whyUnused(stimulus, field), replacedIn: undefined };
  }
  const uses = used
    .filter((each) => each.kind === 'mix')
    .flatMap((mix) => mix.parts.filter((part) => part.stimulus === name).map((part) => ({ mix, part })));
  const replacing = uses.filter(({ part }) => REPLACED_BY_PART[field]?.(part));
  const replacedIn = replacing[0]?.mix;
  const label = fieldInfo(field)?.label.toLowerCase();
  const isHeard = played.includes(name) || replacing.length < uses.length;
  return {
    uselessBecause: isHeard ? null : `its mix gives it another ${label}, in "${replacedIn?.name}"`,
    replacedIn,
  };
}

function replacedWarning({ stimulus, field }: Variable, mix: Mix, verb: string): string {
  return (
    `The mix "${mix.name}" gives "${stimulus}" its own ${field}, so ${verb} ${field} changes "${stimulus}" ` +
    'only outside that part. If the intervals then differ, that gives the answer away. ' +
    'Clear the value in the mix’s part unless this is meant.'
  );
}

/** Refuses a variable that changes nothing. `stimuli` have the condition's settings in place. */
export function requireVariableHeard(vary: Variable, stimuli: Stimulus[], played: string[]): void {
  const { uselessBecause } = reachOf(vary, stimuli, played);
  if (uselessBecause === null) return;
  throw new Refusal(`Varying ${vary.field} of "${vary.stimulus}" would change nothing: ${uselessBecause}.`);
}

/** Returns warnings about a condition's settings and its variable. `stimuli` have both in place. */
export function conditionWarnings(
  experiment: TrialExperiment,
  condition: Condition,
  stimuli: Stimulus[],
): string[] {
  const { vary } = experiment;
  const played = stimuliPlayed(experiment, condition);
  const warnings: string[] = [];
  if (played[0] === played[1])
    warnings.push(`In "${condition.name}" the target and the reference are the same stimulus.`);
  const mix = vary && reachOf(vary, stimuli, played).replacedIn;
  if (vary && mix) warnings.push(replacedWarning(vary, mix, 'varying'));
  for (const [index, setting] of condition.set.entries()) {
    const isSameField = (other: Variable): boolean =>
      other.stimulus === setting.stimulus && other.field === setting.field;
    const reach = reachOf(setting, stimuli, played);
    let { uselessBecause } = reach;
    if (vary && isSameField(vary)) uselessBecause = 'that field is the variable';
    if (condition.set.slice(index + 1).some(isSameField))
      uselessBecause = 'the condition sets that field again';
    if (uselessBecause !== null) {
      const what = `${setting.field} of "${setting.stimulus}"`;
      warnings.push(
        `In "${condition.name}", setting ${what} to ${setting.value} has no effect: ${uselessBecause}.`,
      );
    } else if (reach.replacedIn) {
      warnings.push(replacedWarning(setting, reach.replacedIn, 'setting'));
    }
  }
  return warnings;
}

function stepWarning({ steps, stepType, min, max, start, targetProportion }: StaircaseRules): string | null {
  const step = Math.max(...steps);
  const weight = targetProportion === null ? 1 : Math.max(1, targetProportion / (1 - targetProportion));
  const share = weight * (stepType === 'add' ? step / (max - min) : Math.log(step) / Math.log(max / min));
  if (share <= 0.5) return null;
  const problem = `spans most of the range from ${min} to ${max}, so the track will keep meeting its limits.`;
  if (stepType === 'add')
    return `One step of ${formatNumber(weight * step, 3)} ${problem} Use smaller steps, or wider limits.`;
  return (
    `One step, a factor of ${formatNumber(step ** weight, 3)}, ${problem} A factor acts on the value itself (${start}), ` +
    'not on its difference from the reference. Use steps that add, or smaller factors.'
  );
}

/** Returns warnings about the experiment's own rules. */
export function ruleWarnings(experiment: TrialExperiment): string[] {
  if (experiment.procedure === 'constant') {
    const hasUnusedValues = !experiment.vary && experiment.values.length > 0;
    return hasUnusedValues ? ['The values have no effect, since nothing is varied.'] : [];
  }
  const rules = experiment.staircase;
  const warnings = [stepWarning(rules)];
  const defaults = staircaseSchema.parse({ ...rules, down: undefined, up: undefined });
  const hasOwnRule = rules.up !== defaults.up || (rules.down !== defaults.down && rules.down !== 1);
  if (rules.targetProportion !== null && hasOwnRule) {
    warnings.push(
      `A weighted track moves after every answer, so ${rules.down}-down ${rules.up}-up has no effect.`,
    );
  }
  return warnings.filter((warning) => warning !== null);
}
