// Limits a sound that reaches past the rig's measured range to that range.
import { LIMITS } from '../../util/limits';
import { Refusal } from '../../util/refusal';
import { parseOrRefuse } from '../../util/validation';
import { mapStimulusNames, stimulusNamesOf, type Experiment } from '../experiments/experiment';
import { getField } from './fields';
import type { Session } from '../session';
import { addStimuli, isSameSound, withPartsRenamed } from '../session-edits';
import { stimulusSchema, type Noise, type Stimulus } from './stimulus';
import { byName, inputsOf, levelGiverOf, withParts } from './stimulus-lookup';

type BandHz = readonly [number, number];

/** The usual slope has fallen by 24 dB over a quarter of an octave, so the edges lie that far inside. */
const MARGIN_RATIO = 2 ** (1 / 4);
const SUFFIX = ', limited';

export interface LimitedSession {
  session: Session;
  names: string[];
  /** Set if a filter with these edges is added. */
  filter?: { lowHz: number; highHz: number };
}

function withBand(noise: Noise, [fromHz, toHz]: BandHz): Noise {
  if (noise.spectrum === 'white') return { ...noise, spectrum: 'band', lowHz: fromHz, highHz: toHz };
  const lowHz = Math.max(noise.lowHz, fromHz);
  const highHz = Math.min(noise.highHz, toHz);
  return lowHz === noise.lowHz && highHz === noise.highHz ? noise : { ...noise, lowHz, highHz };
}

/** Returns the names of the stimuli that share a mix or an experiment with this one. */
function heardWith({ stimuli, experiments }: Session, name: string): Set<string> {
  const groups = [...stimuli.map((each) => [each.name]), ...experiments.map(stimulusNamesOf)];
  const used = groups.map((names) => withParts(stimuli, names).map((each) => each.name));
  return new Set(used.filter((names) => names.includes(name)).flat());
}

/** Noises that are compared must keep the same band, or the band would tell them apart. */
function withNoisesLimited(session: Session, name: string, bandHz: BandHz): LimitedSession {
  const related = heardWith(session, name);
  const stimuli = session.stimuli.map((each) =>
    each.kind === 'noise' && related.has(each.name) ? withBand(each, bandHz) : each,
  );
  const names = stimuli.filter((each, i) => each !== session.stimuli[i]).map((each) => each.name);
  return { session: { ...session, stimuli }, names };
}

/** The experiment plays the new stimulus, and goes on setting the fields of the old one. */
function playingInstead(experiment: Experiment, rename: (name: string) => string): Experiment {
  const renamed = mapStimulusNames(experiment, rename);
  const conditions = renamed.conditions.map((each, i) => ({ ...each, set: experiment.conditions[i].set }));
  return { ...renamed, vary: experiment.vary, set: experiment.set, conditions } as Experiment;
}

/**
 * Returns the session with a stimulus limited to a band, and the names of the stimuli that are changed or added. A noise
 * gets that band itself, also if it is processed. Any other sound gets a step, in a processed stimulus that is then played in its place.
 */
export function withBandLimited(session: Session, name: string, bandHz: BandHz): LimitedSession {
  const source = byName(session.stimuli).get(name);
  if (!source || source.kind === 'mix') throw new Refusal(`There is no longer a sound called "${name}".`);
  const origins = withParts(session.stimuli, [name]).filter((each) => inputsOf(each).length === 0);
  const isFromNoise = origins.every((each) => each.kind === 'noise');
  const hasWideNoise = origins.some((each) => each.kind === 'noise' && withBand(each, bandHz) !== each);
  if (source.kind === 'noise' || (isFromNoise && hasWideNoise)) {
    return withNoisesLimited(session, name, bandHz);
  }
  const step = {
    type: 'band',
    lowHz: Math.ceil(bandHz[0] * MARGIN_RATIO),
    highHz: Math.floor(bandHz[1] / MARGIN_RATIO),
    // A level for one component or one hertz stays true as it is.
    keepLevel: origins.every((each) => !('levelPer' in each) || each.levelPer === 'total'),
  };
  if (source.kind === 'processed') {
    const changed = parseOrRefuse(stimulusSchema, { ...source, steps: [...source.steps, step] });
    return {
      session: { ...session, stimuli: session.stimuli.map((each) => (each === source ? changed : each)) },
      names: [name],
      filter: step,
    };
  }
  const wanted = name.slice(0, LIMITS.nameLength - SUFFIX.length) + SUFFIX;
  const levelUnit = getField(levelGiverOf(session.stimuli, name) ?? source, 'levelUnit');
  const fields = { name: wanted, kind: 'processed', input: name, steps: [step], levelUnit };
  const limited = parseOrRefuse(stimulusSchema, fields);
  const earlier = session.stimuli.find((each) => isSameSound(each, limited));
  const added = earlier ? { session, names: [earlier.name] } : addStimuli(session, [limited], name);
  const rename = (used: string): string => (used === name ? added.names[0] : used);
  const inMix = (each: Stimulus): Stimulus => (each.kind === 'mix' ? withPartsRenamed(each, rename) : each);
  const experiments = session.experiments.map((each) => playingInstead(each, rename));
  return {
    session: { ...session, stimuli: added.session.stimuli.map(inMix), experiments },
    names: added.names,
    filter: step,
  };
}
