import { z } from 'zod';
import { LIMITS } from '../../util/limits';
import { idOf, idSchema, newId, withIds } from '../identity';
import { ownWordsSchema } from '../listener/listener-words';
import {
  adjustSchema,
  constantRulesSchema,
  hughsonWestlakeSchema,
  proportionalSchema,
  questSchema,
  staircaseSchema,
} from './procedure-rules';
import { nameSchema } from '../stimuli/stimulus';
import { TASK_NAMES, TASK_SETTINGS, TASKS } from '../tasks';
import {
  addressSchema,
  formulaSettingSchema,
  settingSchema,
  variableSchema,
  type Address,
} from './variables';

const timeMs = z.number().min(0).max(600_000);
const count = z.int().min(1).max(LIMITS.trialsPerRun);
const order = z.enum(['fixed', 'shuffled', 'balanced']);
const optionalName = nameSchema.nullable().default(null);

/** A condition changes its experiment: it uses other stimuli, other values or other rules. */
export const conditionSchema = z.strictObject({
  id: idSchema,
  name: nameSchema,
  reference: optionalName,
  target: optionalName,
  set: z.array(settingSchema).max(100).default([]),
  /** Fields of the procedure's rules that are different in this condition. The check before a run validates them. */
  rules: z.record(z.string().max(60), z.json()).default({}),
});

const common = {
  id: idSchema,
  name: nameSchema,
  notes: z.string().max(20_000).default(''),
  instructions: z.string().max(20_000).default(''),
  words: ownWordsSchema.default({}),
  /**
   * The key for an answer's number, or for "continue". A key is a KeyboardEvent's `code`, such as "KeyF", or
   * "Gamepad" and a button's number from 0.
   */
  keys: z.record(z.string().regex(/^([1-9]\d?|continue)$/), z.string().regex(/^\w{1,40}$/)).default({}),
  repeats: count.default(1),
  order: order.default('fixed'),
};

const formulas = {
  variables: z.array(variableSchema).max(100).default([]),
  set: z.array(formulaSettingSchema).max(100).default([]),
};
const conditionList = z.array(conditionSchema).max(LIMITS.conditions).default([]);

const trialFields = {
  ...common,
  task: z.enum(TASK_NAMES).default('forced-choice'),
  ...TASK_SETTINGS,
  gapMs: timeMs.default(300),
  /** Null leaves the other intervals silent, as for a threshold in quiet. */
  reference: optionalName,
  /** Every task but identification needs one, here or in each condition. */
  target: optionalName,
  /** A stimulus that sounds from before a block's first trial until its break. */
  background: optionalName,
  ...formulas,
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
  conditions: conditionList,
};

const playlist = z.strictObject({
  ...common,
  procedure: z.literal('playlist'),
  stimuli: z.array(nameSchema).max(LIMITS.stimuli).default([]),
  /** How often a stimulus comes in one repeat. One that is listed here need not be in `stimuli` too. */
  counts: z.record(nameSchema, count).default({}),
  /** The least number of other stimuli between two of those that are spaced. */
  minBetween: z.int().min(0).max(LIMITS.trialsPerRun).default(0),
  /** The stimuli that `minBetween` keeps apart. If it is empty, they are the rarest. */
  spaced: z.array(nameSchema).max(LIMITS.stimuli).default([]),
  noRepeats: z.boolean().default(false),
  gapMs: timeMs.default(500),
  /** A uniform draw from 0 to this is added to each gap. */
  jitterMs: timeMs.default(0),
  alternatePolarity: z.boolean().default(false),
  trigger: z.boolean().default(false),
  triggerMs: timeMs.positive().default(5),
  /** How a pulse tells which stimulus it marks: stimulus k of n gets k times the length, or k/n of the height. */
  triggerCoding: z.enum(['none', 'length', 'height']).default('none'),
  /** Stimulus k then has the code 2k − 1, and 2k when it is inverted. */
  triggerCodesPolarity: z.boolean().default(false),
  /** A stimulus that sounds without a break. */
  background: optionalName,
  /** A playlist has no procedure that could vary anything. */
  vary: z.null().default(null),
  ...formulas,
  conditions: conditionList,
});

const constant = z.strictObject({
  ...trialFields,
  procedure: z.literal('constant'),
  vary: addressSchema.nullable().default(null),
  ...constantRulesSchema.shape,
});

const staircase = z.strictObject({
  ...trialFields,
  procedure: z.literal('staircase'),
  vary: addressSchema,
  staircase: staircaseSchema,
});

const quest = z
  .strictObject({
    ...trialFields,
    procedure: z.literal('quest'),
    vary: addressSchema,
    quest: questSchema,
    /** The same as `quest.harder`, to which it is moved. */
    harder: questSchema.shape.harder.unwrap().optional(),
  })
  .refine(({ harder, quest: rules }) => harder !== 'lower' || rules.harder === 'lower', {
    path: ['harder'],
    message: 'contradicts quest.harder',
  })
  .overwrite(({ harder, ...rest }) => (harder ? { ...rest, quest: { ...rest.quest, harder } } : rest));

const hughsonWestlake = z.strictObject({
  ...trialFields,
  procedure: z.literal('hughson-westlake'),
  vary: addressSchema,
  hughsonWestlake: hughsonWestlakeSchema,
});

