import { number, type FieldInfo } from '../stimuli/field-info';
import type { Mix } from '../stimuli/stimulus';
import type { KindDefinition } from './definition';

/** The numeric fields of a mix's part, addressed as `parts.2.onsetMs`, counting from 1. */
export const PART_FIELDS: Record<string, FieldInfo> = {
  onsetMs: number('onset', 'Sound', 'ms', 10),
  tailMs: number('tail', 'Sound', 'ms', 50),
  levelDb: number('level', 'Sound', 'dB', 1),
  gainDb: number('gain', 'Sound', 'dB', 1),
  phaseDeg: number('phase', 'Sound', '°', 15),
};

export const mix: KindDefinition<Mix> = {
  label: 'Mix',
  initialFields: { name: 'mix' },
  inputs: {
    namesOf: ({ parts }) => parts.map((part) => part.stimulus),
    renamed: (stimulus, rename) => ({
      ...stimulus,
      parts: stimulus.parts.map((part) => ({
        ...part,
        stimulus: rename(part.stimulus),
        phaseAgainst: part.phaseAgainst && rename(part.phaseAgainst),
      })),
    }),
  },
  bandHz: () => null,
  innerFields: ({ parts }) =>
    parts.flatMap(({ tailMs }, i) => {
      const keys = Object.keys(PART_FIELDS).filter((key) => key !== 'tailMs' || tailMs !== null);
      return keys.map((key) => `parts.${i + 1}.${key}`);
    }),
};
