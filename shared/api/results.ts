import { z } from 'zod';
import { doseSchema } from '../model/rigs/dose';
import { PROCEDURE_NAMES } from '../model/experiments/procedure-table';
import { DEFAULT_WORDS, wordsSchema } from '../model/listener/listener-words';
import { buttonsSchema, choiceOfInterval, responseFormSchema } from '../model/listener/responses';
import { runStepSchema, usedThresholdSchema } from '../model/run';
import { EARS } from '../model/stimuli/stimulus';
import { formSchema } from '../model/study/study';
import { TASK_NAMES } from '../model/tasks';
import { problemSchema } from '../util/refusal';

const numberOrNull = z.number().nullable();
const statusSchema = z.enum(['finished', 'interrupted', 'aborted']);

/** One thing that differs between an experiment's conditions, and its value in one of them. */
const factorSchema = z.object({
  /** Such as "masker curvature", a variable's name, "target" or "rules start". */
  name: z.string(),
  unit: z.string(),
  value: z.union([z.number(), z.string()]),
});

/** `counts[i][j]` is how often choice i was played and choice j was answered. */
const confusionSchema = z.object({ labels: z.array(z.string()), counts: z.array(z.array(z.int())) });

/** Where a threshold in dB HL belongs on an audiogram. */
const audiogramPointSchema = z.object({
  frequencyHz: z.number(),
  ear: z.enum(['both', ...EARS]),
  /** The highest level that was presented, if the listener did not respond even to that. */
  noResponseAtDb: numberOrNull,
});

/** One number of a result. The unit "proportion" runs from 0 to 1. */
const measureSchema = z.object({
  id: z.string(),
  label: z.string(),
  unit: z.string(),
  value: numberOrNull,
  /** Set for one of many measures of a kind, such as the score of each item. It names the kind. */
  group: z.string().optional(),
});

const conditionResultSchema = z.object({
  condition: z.string(),
  conditionId: z.string(),
  /** Every number that applies, with the main one first. The fields below repeat some of them, for older scripts. */
  measures: z.array(measureSchema),
  threshold: numberOrNull,
  /** Of the last stage's reversals for one track, and of the tracks' thresholds for several. For one QUEST+ track, the posterior SD. */
  sd: numberOrNull,
  /** The SD of the last stage's reversals. For several tracks, the root mean square of their SDs. */
  reversalSd: numberOrNull,
  /** The SD of the tracks' thresholds. Null for one track. */
  thresholdSd: numberOrNull,
  trials: z.int(),
  percentCorrect: numberOrNull,
  dPrime: numberOrNull,
  /** These three are set for the yes-no and the same-different task. The rates run from 0 to 1. */
  hitRate: numberOrNull,
  falseAlarmRate: numberOrNull,
  criterion: numberOrNull,
  /** Set for the identification task. */
  confusion: confusionSchema.nullable(),
  factors: z.array(factorSchema),
  /** The fields that formulas have set from earlier thresholds, with every draw in the middle of its range. */
  fromThresholds: z.array(factorSchema),
  audiogram: audiogramPointSchema.nullable(),
  /** Why there is no threshold, or why it should be distrusted. */
  reason: z.string().nullable(),
});

export const runSummarySchema = z.object({
  id: z.string(),
  experiment: z.string(),
  experimentId: z.string(),
  /** Equal for runs that differ at most in names, notes and stimuli that they do not use. */
  designHash: z.string(),
  procedure: z.enum([...PROCEDURE_NAMES, 'script']),
  /** Null for a playlist and for a script. */
  task: z.enum(TASK_NAMES).nullable(),
  participant: z.string(),
  /** These two are set in a run that belongs to a study. */
  visit: z.string().optional(),
  step: runStepSchema.optional(),
  simulated: z.boolean(),
  silent: z.boolean(),
  startedAt: z.string(),
  /** A later run has a higher number, even if the PC's clock was set back. */
  order: z.number(),
  status: statusSchema,
  excluded: z.boolean(),
  exclusionReason: z.string().nullable(),
  /** Why there is no threshold, or why it should be distrusted. */
  reason: z.string().nullable(),
  /** Also null if there are several conditions, each of which has its own. */
  threshold: numberOrNull,
  variable: z.string().nullable(),
  unit: z.string(),
  /** Whether thresholds are compared by their ratios, so that they are averaged and plotted on a log scale. */
  isLogarithmic: z.boolean(),
  trialCount: z.int(),
  underflows: z.int(),
  /** The noise dose in the louder ear. Null if no trial has one. A silent run has what it would have played. */
  dosePercent: numberOrNull,
  /** The time of the last trial, and the dose of all the trials on that day. */
  lastDay: z.object({ at: z.string(), dosePercent: doseSchema }).nullable(),
  conditions: z.array(conditionResultSchema),
  /** The earlier results that its formulas used. */
  thresholds: z.array(usedThresholdSchema).optional(),
  /** The reasons to distrust all its results that lie in other runs. Each `reason` ends with them too. */
  doubts: z.array(z.string()),
  /** The ids of the files that hold this run too, or an earlier state of it. They are not listed. */
  copies: z.array(z.string()),
  /** The ids of the copies that went on differently, until all versions but one are excluded. */
  otherVersions: z.array(z.string()),
});

