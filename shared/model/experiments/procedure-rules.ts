// The rules of each procedure. A condition's `rules` replace some of these fields.
import { z } from 'zod';
import { LIMITS } from '../../util/limits';

const count = z.int().min(1).max(LIMITS.trialsPerRun);

export const constantRulesSchema = z.strictObject({
  values: z.array(z.number()).max(1000).default([]),
  trialsPerValue: count.default(20),
  /** With `fixed`, the values come in the order of the list, each `trialsPerValue` times in a row. */
  valueOrder: z.enum(['shuffled', 'fixed']).default('shuffled'),
  /** The track ends, as finished, after a rating of this or more. */
  stopAtAnswer: z.number().nullable().default(null),
  fitAxis: z.enum(['linear', 'log']).default('linear'),
});

/** How a track's threshold is computed. Reversals are those of the last stage, and trials those of the whole track. */
const estimateSchema = z.strictObject({
  of: z.enum(['reversals', 'trials']).default('reversals'),
  /** This many of the first ones are left out. */
  skip: z.int().min(0).max(LIMITS.trialsPerRun).default(0),
  /** Adds the value that would have come next. */
  includeNext: z.boolean().default(false),
  statistic: z.enum(['mean', 'median']).default('mean'),
});

export const staircaseSchema = z.strictObject({
  start: z.number(),
  down: z.int().min(1).max(20).default(2),
  up: z.int().min(1).max(20).default(1),
  /** The step towards easier is this many times the step towards harder. If steps multiply, it is an exponent. */
  upFactor: z.number().positive().max(100).default(1),
  /** Makes the track 1-down 1-up, with the `upFactor` that converges on this proportion. */
  targetProportion: z.number().gt(0).lt(1).nullable().default(null),
  harder: z.enum(['lower', 'higher']).default('lower'),
  stepType: z.enum(['add', 'multiply']).default('add'),
  steps: z.array(z.number().positive()).min(1).max(20),
  reversals: z.array(z.int().min(1).max(1000)).max(20).default([]),
  /** If set, the track finishes after this many scored trials, and `reversals` ends every stage but the last. */
  trials: count.nullable().default(null),
  estimate: estimateSchema.prefault({}),
  min: z.number(),
  max: z.number(),
  /** The track is aborted at this many moves in a row that a limit blocks. */
  maxPushes: z.int().min(1).max(1000).default(4),
  maxTrials: count.default(1000),
  /** A track is flagged if the SD of its last stage's reversals is above this, in the variable's unit. */
  maxReversalSd: z.number().positive().nullable().default(null),
});

/** Evenly spaced numbers, with both ends included. */
const gridSchema = z.strictObject({ from: z.number(), to: z.number(), step: z.number().positive() });

export const questSchema = z.strictObject({
  values: gridSchema,
  thresholds: gridSchema,
  slopes: z.array(z.number().positive().max(1000)).min(1).max(1000).default([3.5]),
  lapses: z.array(z.number().min(0).max(0.5)).min(1).max(1000).default([0.02]),
  trials: z.int().min(1).max(1000).default(40),
  harder: z.enum(['lower', 'higher']).default('lower'),
});

export const hughsonWestlakeSchema = z.strictObject({
  start: z.number(),
  min: z.number(),
  max: z.number(),
  maxTrials: count.default(100),
  /** In dB: after a yes, after a no, and after a no before the first yes. */
  stepDown: z.number().positive().max(100).default(10),
  stepUp: z.number().positive().max(100).default(5),
  searchStep: z.number().positive().max(100).default(10),
});

export const proportionalSchema = z.strictObject({
  start: z.number(),
  min: z.number(),
  max: z.number(),
  trials: z.int().min(2).max(1000).default(20),
  targetProportion: z.number().gt(0).lt(1).default(0.5),
  /** How much the share of right words is expected to change for one unit of the value. */
  slope: z.number().positive().max(1000).default(0.15),
  harder: z.enum(['lower', 'higher']).default('lower'),
});

export const adjustSchema = z.strictObject({
  start: z.number(),
  min: z.number(),
  max: z.number(),
  /** Each track starts at a uniform draw from a range this wide around `start`, so that the steps cannot be counted. */
  startRange: z.number().min(0).default(0),
  smallStep: z.number().positive().default(1),
  largeStep: z.number().positive().default(5),
});

export type StaircaseRules = z.infer<typeof staircaseSchema>;
export type Grid = z.infer<typeof gridSchema>;
export type QuestRules = z.infer<typeof questSchema>;
export type HughsonWestlakeRules = z.infer<typeof hughsonWestlakeSchema>;
export type ProportionalRules = z.infer<typeof proportionalSchema>;
export type AdjustRules = z.infer<typeof adjustSchema>;
