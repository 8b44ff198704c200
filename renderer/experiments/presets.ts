import type { Variable } from '../../shared/model/experiment';
import { getField } from '../../shared/model/fields';
import { withParts, type Stimulus } from '../../shared/model/stimulus';

/** One way to start a new experiment. */
export interface Preset {
  label: string;
  /** Returns its fields, apart from its name and procedure, for the selected stimulus of a session. */
  fields(selected: Stimulus, stimuli: Stimulus[]): object;
}

/** Makes a stimulus the target. If it is a mix, its first part is in the other intervals. */
export function intervalsFor(target: Stimulus): { target: string; reference: string | null } {
  const firstPart = target.kind === 'mix' ? target.parts.at(0) : undefined;
  return { target: target.name, reference: firstPart?.stimulus ?? null };
}

/** Returns the level to vary and its present value. In a mix the signal is the last part, and the masker the first. */
export function levelToVary(
  target: Stimulus,
  stimuli: Stimulus[],
  role: 'signal' | 'masker',
): { vary: Variable; levelDb: number } {
  const partIndex = role === 'signal' ? -1 : 0;
  const name = target.kind === 'mix' ? target.parts.at(partIndex)?.stimulus : target.name;
  const source = withParts(stimuli, [name ?? '']).findLast(({ kind }) => kind !== 'mix') ?? target;
  return {
    vary: { stimulus: source.name, field: 'levelDb' },
    levelDb: Number(getField(source, 'levelDb') ?? 0),
  };
}