export const runListSchema = z.object({
  runs: z.array(runSummarySchema),
  problems: z.array(problemSchema),
  folder: z.string(),
  /** A folder beside the session whose runs seem to be the session's, from before it was renamed or copied. */
  leftFolder: z.object({ name: z.string(), runCount: z.int(), hasSession: z.boolean() }).nullable(),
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
  dPrime: numberOrNull,
});
const fitSchema = z.object({
  midpoint: z.number(),
  low: numberOrNull,
  high: numberOrNull,
  curve: z.array(z.object({ x: z.number(), y: z.number() })),
});

/** A condition's result at each value that was presented, in rising order, and in each track that has begun. */
const breakdownSchema = z.object({
  byValue: z.array(z.object({ value: z.number(), trials: z.int(), measures: z.array(measureSchema) })),
  tracks: z.array(
    z.object({
      repeat: z.int(),
      threshold: numberOrNull,
      reason: z.string().nullable(),
      trials: z.int(),
      /** Only with `stopAtAnswer`: the value whose rating ended the track, or null if none did. */
      stoppedAt: numberOrNull.optional(),
    }),
  ),
});

export const runDetailSchema = z.object({
  summary: runSummarySchema,
  /** One for each condition. */
  breakdowns: z.array(breakdownSchema),
  /** Null for a playlist. */
  form: responseFormSchema.nullable(),
  /** The ID that the run began under, before any correction. */
  firstParticipant: z.string(),
  seed: z.int(),
  rig: z.string().nullable(),
  appVersion: z.string(),
  tracks: z.array(trackSchema),
  functions: z.array(
    z.object({ condition: z.string(), points: z.array(pointSchema), fit: fitSchema.nullable() }),
  ),
});

/** The lists hold the numbers of trials, from 1. A trial in neither matches its hash. */
export const verificationSchema = z.object({
  checked: z.int(),
  differing: z.array(z.int()),
  byFingerprint: z.array(z.int()),
  /** Why some trials are not exact, if that is known or likely. */
  note: z.string().nullable(),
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
  /** The estimated noise dose of the whole run. An adaptive run is taken to stay at its first value. */
  dosePercent: doseSchema,
  /** The participant's earlier results that the formulas will get. */
  thresholds: z.array(usedThresholdSchema).optional(),
});

/** All that the listener's window is told. It never holds the target interval or the value. */
export const listenerViewSchema = z.object({
  phase: z.enum([
    'idle',
    'ready',
    'break',
    'waiting',
    'playing',
    'answer',
    'feedback',
    'form',
    'paused',
    'over',
  ]),
  /** Identifies the trial, so that a late key press is not counted for the next one. */
  turn: z.int(),
  /** The instructions, the text of a break, or the question. If it is empty, the phase's usual word is shown. */
  text: z.string(),
  /** The number of lights: one for each interval. */
  intervals: z.int(),
  form: responseFormSchema,
  /** These two repeat the form of a choice, for older scripts. */
  choosesInterval: z.boolean(),
  buttons: buttonsSchema,
  continueKeys: z.array(z.string()),
  words: wordsSchema,
  /** The onsets count from the moment that the view is sent. */
  lights: z.array(z.object({ onsetMs: z.number(), durationMs: z.number() })),
  correct: z.boolean().nullable(),
  progress: z.number(),
  /** If true, a press during the sound is kept, and counts when the sound has ended. */
  takesEarlyAnswer: z.boolean().optional(),
  /** The form of a study that is to be filled in. It stays while the visit is paused, so that nothing typed is lost. */
  studyForm: formSchema.optional(),
});

export const liveRunSchema = z.object({
  id: z.string(),
  phase: listenerViewSchema.shape.phase,
  /** Why the run is paused or over. */
  message: z.string().nullable(),
  /** The loudest 50 ms of what was last played. */
  levelDbFs: z.object({ left: numberOrNull, right: numberOrNull }),
  /** The participant's noise dose today in the louder ear, with this run. */
  dayDosePercent: z.number(),
  progress: z.number(),
  /** Set while the experimenter is to score a spoken answer: the words of each entry that is asked for. */
  toScore: z.object({ turn: z.int(), words: z.array(z.array(z.string())) }).optional(),
  summary: runSummarySchema,
  tracks: z.array(trackSchema),
});

export type RunList = z.infer<typeof runListSchema>;
export type RunSummary = z.infer<typeof runSummarySchema>;
export type ConditionResult = z.infer<typeof conditionResultSchema>;
export type Measure = z.infer<typeof measureSchema>;
export type Breakdown = z.infer<typeof breakdownSchema>;
export type Verification = z.infer<typeof verificationSchema>;
export type Factor = z.infer<typeof factorSchema>;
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
  form: choiceOfInterval(0),
  choosesInterval: true,
  buttons: [],
  continueKeys: [],
  words: DEFAULT_WORDS,
  lights: [],
  correct: null,
  progress: 0,
};

export function canBeResumed({ status, procedure }: RunSummary): boolean {
  return status === 'interrupted' && procedure !== 'script';
}
