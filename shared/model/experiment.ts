import { z } from 'zod';
import { LIMITS } from '../util/limits';
import { nameSchema } from './stimulus';

const timeMs = z.number().min(0).max(600_000);
const count = z.int().min(1).max(LIMITS.trialsPerRun);
const order = z.enum(['fixed', 'shuffled']);

export const variableSchema = z.strictObject({ stimulus: nameSchema, field: z.string().min(1).max(60) });
const settingSchema = variableSchema.extend({
  value: z.union([z.number(), z.string(), z.boolean(), z.array(z.number())]),
});

/** A condition changes its experiment: it uses other stimuli, or other values in their fields. */
export const conditionSchema = z.strictObject({
  name: nameSchema,
  reference: nameSchema.nullable().default(null),
  target: nameSchema.nullable().default(null),
  set: z.array(settingSchema).max(100).default([]),
});

export const staircaseSchema = z.strictObject({
  start: z.number(),
  down: z.int().min(1).max(20).default(2),
  up: z.int().min(1).max(20).default(1),
  /** Makes the track weighted. It is then 1-down 1-up, whatever `down` and `up` say. */
  targetProportion: z.number().gt(0).lt(1).nullable().default(null),
  harder: z.enum(['lower', 'higher']).default('lower'),
  stepType: z.enum(['add', 'multiply']).default('add'),
  steps: z.array(z.number().positive()).min(1).max(20),
  reversals: z.array(z.int().min(1).max(1000)).min(1).max(20),
  min: z.number(),
  max: z.number(),
  /** The track is aborted at this many moves in a row that a limit blocks. */
  maxPushes: z.int().min(1).max(1000).default(4),
  maxTrials: count.default(1000),
  /** A track is flagged if the SD of its last stage's reversals is above this, in the variable's unit. */
  maxReversalSd: z.number().positive().nullable().default(null),
});

const common = {
  name: nameSchema,
  notes: z.string().max(20_000).default(''),
  instructions: z.string().max(20_000).default(''),
  repeats: count.default(1),
  order: order.default('fixed'),
};

const trialFields = {
  ...common,
  intervals: z.int().min(2).max(4).default(2),
  gapMs: timeMs.default(300),
  /** Null leaves the other intervals silent, as for a threshold in quiet. */
  reference: nameSchema.nullable().default(null),
  target: nameSchema,
  /** Each interval's level is moved by a uniform draw from a range this wide. */
  roveDb: z.number().min(0).max(60).default(0),
  feedback: z.boolean().default(true),
  trigger: z.boolean().default(false),
  triggerMs: timeMs.positive().default(5),
  /** From an answer to the next trial. */
  pauseMs: timeMs.default(600),
  practiceTrials: z.int().min(0).max(1000).default(0),
  breakBetweenBlocks: z.boolean().default(true),
  breakEveryTrials: z.int().min(0).max(LIMITS.trialsPerRun).default(0),
  /** Mixes the conditions trial by trial, in place of a block for each. */
  interleave: z.boolean().default(false),
  conditions: z.array(conditionSchema).max(LIMITS.conditions).default([]),
};

const playlist = z.strictObject({
  ...common,
  procedure: z.literal('playlist'),
  stimuli: z.array(nameSchema).max(LIMITS.stimuli),
  gapMs: timeMs.default(500),
  /** A uniform draw from 0 to this is added to each gap. */
  jitterMs: timeMs.default(0),
  alternatePolarity: z.boolean().default(false),
  trigger: z.boolean().default(false),
  triggerMs: timeMs.positive().default(5),
});

const constant = z.strictObject({
  ...trialFields,
  procedure: z.literal('constant'),
  vary: variableSchema.nullable().default(null),
  values: z.array(z.number()).max(1000).default([]),
  trialsPerValue: count.default(20),
});

const staircase = z.strictObject({
  ...trialFields,
  procedure: z.literal('staircase'),
  vary: variableSchema,
  staircase: staircaseSchema,
});

export const experimentSchema = z.discriminatedUnion('procedure', [playlist, constant, staircase]);

export type Variable = z.infer<typeof variableSchema>;
export type Condition = z.infer<typeof conditionSchema>;
export type StaircaseRules = z.infer<typeof staircaseSchema>;
export type Playlist = z.infer<typeof playlist>;
export type ConstantStimuli = z.infer<typeof constant>;
export type Staircase = z.infer<typeof staircase>;
export type Experiment = z.infer<typeof experimentSchema>;
/** An experiment in which the listener answers trial by trial. It has a task and a procedure. */
export type TrialExperiment = Exclude<Experiment, Playlist>;
export type ProcedureName = Experiment['procedure'];

/** What the window and the exports need to know about a procedure. */
interface ProcedureInfo {
  label: string;
  /** Whether its values follow the answers. Such a track is plotted, and its length is not known ahead. */
  isAdaptive: boolean;
  hasReversals: boolean;
  /** Whether its trials have onsets on one time line. */
  hasOnsets: boolean;
}

/** In the order of the Add menu. */
export const PROCEDURES: Record<ProcedureName, ProcedureInfo> = {
  staircase: { label: 'Staircase', isAdaptive: true, hasReversals: true, hasOnsets: false },
  constant: { label: 'Constant stimuli', isAdaptive: false, hasReversals: false, hasOnsets: false },
  playlist: { label: 'Playlist', isAdaptive: false, hasReversals: false, hasOnsets: true },
};
export const PROCEDURE_NAMES = Object.keys(PROCEDURES) as ProcedureName[];

/** True for the one kind of experiment that takes no answers, and so has no task and no tracks. */
export function isPlaylist(experiment: Experiment): experiment is Playlist {
  return experiment.procedure === 'playlist';
}

/** Returns an experiment's conditions. One that lists none has one, named after itself. A playlist has none. */
export function conditionsOf(experiment: Experiment): Condition[] {
  if (isPlaylist(experiment)) return [];
  if (experiment.conditions.length > 0) return experiment.conditions;
  return [{ name: experiment.name, reference: null, target: null, set: [] }];
}

/** Returns a copy in which `rename` has been applied to every stimulus name. */
export function mapStimulusNames(experiment: Experiment, rename: (name: string) => string): Experiment {
  if (isPlaylist(experiment)) return { ...experiment, stimuli: experiment.stimuli.map(rename) };
  const renameOptional = (name: string | null): string | null => (name === null ? null : rename(name));
  const renameVariable = <T extends Variable>(old: T): T => ({ ...old, stimulus: rename(old.stimulus) });
  const renamed = {
    ...experiment,
    reference: renameOptional(experiment.reference),
    target: rename(experiment.target),
    conditions: experiment.conditions.map((condition) => ({
      ...condition,
      reference: renameOptional(condition.reference),
      target: renameOptional(condition.target),
      set: condition.set.map(renameVariable),
    })),
  };
  return renamed.vary ? { ...renamed, vary: renameVariable(renamed.vary) } : renamed;
}

/** Returns the stimulus names that the experiment itself mentions. The parts of mixes are not included. */
export function stimulusNamesOf(experiment: Experiment): Set<string> {
  const names = new Set<string>();
  mapStimulusNames(experiment, (name) => {
    names.add(name);
    return name;
  });
  return names;
}
