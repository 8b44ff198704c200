// Finds the values of an experiment that do not reach its sounds, or reach only some of them.
import type { Condition, Variable } from '../../../shared/model/experiment';
import { activeFields, fieldInfo } from '../../../shared/model/fields';
import { withParts, type Mix, type MixPart, type Stimulus } from '../../../shared/model/stimulus';
import { whyUnused } from '../../../shared/model/unused-values';
import { Refusal } from '../../../shared/util/refusal';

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
export function settingWarnings(
  vary: Variable | null,
  condition: Condition,
  stimuli: Stimulus[],
  played: string[],
): string[] {
  const warnings: string[] = [];
  const mix = vary && reachOf(vary, stimuli, played).replacedIn;
  if (vary && mix) warnings.push(replacedWarning(vary, mix, 'varying'));
  for (const [index, setting] of condition.set.entries()) {
    const isSameField = (other: Variable): boolean =>
      other.stimulus === setting.stimulus && other.field === setting.field;
    const reach = reachOf(setting, stimuli, played);
    let { uselessBecause } = reach;
    if (vary && isSameField(vary)) uselessBecause = 'that field is the variable';
    if (condition.set.slice(index + 1).some(isSameField)) {
      uselessBecause = 'the condition sets that field again';
    }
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
