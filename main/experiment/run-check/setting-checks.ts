// Finds the values of an experiment that change none of its sounds, or only some of them.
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

/** The effect of setting one field of one stimulus. */
interface SettingEffect {
  /** Why it changes no sound at all, or null if it changes some. */
  noEffectReason: string | null;
  /** A mix whose part overrides the value. */
  replacedIn: Mix | undefined;
}

function effectOf({ stimulus: name, field }: Variable, stimuli: Stimulus[], played: string[]): SettingEffect {
  const used = withParts(stimuli, played);
  const stimulus = used.find((each) => each.name === name);
  if (!stimulus) return { noEffectReason: 'these trials do not play that stimulus', replacedIn: undefined };
  if (!activeFields(stimulus).includes(field)) {
    return { noEffectReason: whyUnused(stimulus, field), replacedIn: undefined };
  }
  const mixes = used.filter((each) => each.kind === 'mix');
  const uses = mixes.flatMap((mix) =>
    mix.parts.filter((part) => part.stimulus === name).map((part) => ({ mix, part })),
  );
  const replacing = uses.filter(({ part }) => REPLACED_BY_PART[field]?.(part));
  const replacedIn = replacing[0]?.mix;
  const label = fieldInfo(field)?.label.toLowerCase();
  const isHeard = played.includes(name) || replacing.length < uses.length;
  return {
    noEffectReason: isHeard ? null : `its mix gives it another ${label}, in "${replacedIn?.name}"`,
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
  const { noEffectReason } = effectOf(vary, stimuli, played);
  if (noEffectReason === null) return;
  throw new Refusal(`Varying ${vary.field} of "${vary.stimulus}" would change nothing: ${noEffectReason}.`);
}

/** Returns warnings about a condition's settings and its variable. `stimuli` have both in place. */
export function settingWarnings(
  vary: Variable | null,
  condition: Condition,
  stimuli: Stimulus[],
  played: string[],
): string[] {
  const warnings: string[] = [];
  const mix = vary && effectOf(vary, stimuli, played).replacedIn;
  if (vary && mix) warnings.push(replacedWarning(vary, mix, 'varying'));
  for (const [index, setting] of condition.set.entries()) {
    const isSameField = (other: Variable): boolean =>
      other.stimulus === setting.stimulus && other.field === setting.field;
    const effect = effectOf(setting, stimuli, played);
    let { noEffectReason } = effect;
    if (vary && isSameField(vary)) noEffectReason = 'that field is the variable';
    if (condition.set.slice(index + 1).some(isSameField)) {
      noEffectReason = 'the condition sets that field again';
    }
    if (noEffectReason !== null) {
      const what = `${setting.field} of "${setting.stimulus}"`;
      warnings.push(
        `In "${condition.name}", setting ${what} to ${setting.value} has no effect: ${noEffectReason}.`,
      );
    } else if (effect.replacedIn) {
      warnings.push(replacedWarning(setting, effect.replacedIn, 'setting'));
    }
  }
  return warnings;
}
