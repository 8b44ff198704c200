// How a field is shown. Forms, series, lists and experiments all read this.
import type { Stimulus } from './stimulus';

/** The form keeps these groups folded until one of their fields is used. */
export const FOLDED_GROUPS = ['Modulation', 'Binaural and polarity'] as const;
export const FIELD_GROUPS = ['Sound', 'Level and time', 'Edge', 'Sweep', ...FOLDED_GROUPS] as const;

export interface FieldInfo {
  label: string;
  group: (typeof FIELD_GROUPS)[number];
  type: 'number' | 'choice' | 'flag' | 'text' | 'numbers';
  unit?: string;
  /** What an arrow key adds. */
  step?: number;
  /** The label of each value. */
  choices?: Record<string, string>;
  /** What an empty (null) value means. */
  blank?: string;
  /** Returns false if the other fields leave this one without effect. */
  applies?: (stimulus: Stimulus) => boolean;
  /** Set for a field that few stimuli use. An exported list has its column only if one does. */
  isRare?: boolean;
}

type Group = FieldInfo['group'];
export type Extra = Pick<FieldInfo, 'applies' | 'blank' | 'isRare'>;

export function number(label: string, group: Group, unit: string, step: number, extra?: Extra): FieldInfo {
  return { label, group, type: 'number', unit, step, ...extra };
}

export function choice(
  label: string,
  group: Group,
  choices: Record<string, string>,
  extra?: Extra,
): FieldInfo {
  return { label, group, type: 'choice', choices, ...extra };
}

export function flag(label: string, group: Group, extra?: Extra): FieldInfo {
  return { label, group, type: 'flag', ...extra };
}