const proportional = z.strictObject({
  ...trialFields,
  procedure: z.literal('proportional'),
  vary: addressSchema,
  proportional: proportionalSchema,
});

const adjust = z.strictObject({
  ...trialFields,
  procedure: z.literal('adjust'),
  task: z.enum(TASK_NAMES).default('adjustment'),
  vary: addressSchema,
  adjust: adjustSchema,
});

export const experimentSchema = z.discriminatedUnion('procedure', [
  playlist,
  constant,
  staircase,
  quest,
  hughsonWestlake,
  adjust,
  proportional,
]);

export type Condition = z.infer<typeof conditionSchema>;
export type Playlist = z.infer<typeof playlist>;
export type ConstantStimuli = z.infer<typeof constant>;
export type Staircase = z.infer<typeof staircase>;
export type Quest = z.infer<typeof quest>;
export type HughsonWestlake = z.infer<typeof hughsonWestlake>;
export type Proportional = z.infer<typeof proportional>;
export type Adjust = z.infer<typeof adjust>;
export type Experiment = z.infer<typeof experimentSchema>;
/** An experiment in which the listener answers trial by trial. It has a task and a procedure. */
export type TrialExperiment = Exclude<Experiment, Playlist>;
export type ProcedureName = Experiment['procedure'];

/** True if each track of the experiment is meant to find one value of what is varied. */
export function seeksThreshold({ task, vary }: TrialExperiment): boolean {
  return vary !== null && TASKS[task].offers.some((need) => need === 'score' || need === 'value-steps');
}

/** True for the one kind of experiment that takes no answers, and so has no task and no tracks. */
export function isPlaylist(experiment: Experiment): experiment is Playlist {
  return experiment.procedure === 'playlist';
}

/** Returns an experiment's conditions. One that lists none has one, named after itself. */
export function conditionsOf(experiment: Experiment): Condition[] {
  if (experiment.conditions.length > 0) return experiment.conditions;
  return [{ id: idOf(experiment), name: experiment.name, reference: null, target: null, set: [], rules: {} }];
}

/** Gives an id to each experiment and condition that has none. */
export function withExperimentIds(experiments: readonly Experiment[]): Experiment[] {
  return withIds(experiments).map((experiment) => ({
    ...experiment,
    conditions: withIds(experiment.conditions),
  }));
}

/** Returns a copy that has none of the original's runs. */
export function asNewExperiment(experiment: Experiment): Experiment {
  return { ...experiment, id: newId() };
}

/** Returns a playlist's list of stimuli, with those added that only its counts name. */
function listedStimuli({ stimuli, counts }: Playlist): string[] {
  const listed = new Set(stimuli);
  return [...stimuli, ...Object.keys(counts).filter((name) => !listed.has(name))];
}

/** Returns every field and variable that an experiment varies or sets, in a formula or in a condition. */
export function addressesOf(experiment: Experiment): Address[] {
  const { vary, set, conditions } = experiment;
  return [...(vary ? [vary] : []), ...set, ...conditions.flatMap((condition) => condition.set)];
}

/** Returns a copy in which `rename` has been applied to every stimulus name. */
export function mapStimulusNames(experiment: Experiment, rename: (name: string) => string): Experiment {
  const renameOptional = (name: string | null): string | null => (name === null ? null : rename(name));
  const renameIn = <T extends Address | { stimulus: string }>(old: T): T =>
    'stimulus' in old ? { ...old, stimulus: rename(old.stimulus) } : old;
  // The hash of a stored design depends on the order in which the names are visited.
  const renameSettings = (): Pick<Experiment, 'set' | 'conditions'> => ({
    set: experiment.set.map(renameIn),
    conditions: experiment.conditions.map((condition) => ({
      ...condition,
      reference: renameOptional(condition.reference),
      target: renameOptional(condition.target),
      set: condition.set.map(renameIn),
    })),
  });
  if (isPlaylist(experiment)) {
    // An object puts keys such as "2" first, so the order of the counts would depend on the names.
    const stimuli = listedStimuli(experiment).map(rename);
    const counts = Object.entries(experiment.counts).map(([name, times]) => [rename(name), times] as const);
    return {
      ...experiment,
      stimuli,
      counts: Object.fromEntries(counts),
      spaced: experiment.spaced.map(rename),
      background: renameOptional(experiment.background),
      ...renameSettings(),
    };
  }
  const renamed = {
    ...experiment,
    reference: renameOptional(experiment.reference),
    target: renameOptional(experiment.target),
    background: renameOptional(experiment.background),
    choices: experiment.choices.map(renameIn),
    ...renameSettings(),
    ask: experiment.ask.map((entry) => ({ ...entry, pick: rename(entry.pick) })),
  };
  return renamed.vary ? { ...renamed, vary: renameIn(renamed.vary) } : renamed;
}

/** Returns the stimulus names that the experiment itself mentions, in the order of their use. The parts of mixes are not included. */
export function stimulusNamesOf(experiment: Experiment): Set<string> {
  const names = new Set<string>();
  mapStimulusNames(experiment, (name) => {
    names.add(name);
    return name;
  });
  return names;
}
