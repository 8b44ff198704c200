import { getField } from '../../shared/model/fields';
import { withParts, type Stimulus } from '../../shared/model/stimulus';
import type { FieldAddress } from '../../shared/model/variables';

/** One way to start a new experiment. */
export interface Preset {
  label: string;
  /** The new experiment's name, if it is not that of the procedure. */
  name?: string;
  /** Returns the experiment's fields, apart from its name and procedure, for the selected stimulus. */
  fields(selected: Stimulus, stimuli: Stimulus[]): object;
}

/**
 * Returns the target and reference for a stimulus. The reference is the first part of a mix, or else silence.
 */
export function intervalsFor(target: Stimulus): { target: string; reference: string | null } {
  const firstPart = target.kind === 'mix' ? target.parts.at(0) : undefined;
  return { target: target.name, reference: firstPart?.stimulus ?? null };
}

/** Returns the level to vary and its present value. In a mix the signal is the last part, and the masker the first. */
export function levelToVary(
  target: Stimulus,
  stimuli: Stimulus[],
  role: 'signal' | 'masker',
): { vary: FieldAddress; levelDb: number; isHearingLevel: boolean } {
  const partIndex = role === 'signal' ? -1 : 0;
  const name = target.kind === 'mix' ? target.parts.at(partIndex)?.stimulus : target.name;
  const stimulusAndParts = withParts(stimuli, [name ?? '']);
  const source = stimulusAndParts.findLast(({ kind }) => kind !== 'mix') ?? target;
  return {
    vary: { stimulus: source.name, field: 'levelDb' },
    levelDb: Number(getField(source, 'levelDb') ?? 0),
    isHearingLevel: getField(source, 'levelUnit') === 'hl',
  };
}
