// A tapered twin is a classic complex with a power-law edge, and with the phases that it had.
import { LIMITS } from '../../util/limits';
import { Refusal } from '../../util/refusal';
import { fittingOrder } from './edges';
import {
  conditionsOf,
  stimulusNamesOf,
  type Condition,
  type TrialExperiment,
} from '../experiments/experiment';
import { setField } from './fields';
import { newId } from '../identity';
import type { Session } from '../session';
import { addStimuli, freeName, isSameSound, namesOf, withPartsRenamed } from '../session-edits';
import type { Schroeder, Stimulus } from './stimulus';
import { withParts } from './stimulus-lookup';
import { hasUnsweptPhases } from './stimulus-traits';
import { isSameAddress, type Setting } from '../experiments/variables';

type TwinFields = Pick<Schroeder, 'edge'> & Partial<Pick<Schroeder, 'phasesOf' | 'taperOrder'>>;

const TWIN_SUFFIX = ', tapered';

function isClassic(stimulus: Stimulus): boolean {
  return stimulus.kind === 'schroeder' && stimulus.edge === 'hard';
}

function complexesIn(stimuli: readonly Stimulus[], names: Iterable<string>): Schroeder[] {
  return withParts(stimuli, names).filter((stimulus) => stimulus.kind === 'schroeder');
}

/** True if one of these stimuli is a complex with a hard edge, or is a mix that holds one. */
export function holdsClassicComplex(stimuli: readonly Stimulus[], names: Iterable<string>): boolean {
  return complexesIn(stimuli, names).some(isClassic);
}

/** Returns the order that fits all versions of a complex. Throws a Refusal if one of them can have no twin. */
function commonOrder(versions: Schroeder[]): number {
  const orders = versions.map((complex) => {
    const { name, trajectory, lowHz, highHz } = complex;
    if (trajectory !== 'linear') {
      const message =
        'A twin needs the linear trajectory. You can duplicate it and choose another edge, which also changes its timing.';
      throw new Refusal(message, { stimulus: name });
    }
    const order = fittingOrder(complex);
    if (order !== null) return order;
    throw new Refusal(`No taper fits inside ${lowHz}–${highHz} Hz. Widen the band.`, { stimulus: name });
  });
  return Math.max(...orders);
}

/** Returns the fields that make a complex its twin. All `versions` are of that one complex. */
function twinFields(complex: Schroeder, versions: Schroeder[]): TwinFields {
  const taperOrder = commonOrder(versions);
  const fields: TwinFields = { edge: 'power-law' };
  // Random and alternating phases are the same with every edge.
  if (!hasUnsweptPhases(complex)) fields.phasesOf = 'hard';
  if (versions.some((each) => each.taperOrder !== taperOrder)) fields.taperOrder = taperOrder;
  return fields;
}

/**
 * Returns the session with the twin of a classic complex, or of a mix that holds one, and the twin's name. A twin that
 * is there already is not added again. Throws a Refusal if there can be none.
 */
export function withStimulusTwin(old: Session, name: string): { session: Session; twinName: string } {
  let session = old;
  const twinNameOf = (wanted: string, enclosingMixes: string[]): string => {
    const original = old.stimuli.find((each) => each.name === wanted);
    if (!original || enclosingMixes.includes(wanted) || !holdsClassicComplex(old.stimuli, [wanted])) {
      return wanted;
    }
    const twin =
      original.kind === 'schroeder'
        ? { ...original, ...twinFields(original, [original]) }
        : withPartsRenamed(original, (part) => twinNameOf(part, [...enclosingMixes, wanted]));
    const existing = session.stimuli.find((each) => isSameSound(each, twin));
    if (existing) return existing.name;
    const shortened = wanted.slice(0, LIMITS.nameLength - TWIN_SUFFIX.length);
    const twinName = freeName(shortened + TWIN_SUFFIX, namesOf(session.stimuli));
    session = addStimuli(session, [{ ...twin, name: twinName }], wanted).session;
    return twinName;
  };
  const twinName = twinNameOf(name, []);
  if (twinName === name) throw new Refusal('Only a complex with a hard edge has a tapered twin.');
  return { session, twinName };
}

function inCondition(complex: Schroeder, { set }: Condition): Schroeder {
  let changed: Stimulus = complex;
  for (const setting of set) {
    const isOwn = 'stimulus' in setting && setting.stimulus === complex.name;
    if (isOwn) changed = setField(changed, setting.field, setting.value);
  }
  return changed as Schroeder;
}

/** Returns the complexes that one condition plays, with its settings and without the results of any formula. */
export function complexesOf(
  stimuli: readonly Stimulus[],
  experiment: TrialExperiment,
  condition: Condition,
): Schroeder[] {
  const target = condition.target ?? experiment.target;
  const reference = condition.reference ?? experiment.reference;
  const names = stimulusNamesOf({ ...experiment, target, reference, set: [], conditions: [] });
  return complexesIn(stimuli, names).map((complex) => inCondition(complex, condition));
}

function withSettings(condition: Condition, settings: Setting[]): Condition {
  const kept = condition.set.filter((old) => !settings.some((setting) => isSameAddress(setting, old)));
  return { ...condition, set: [...kept, ...settings] };
}

function requireOnlyClassic(complexes: Schroeder[]): void {
  if (complexes.length === 0) throw new Refusal('This experiment plays no Schroeder complex.');
  const tapered = complexes.find((complex) => !isClassic(complex));
  if (!tapered) return;
  throw new Refusal(
    `This experiment already plays “${tapered.name}” with a taper, so the edge cannot be added as a factor.`,
  );
}

/**
 * Returns the experiment with the edge as a factor: each condition that plays a complex is followed by its twin. The
 * old conditions keep their ids. Throws a Refusal unless all its complexes are classic, and can have a twin.
 */
export function withEdgeAsFactor(stimuli: readonly Stimulus[], experiment: TrialExperiment): TrialExperiment {
  const old = conditionsOf(experiment);
  const byCondition = old.map((condition) => complexesOf(stimuli, experiment, condition));
  const all = byCondition.flat();
  requireOnlyClassic(all);
  const taken = new Set<string>();
  const nameWith = ({ name }: Condition, edge: string): string => {
    const prefix = experiment.conditions.length > 0 ? `${name.slice(0, LIMITS.nameLength - 12)}, ` : '';
    const free = freeName(prefix + edge, taken);
    taken.add(free);
    return free;
  };
  const twinSettings = (complex: Schroeder): Setting[] => {
    const versions = all.filter(({ name }) => name === complex.name);
    const fields = Object.entries(twinFields(complex, versions));
    return fields.map(([field, value]) => ({ stimulus: complex.name, field, value }));
  };
  const conditions = old.flatMap((condition, i) => {
    const complexes = byCondition[i];
    if (complexes.length === 0) return condition;
    const hardSettings = complexes.map(({ name }) => ({ stimulus: name, field: 'edge', value: 'hard' }));
    const classic = { ...withSettings(condition, hardSettings), name: nameWith(condition, 'hard') };
    const twin = withSettings(condition, complexes.flatMap(twinSettings));
    return [classic, { ...twin, id: newId(), name: nameWith(condition, 'power-law') }];
  });
  if (conditions.length > LIMITS.conditions) {
    throw new Refusal(`That makes ${conditions.length} conditions, and the limit is ${LIMITS.conditions}.`);
  }
  return { ...experiment, conditions };
}
