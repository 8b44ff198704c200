import { z } from 'zod';
import { PROCEDURE_NAMES } from '../model/experiment';
import { EARS } from '../model/stimulus';
import { problemSchema } from '../util/refusal';

const numberOrNull = z.number().nullable();
const statusSchema = z.enum(['finished', 'interrupted', 'aborted']);

const conditionResultSchema = z.object({
  condition: z.string(),
  threshold: numberOrNull,
  /** Of the last stage's reversals for one track, and of the tracks' thresholds for several. */
  sd: numberOrNull,
  /** The SD of the last stage's reversals. For several tracks, the root mean square of their SDs. */
  reversalSd: numberOrNull,
  /** The SD of the tracks' thresholds. Null for one track. */
  thresholdSd: numberOrNull,
  trials: z.int(),
  percentCorrect: numberOrNull,
  dPrime: numberOrNull,
  /** Why there is no threshold, or why it should be distrusted. */
  reason: z.string().nullable(),
});

export const runSummarySchema = z.object({
  id: z.string(),
  experiment: z.string(),
  procedure: z.enum(PROCEDURE_NAMES),
  participant: z.string(),
  simulated: z.boolean(),
  startedAt: z.string(),
  status: statusSchema,
  /** Why there is no threshold, or why it should be distrusted. */
  reason: z.string().nullable(),
  /** Also null if there are several conditions, each of which has its own. */
  threshold: numberOrNull,
  variable: z.string().nullable(),
  unit: z.string(),
  trialCount: z.int(),
  underflows: z.int(),
  conditions: z.array(conditionResultSchema),
});

const trackSchema = z.object({
  condition: z.string(),
  repeat: z.int(),
  values: z.array(z.number()),
  correct: z.array(z.boolean()),
  /** The indices in `values` at which the track reversed. */
  reversals: z.array(z.int()),
  threshold: numberOrNull,
  reversalSd: numberOrNull,
  reason: z.string().nullable(),
});

/** `low` and `high` are the ends of a 95 % confidence interval. */
const pointSchema = z.object({
  value: numberOrNull,
  trials: z.int(),
  correct: z.int(),
  low: z.number(),
  high: z.number(),
  dPrime: z.number(),
});
const fitSchema = z.object({
  midpoint: z.number(),
  low: numberOrNull,
  high: numberOrNull,
  curve: z.array(z.object({ x: z.number(), y: z.number() })),
});

export const runDetailSchema = z.object({
  summary: runSummarySchema,
  seed: z.int(),
  rig: z.string().nullable(),
  appVersion: z.string(),
  tracks: z.array(trackSchema),
  functions: z.array(
    z.object({ condition: z.string(), points: z.array(pointSchema), fit: fitSchema.nullable() }),
  ),
});

export const runCheckReportSchema = z.object({
  /** What stops the run from starting. */
  problems: z.array(problemSchema),
  warnings: z.array(z.string()),
  checked: z.int(),
  loudestDbSpl: numberOrNull,
  /** The sound, or the part of a mix, that lies furthest below its ear's full scale. */
  quietest: z.object({ ear: z.enum(EARS), levelDbSpl: z.number() }).nullable(),
  trials: z.int(),
  durationS: z.number(),
});

/** All that the listener's window is told. It never holds the target interval or the value. */
export const listenerViewSchema = z.object({
  phase: z.enum(['idle', 'ready', 'break', 'waiting', 'playing', 'answer', 'feedback', 'paused', 'over']),
  /** Identifies the trial, so that a late key press is not counted for the next one. */
  turn: z.int(),
  text: z.string(),
  intervals: z.int(),
  /** The onsets count from the moment that the view is sent. */
  lights: z.array(z.object({ onsetMs: z.number(), durationMs: z.number() })),
  correct: z.boolean().nullable(),
  progress: z.number(),
});

export const liveRunSchema = z.object({
  id: z.string(),
  phase: listenerViewSchema.shape.phase,
  /** Why the run is paused or over. */
  message: z.string().nullable(),
  /** The loudest 50 ms of what was last played. */
  levelDbFs: z.object({ left: numberOrNull, right: numberOrNull }),
  progress: z.number(),
  summary: runSummarySchema,
  tracks: z.array(trackSchema),
});

export type RunSummary = z.infer<typeof runSummarySchema>;
export type ConditionResult = z.infer<typeof conditionResultSchema>;
export type TrackResult = z.infer<typeof trackSchema>;
export type PsychometricFit = z.infer<typeof fitSchema>;
export type RunDetail = z.infer<typeof runDetailSchema>;
export type RunCheckReport = z.infer<typeof runCheckReportSchema>;
export type ListenerView = z.infer<typeof listenerViewSchema>;
export type LiveRun = z.infer<typeof liveRunSchema>;

export const IDLE_LISTENER: ListenerView = {
  phase: 'idle',
  turn: 0,
  text: '',
  intervals: 0,
  lights: [],
  correct: null,
  progress: 0,
};
