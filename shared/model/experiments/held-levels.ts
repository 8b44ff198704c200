// A mix's part, a pick, a condition or a procedure can hold a level for a stimulus, in that stimulus's unit. If the unit
// changes, each of these levels must change with it.
import { roundOffFloatError } from '../../util/units';
import { rulesOf } from './condition-rules';
import { addressesOf, isPlaylist, type Condition, type Experiment } from './experiment';
import { PROCEDURES } from './procedure-table';
import { fieldInfo, splitPartField } from '../stimuli/fields';
import type { Session } from '../session';
import type { Stimulus } from '../stimuli/stimulus';
import { levelGiverOf, partsOf } from '../stimuli/stimulus-lookup';
import type { Address } from './variables';

/** What is added to the levels of each changed stimulus, by its name. */
export type LevelShiftsDb = ReadonlyMap<string, number>;

/** The fields of a procedure's rules that are values of the varied quantity, and not differences between two. */
const VALUE_RULES = ['start', 'min', 'max', 'values', 'thresholds'];

/** True for a field of the stimulus on which the size of the shift depends. */
export type DependsOn = (field: string) => boolean;

/** Returns the name of the stimulus whose level an address sets, directly, as the part of a mix or through a pick. */
export function levelOwnerOf(address: Address | null, stimuli: readonly Stimulus[]): string | undefined {
  if (!address || !('stimulus' in address)) return undefined;
  if (address.field === 'levelDb') return levelGiverOf(stimuli, address.stimulus)?.name;
  const part = splitPartField(address.field);
  if (part?.key !== 'levelDb') return undefined;
  const mix = stimuli.find(({ name }) => name === address.stimulus);
  const name = partsOf(mix).at(part.index)?.stimulus;
  return name && levelGiverOf(stimuli, name)?.name;
}

/** Adds to a number, to each number of a list, or to both ends of a grid. */
function shifted<T>(value: T, shiftDb: number | undefined): T {
  if (shiftDb === undefined || value === null) return value;
  if (typeof value === 'number') return roundOffFloatError(value + shiftDb) as T;
  if (Array.isArray(value)) return value.map((each: unknown) => shifted(each, shiftDb)) as T;
  if (typeof value !== 'object' || !('from' in value && 'to' in value)) return value;
  return { ...value, from: shifted(value.from, shiftDb), to: shifted(value.to, shiftDb) };
}

function withRulesShifted<T extends Record<string, unknown>>(rules: T, shiftDb: number | undefined): T {
  const values = Object.entries(rules).filter(([key]) => VALUE_RULES.includes(key));
  return { ...rules, ...Object.fromEntries(values.map(([key, value]) => [key, shifted(value, shiftDb)])) };
}

function withExperimentShifted(
  experiment: Experiment,
  stimuli: readonly Stimulus[],
  shiftsDb: LevelShiftsDb,
): Experiment {
  const shiftAt = (address: Address | null): number | undefined =>
    shiftsDb.get(levelOwnerOf(address, stimuli) ?? '');
  const variedShiftDb = shiftAt(experiment.vary);
  const conditions = experiment.conditions.map((condition): Condition => ({
    ...condition,
    set: condition.set.map((setting) =>
      'stimulus' in setting ? { ...setting, value: shifted(setting.value, shiftAt(setting)) } : setting,
    ),
    rules: withRulesShifted(condition.rules, variedShiftDb),
  }));
  if (isPlaylist(experiment)) return { ...experiment, conditions };
  const { rulesField } = PROCEDURES[experiment.procedure];
  const rules = withRulesShifted(rulesOf(experiment), variedShiftDb);
  return { ...experiment, ...(rulesField === null ? rules : { [rulesField]: rules }), conditions };
}

function withPartsShifted(stimulus: Stimulus, shiftOf: (name: string) => number | undefined): Stimulus {
  if (stimulus.kind === 'pick') {
    return { ...stimulus, levelDb: shifted(stimulus.levelDb, shiftOf(stimulus.name)) };
  }
  if (stimulus.kind !== 'mix') return stimulus;
  if (stimulus.parts.every((part) => shiftOf(part.stimulus) === undefined)) return stimulus;
  const parts = stimulus.parts.map((part) => ({
    ...part,
    levelDb: shifted(part.levelDb, shiftOf(part.stimulus)),
  }));
  return { ...stimulus, parts };
}

/** Returns the session with a shift added to every number that a mix, a pick, a condition or a procedure holds as a level. */
export function withHeldLevelsShifted(session: Session, shiftsDb: LevelShiftsDb): Session {
  const shiftOf = (name: string): number | undefined =>
    shiftsDb.get(levelGiverOf(session.stimuli, name)?.name ?? name);
  return {
    ...session,
    stimuli: session.stimuli.map((stimulus) => withPartsShifted(stimulus, shiftOf)),
    experiments: session.experiments.map((each) => withExperimentShifted(each, session.stimuli, shiftsDb)),
  };
}

function doubtsAboutExperiment(
  experiment: Experiment,
  stimuli: readonly Stimulus[],
  name: string,
  dependsOn: DependsOn,
): string[] {
  const isItsLevel = (address: Address | null): boolean => levelOwnerOf(address, stimuli) === name;
  const otherFields = addressesOf(experiment).flatMap((address) =>
    'stimulus' in address && address.stimulus === name && dependsOn(address.field) ? address.field : [],
  );
  const doubts: string[] = [];
  if (experiment.set.some(isItsLevel)) {
    doubts.push(`“${experiment.name}” sets the level of “${name}” by a formula, which is not converted.`);
  }
  if (otherFields.length > 0) {
    const label = fieldInfo(otherFields[0])?.label ?? otherFields[0];
    doubts.push(
      `“${experiment.name}” changes “${label}” of “${name}”, so its levels stay the same only at the value that the stimulus itself has.`,
    );
  }
  if (
    isItsLevel(experiment.vary) &&
    experiment.procedure === 'staircase' &&
    experiment.staircase.stepType === 'multiply'
  ) {
    doubts.push(`“${experiment.name}” multiplies the level of “${name}”, so its steps change with the unit.`);
  }
  return doubts;
}

/** Returns a sentence about each use of a stimulus's level that a shift does not convert rightly. */
export function doubtsAboutHeldLevels(session: Session, name: string, dependsOn: DependsOn): string[] {
  return session.experiments.flatMap((experiment) =>
    doubtsAboutExperiment(experiment, session.stimuli, name, dependsOn),
  );
}
