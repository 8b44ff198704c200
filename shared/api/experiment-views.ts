// What the Experiments screen shows of an experiment before it is run.
import { z } from 'zod';

/** The lowest and the highest result over all draws. They are equal if nothing is drawn. */
const spanSchema = z.tuple([z.number(), z.number()]);

const formulaReportSchema = z.object({
  /** `position` is the index of the character at which the mistake lies, if it has one place. */
  problem: z.object({ message: z.string(), position: z.int().nullable() }).nullable(),
  /** Its value with the varied quantity at the procedure's start and at its two limits. */
  values: z.object({ start: spanSchema, min: spanSchema, max: spanSchema }).nullable(),
});

const timed = { onsetMs: z.number(), durationMs: z.number() };

const diagramIntervalSchema = z.object({
  ...timed,
  role: z.enum(['target', 'reference', 'cue', 'item']),
  /** Null for silence. */
  stimulus: z.string().nullable(),
  /** The sources that sound in it. Their onsets count from the interval's. */
  parts: z.array(z.object({ name: z.string(), ...timed, ear: z.enum(['both', 'left', 'right']) })),
});

/** One example trial or, for a playlist, its first few items. */
const diagramSchema = z.object({
  intervals: z.array(diagramIntervalSchema),
  background: z.string().nullable(),
  /** Says what is random from trial to trial, such as the target's place. */
  caption: z.string(),
});

export const outlineSchema = z.object({
  /** The procedure's first value and its limits in this condition. Null if nothing is varied. */
  range: z.object({ start: z.number(), min: z.number(), max: z.number() }).nullable(),
  unit: z.string(),
  /** One report for each of the experiment's `variables`, and one for each entry of its `set`. */
  variables: z.array(formulaReportSchema),
  set: z.array(formulaReportSchema),
  /** Null if the trial cannot be made. The check before a run says why. */
  diagram: diagramSchema.nullable(),
});

const simulatedConditionSchema = z.object({
  /** The conditions that have these rules, and so this result. */
  conditions: z.array(z.string()),
  /** The value on which the procedure should converge for this listener, and the score there, from 0 to 1. */
  trueValue: z.number(),
  trueProportion: z.number(),
  /** Each simulated listener's threshold, without those that got none. */
  thresholds: z.array(z.number()),
  /** The mean threshold less the true value, and the SD. If `isLogarithmic` is set, both are factors. */
  bias: z.number().nullable(),
  sd: z.number().nullable(),
  isLogarithmic: z.boolean(),
});

export const simulationSchema = z.object({
  /** Fewer than were asked for if they would have taken too long. */
  listeners: z.int(),
  unit: z.string(),
  results: z.array(simulatedConditionSchema),
  /** The length of a whole run: the mean, and the range that holds 90 % of the listeners. */
  trials: z.object({ mean: z.number(), low: z.number(), high: z.number() }),
});

export type FormulaReport = z.infer<typeof formulaReportSchema>;
export type Diagram = z.infer<typeof diagramSchema>;
export type Outline = z.infer<typeof outlineSchema>;
export type Simulation = z.infer<typeof simulationSchema>;
