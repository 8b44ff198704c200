// Finds the values of an experiment that change none of its sounds, or only some of them.
import { activeFields, fieldInfo } from '../../../shared/model/stimuli/fields';
import type { Mix, MixPart, Stimulus } from '../../../shared/model/stimuli/stimulus';
import { heardInputsOf, inputsOf, partsOf, withParts } from '../../../shared/model/stimuli/stimulus-lookup';
import { isOnlyInTails } from '../../../shared/model/stimuli/stimulus-traits';
import { whyUnused } from '../../../shared/model/stimuli/unused-values';
import { isSameAddress, type FieldAddress } from '../../../shared/model/experiments/variables';
import { Refusal } from '../../../shared/util/refusal';
import type { FormulaInputs } from '../variables/evaluate';
import { variedFields } from '../variables/varied-quantity';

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

/**
 * Returns the processed stimulus, or the mix after it, whose own level undoes any change to the level of this one,
 * wherever it is played. `isProcessed` says that the search has passed a processed stimulus.
 */
function rescalerOf(
  name: string,
  used: Stimulus[],
  played: string[],
  isProcessed = false,
): Stimulus | undefined {
  const users = used.filter((each) => inputsOf(each).includes(name));
  const rescalers = users.map((user) => {
    const parts = partsOf(user).filter((part) => part.stimulus === name);
    if (isProcessed && parts.length > 0 && parts.every((part) => part.levelDb !== null)) return user;
    if (user.kind !== 'processed') return undefined;
    if (user.levelDb !== null || user.input !== name) return user;
    // Leaving out what has been seen ends the search in a cycle.
    return rescalerOf(
      user.name,
      used.filter((each) => each !== user),
      played,
      true,
    );
  });
  return played.includes(name) || rescalers.includes(undefined) ? undefined : rescalers[0];
}

/** Returns a pick that replaces the level of this stimulus, if it sounds only through such picks. */
function levelReplacerOf(name: string, used: Stimulus[], played: string[]): Stimulus | undefined {
  const users = used.filter(
    (each) => heardInputsOf(each).includes(name) || ('corpus' in each && each.corpus === name),
  );
  const isReplaced =
    !played.includes(name) && users.every((user) => user.kind === 'pick' && user.levelDb !== null);
  return isReplaced ? users[0] : undefined;
}

/** Says whether setting a field changes what these stimuli play. */
export function effectOf(
  { stimulus: name, field }: FieldAddress,
  stimuli: Stimulus[],
  played: string[],
): SettingEffect {
  const used = withParts(stimuli, played);
  const stimulus = used.find((each) => each.name === name);
  if (!stimulus) return { noEffectReason: 'these trials do not play that stimulus', replacedIn: undefined };
  if (!activeFields(stimulus).includes(field)) {
    return { noEffectReason: whyUnused(stimulus, field), replacedIn: undefined };
  }
  const replacer = field === 'levelDb' && levelReplacerOf(name, used, played);
  if (replacer) {
    return { noEffectReason: `the pick "${replacer.name}" has a level of its own`, replacedIn: undefined };
  }
  if (field === 'durationMs' && isOnlyInTails(name, used, played)) {
    return { noEffectReason: 'its tail in the mix gives it its length', replacedIn: undefined };
  }
  const rescaler = field === 'levelDb' && rescalerOf(name, used, played);
  if (rescaler) {
    return { noEffectReason: `"${rescaler.name}" does not keep that level`, replacedIn: undefined };
  }
  const mixes = used.filter((each) => each.kind === 'mix');
  const uses = mixes.flatMap((mix) =>
    mix.parts.filter((part) => part.stimulus === name).map((part) => ({ mix, part })),
  );
  const replacing = uses.filter(({ part }) => REPLACED_BY_PART[field]?.(part));
  const replacedIn = replacing[0]?.mix;
  const label = fieldInfo(field)?.label.toLowerCase();
  const isInput = used.some((each) => each.kind !== 'mix' && inputsOf(each).includes(name));
  const isHeard = played.includes(name) || isInput || replacing.length < uses.length;
  return {
    noEffectReason: isHeard ? null : `its mix gives it another ${label}, in "${replacedIn?.name}"`,
    replacedIn,
  };
}

function replacedWarning({ stimulus, field }: FieldAddress, mix: Mix, verb: string): string {
  return (
    `The mix "${mix.name}" gives "${stimulus}" its own ${field}, so ${verb} ${field} changes "${stimulus}" ` +
    'only outside that part. If the intervals then differ, the listener can use that difference to answer. ' +
    'Clear the value in the mix’s part unless this is meant.'
  );
}

/** Refuses a varied field or variable that changes nothing. `stimuli` have the condition's settings in place. */
export function requireVariableHeard(inputs: FormulaInputs, stimuli: Stimulus[], played: string[]): void {
  const { vary } = inputs.experiment;
  const reasons = variedFields(inputs).map((address) => effectOf(address, stimuli, played).noEffectReason);
  if (!vary || reasons.includes(null)) return;
  const what = 'variable' in vary ? vary.variable : `${vary.field} of "${vary.stimulus}"`;
  throw new Refusal(
    `Varying ${what} would change nothing: ${reasons[0] ?? 'the condition sets the fields that it reaches'}.`,
  );
}

function conditionWarnings(
  { experiment, condition }: FormulaInputs,
  stimuli: Stimulus[],
  heard: string[],
): string[] {
  const { vary } = experiment;
  return condition.set.flatMap((setting, index) => {
    const isField = 'stimulus' in setting;
    const noun = isField ? 'field' : 'variable';
    const effect = isField ? effectOf(setting, stimuli, heard) : undefined;
    let reason = effect?.noEffectReason ?? null;
    if (vary && isSameAddress(vary, setting)) {
      reason = isField ? 'that field is the variable' : 'the procedure varies it';
    }
    if (condition.set.slice(index + 1).some((other) => isSameAddress(other, setting))) {
      reason = `the condition sets that ${noun} again`;
    }
    const what = isField ? `${setting.field} of "${setting.stimulus}"` : setting.variable;
    if (reason !== null) {
      return `In "${condition.name}", setting ${what} to ${setting.value} has no effect: ${reason}.`;
    }
    return isField && effect?.replacedIn ? replacedWarning(setting, effect.replacedIn, 'setting') : [];
  });
}

/**
 * Returns warnings about a condition's settings, the formulas and the variable. `stimuli` have them all in place.
 * `heard` are the stimuli that this condition plays, and `heardAnywhere` those of all the conditions.
 */
export function settingWarnings(
  inputs: FormulaInputs,
  stimuli: Stimulus[],
  heard: string[],
  heardAnywhere: string[],
): string[] {
  const warnings = variedFields(inputs).flatMap((address) => {
    const mix = effectOf(address, stimuli, heard).replacedIn;
    return mix ? replacedWarning(address, mix, 'varying') : [];
  });
  for (const entry of inputs.experiment.set) {
    const { noEffectReason } = effectOf(entry, stimuli, heardAnywhere);
    if (noEffectReason === null) continue;
    const label = fieldInfo(entry.field)?.label ?? entry.field;
    warnings.push(
      `The formula for ${label} of "${entry.stimulus}" has no effect: ${noEffectReason}. ` +
        'A ratio or a difference that rests on this formula will be wrong.',
    );
  }
  return [...warnings, ...conditionWarnings(inputs, stimuli, heard)];
}
