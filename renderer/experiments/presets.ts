import { getField } from '../../shared/model/stimuli/fields';
import type { Mix, MixPart, Stimulus } from '../../shared/model/stimuli/stimulus';
import { heardIn, inOrderOfUse, withParts } from '../../shared/model/stimuli/stimulus-lookup';
import { isPooled } from '../../shared/model/stimuli/stimulus-traits';
import type { FieldAddress } from '../../shared/model/experiments/variables';

/** One way to start a new experiment. */
export interface Preset {
  label: string;
  /** The new experiment's name, if it is not that of the procedure. */
  name?: string;
  /** Returns the experiment's fields, apart from its name and procedure, for the selected stimulus. */
  fields(selected: Stimulus, stimuli: Stimulus[]): object;
}

/** Returns the parts of a mix that are likely its signal and its masker. A tone is the signal, or else the last part. */
function rolesIn({ parts }: Mix, stimuli: Stimulus[]): { signal?: string; masker?: string } {
  const kindOf = ({ stimulus }: MixPart): string | undefined =>
    inOrderOfUse(stimuli, [stimulus]).find(({ kind }) => kind !== 'processed')?.kind;
  const signal =
    parts.findLast((part) => part.tailMs === null && heardIn(stimuli, [part.stimulus]).some(isPooled)) ??
    parts.findLast((part) => kindOf(part) === 'tone') ??
    parts.findLast((part) => kindOf(part) !== 'noise') ??
    parts.at(-1);
  const masker = parts.find((part) => part !== signal) ?? signal;
  return { signal: signal?.stimulus, masker: masker?.stimulus };
}

/** Returns the target and reference for a stimulus. The reference is the masker of a mix, or else silence. */
export function intervalsFor(
  target: Stimulus,
  stimuli: Stimulus[],
): { target: string; reference: string | null } {
  const masker = target.kind === 'mix' ? rolesIn(target, stimuli).masker : undefined;
  return { target: target.name, reference: masker ?? null };
}

/** Returns the level to vary and its present value. */
export function levelToVary(
  target: Stimulus,
  stimuli: Stimulus[],
  role: 'signal' | 'masker',
): { vary: FieldAddress; levelDb: number; isHearingLevel: boolean } {
  const name = target.kind === 'mix' ? rolesIn(target, stimuli)[role] : target.name;
  const hasLevel = (stimulus: Stimulus): boolean => typeof getField(stimulus, 'levelDb') === 'number';
  // The level of a processed stimulus replaces that of its input, so the outermost one is varied.
  const outermost =
    inOrderOfUse(stimuli, [name ?? '']).find((each) => each.kind === 'mix' || hasLevel(each)) ?? target;
  const source =
    outermost.kind === 'mix'
      ? (withParts(stimuli, [outermost.name]).findLast(hasLevel) ?? target)
      : outermost;
  return {
    vary: { stimulus: source.name, field: 'levelDb' },
    levelDb: Number(getField(source, 'levelDb') ?? 0),
    isHearingLevel: getField(source, 'levelUnit') === 'hl',
  };
}
