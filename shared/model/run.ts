import { z } from 'zod';
import { doseSchema } from './rigs/dose';
import { experimentSchema, type Experiment } from './experiments/experiment';
import { FORMAT_VERSION, RUN_KIND, withMigrations } from './file-kinds';
import { ownWordsSchema } from './listener/listener-words';
import { normalizedId } from './participant';
import { drawnItemsSchema } from './stimuli/pick';
import {
  responseSchema,
  responseTextsSchema,
  scoreSchema,
  type ListenerResponse,
} from './listener/responses';
import { rigSchema } from './rigs/rig';
import { isScript, loggedValuesSchema, questionSchema, scriptSchema, soundSettingsSchema } from './script';
import { nameSchema, sampleRateSchema, stimuliSchema, stimulusSchema } from './stimuli/stimulus';
import { variableValuesSchema } from './experiments/variables';

const index = z.int().min(0);
const at = z.iso.datetime();
/** The name of a run's file, without its extension. A sync program may add words to it. */
export const runIdSchema = z.string().regex(/^(?!\.)[^/\\:\p{Cc}]{1,250}$/u, 'is not a run id');
const seedSchema = z.int().min(0).max(0xffffffff);

/** A listener with a logistic psychometric function. Null values are taken from the experiment's range. */
export const simulatedListenerSchema = z.object({
  midpoint: z.number().nullable(),
  spread: z.number().positive().nullable(),
});

/** The number that a formula's `threshold(…)` stands for, and the run that it came from. */
export const usedThresholdSchema = z.strictObject({
  experiment: z.string(),
  condition: z.string().nullable(),
  /** Each is left out if it is the same as the name. */
  experimentId: z.string().optional(),
  conditionId: z.string().optional(),
  fallback: z.number().optional(),
  value: z.number(),
  run: z.string(),
  unit: z.string(),
  /** Why the number should be distrusted, if it should. */
  doubt: z.string().nullable(),
});

/** The number that a formula's `participant(…)` stands for. */
const formValueSchema = z.strictObject({ field: z.string(), fieldId: z.string(), value: z.number() });

/** The step of a study that a run was for. `attempt` counts from 1, and rises when the step is repeated. */
export const runStepSchema = z.strictObject({
  participantKey: z.string(),
  visitId: z.string(),
  key: z.string(),
  attempt: z.int().min(1),
});

const soundCopiesSchema = z.array(
  z.strictObject({
    path: z.string(),
    copy: z.string().regex(/^[0-9a-f]+\.(wav|flac|sofa|json)$/),
    /** Absent if the file's header was followed unchecked, which is then how the run is rebuilt. */
    checked: z.literal(true).optional(),
  }),
);

/** The first line of a journal: all that is needed to repeat the run. */
const runHeaderShape = z.strictObject({
  format: z.literal('sweepbench-run'),
  version: z.literal(FORMAT_VERSION),
  id: runIdSchema,
  appVersion: z.string(),
  /** The version of the JavaScript engine, on whose last bits a trial's hash depends. Earlier releases did not store it. */
  v8: z.string().optional(),
  startedAt: at,
  /** Its start in ms since 1970, or more if that is needed to put it after every run that was there already. */
  order: z.number().optional(),
  participant: nameSchema,
  simulated: z.boolean(),
  silent: z.boolean(),
  /** Set if a simulated listener answers in place of a person. */
  listener: simulatedListenerSchema.nullable(),
  seed: seedSchema,
  sampleRateHz: sampleRateSchema,
  experiment: z.discriminatedUnion('procedure', [...experimentSchema.options, scriptSchema]),
  /** It is empty in the run of a script, whose records define its stimuli. */
  stimuli: stimuliSchema,
  rig: rigSchema.nullable(),
  /** Set in a run that began in format version 1 or 2, whose sounds were all corrected before their ramps. */
  correction: z.literal('before-ramps').optional(),
  thresholds: z.array(usedThresholdSchema).optional(),
  formValues: z.array(formValueSchema).optional(),
  /** The row of the order of its conditions, from 0, if they are balanced. */
  balanceRow: index.optional(),
  /** These three are set in a run that belongs to a study. */
  visit: nameSchema.optional(),
  step: runStepSchema.optional(),
  studyWords: ownWordsSchema.optional(),
  /** Each sound file's path in `stimuli`, and the name of its frozen copy among the session's sounds. */
  sounds: soundCopiesSchema,
});
export const runHeaderSchema = withMigrations(RUN_KIND, runHeaderShape);
/** For a header whose experiment, stimuli and rig are known to be valid. */
export const restOfHeaderSchema = withMigrations(
  RUN_KIND,
  runHeaderShape.extend({ experiment: z.unknown(), stimuli: z.unknown(), rig: z.unknown() }),
);

export const exclusionReasonSchema = z.string().trim().min(1, 'must not be empty').max(2000);

const presented = {
  index,
  at,
  seed: seedSchema,
  underflow: z.boolean(),
  hash: z.string(),
  /** Absent in the runs of earlier releases. */
  fingerprint: z.string().optional(),
  /** Set if it is not that of the header, as after a resume in another program. */
  v8: z.string().optional(),
  /** Its noise dose, with that of the background since the trial before. Absent with no rig, and before version 3. */
  dosePercent: doseSchema.optional(),
  items: drawnItemsSchema.optional(),
  /** For each file that a mix cut a stretch from, the time in it at which that began. It is a list if there are several. */
  stretchStartsMs: z.record(z.string(), z.union([z.number(), z.array(z.number())])).optional(),
};

const choiceTrialSchema = z.strictObject({
  type: z.literal('trial'),
  ...presented,
  track: index,
  practice: z.boolean(),
  value: z.number().nullable(),
  /** The answer that counts as right, if there is one: the target's interval, yes or no, same or different, or a choice. */
  target: z.int().min(1).optional(),
  /** In a yes-no task, whether the reference was played in place of the target. */
  catch: z.boolean().optional(),
  /** In a same-different task, the order of the reference (A) and the target (B). */
  pair: z.enum(['AA', 'BB', 'AB', 'BA']).optional(),
  variables: variableValuesSchema.optional(),
  /** What `trial()` gave, if the experiment's formulas use it. */
  numberInTrack: z.int().min(1).optional(),
  roveDb: z.array(z.number()),
  /** Absent in a trial that was lost, and in the runs of earlier releases. Read it with `responseOf`. */
  response: responseSchema.optional(),
  /** In the task items: the right text for each entry of `ask`, and how much of the response was right. */
  expected: responseTextsSchema.optional(),
  score: scoreSchema.optional(),
  /** Set if the trial got no response, and is repeated. */
  lost: z.literal(true).optional(),
  /** If the response is a choice, this repeats it, or is null in a trial that was lost. */
  answer: z.int().min(1).nullable().optional(),
  /** Null if there was no response, or the task gives no score. In a comparison, true if the target was chosen. */
  correct: z.boolean().nullable(),
  responseMs: z.number().nullable(),
  /** When its first sample left the card, and its last. Absent unless it sounded to its end. */
  onsetAt: at.optional(),
  endAt: at.optional(),
});

const presentationSchema = z.strictObject({
  type: z.literal('presentation'),
  ...presented,
  stimulus: z.string(),
  inverted: z.boolean(),
  /** The place of its condition from 0, if the playlist lists any. */
  conditionIndex: index.optional(),
  variables: variableValuesSchema.optional(),
  /** What `trial()` gave, if the playlist's formulas use it. */
  numberInTrack: z.int().min(1).optional(),
  /** The number that the trigger pulse carried, from 1, if pulses are coded. */
  triggerCode: z.int().min(1).optional(),
  /** True if a pause interrupted it. Like one with an underflow, it is then presented again. */
  cutShort: z.boolean(),
  /** A segment is one unbroken stream. Its start is the card's DAC time, and inside it onsets count samples. */
  segment: index,
  onsetFrame: index,
  onsetS: z.number(),
  durationS: z.number(),
});

const scriptTrialSchema = z.strictObject({
  type: z.literal('script-trial'),
  ...presented,
  /** Each has the numbers of the definitions that its stimulus is made from, or is null for silence. There is none if only a question was asked. */
  intervals: z.array(z.strictObject({ stimulus: z.string(), definitions: z.array(index) }).nullable()),
  ...soundSettingsSchema.shape,
  sounds: soundCopiesSchema.optional(),
  /** When its first sample left the card, and how long it was designed to last. */
  onsetAt: at,
  durationS: z.number(),
  /** True if it was stopped before the end of its sound, or before its answer. */
  cutShort: z.boolean(),
  /** Set if the answer has ended its sound, as the script had asked. */
  endedByAnswer: z.literal(true).optional(),
});

/** Both are null if the time ran out. */
const scriptAnswerSchema = z.strictObject({
  type: z.literal('script-answer'),
  at,
  index,
  ...questionSchema.shape,
  response: z.int().min(1).nullable(),
  responseMs: z.number().nullable(),
  /** Set if the run was paused between the sound of its trial and this answer. */
  afterPause: z.literal(true).optional(),
});

export const runRecordSchema = z.discriminatedUnion('type', [
  choiceTrialSchema,
  presentationSchema,
  scriptTrialSchema,
  scriptAnswerSchema,
  /** A stimulus as a script has first used it. These records are numbered from 0, in their order. */
  z.strictObject({ type: z.literal('definition'), at, stimulus: stimulusSchema }),
  /** A script's own values for the trial with this index. */
  z.strictObject({ type: z.literal('script-values'), at, index, values: loggedValuesSchema }),
  z.strictObject({ type: z.literal('track-aborted'), at, track: index, reason: z.string() }),
  /** The card dropped samples of the background between two trials. */
  z.strictObject({ type: z.literal('background-dropout'), at }),
  /** Excludes the run from analysis for a reason, or with null includes it again. The last such record counts. */
  z.strictObject({ type: z.literal('exclusion'), at, reason: exclusionReasonSchema.nullable() }),
  /** Corrects the participant's ID. The last such record counts. */
  z.strictObject({ type: z.literal('participant'), at, participant: nameSchema }),
  z.strictObject({
    type: z.literal('end'),
    at,
    status: z.enum(['finished', 'aborted']),
    reason: z.string().nullable(),
  }),
]);

export type SimulatedListener = z.infer<typeof simulatedListenerSchema>;
export type UsedThreshold = z.infer<typeof usedThresholdSchema>;
export type FormValue = z.infer<typeof formValueSchema>;
export type RunHeader = z.infer<typeof runHeaderSchema>;
/** What a run's formulas know of its participant. */
export type ParticipantValues = Pick<RunHeader, 'thresholds' | 'formValues'>;
export type ChoiceTrial = z.infer<typeof choiceTrialSchema>;
export type PlaylistTrial = z.infer<typeof presentationSchema>;
export type ScriptTrial = z.infer<typeof scriptTrialSchema>;
export type ScriptAnswer = z.infer<typeof scriptAnswerSchema>;
export type Trial = ChoiceTrial | PlaylistTrial | ScriptTrial;
export type RunRecord = z.infer<typeof runRecordSchema>;

export interface Run {
  header: RunHeader;
  records: RunRecord[];
}

/** A record that the user has added about a run. It does not change what was played or answered. */
export type Annotation = Extract<RunRecord, { type: 'exclusion' | 'participant' }>;

export function isAnnotation(record: RunRecord): record is Annotation {
  return record.type === 'exclusion' || record.type === 'participant';
}

/** Returns the ID of a run's participant, after any correction. */
export function participantOf({ header, records }: Run): string {
  const correction = records.findLast((record) => record.type === 'participant');
  return normalizedId((correction ?? header).participant);
}

export function trialsOf(run: Run): Trial[] {
  return run.records.filter(
    (record) => record.type === 'trial' || record.type === 'presentation' || record.type === 'script-trial',
  );
}

/** Returns what the listener responded, or null if the trial was lost. */
export function responseOf({
  response,
  answer,
}: Pick<ChoiceTrial, 'response' | 'answer'>): ListenerResponse | null {
  return response ?? answer ?? null;
}

/** False for a trial that was lost. Unless a script runs it, it was then repeated. */
export function isScored(trial: Trial): boolean {
  return trial.type === 'trial' ? responseOf(trial) !== null : !trial.underflow && !trial.cutShort;
}

/** True for a practice trial, which is logged and moves no track. */
export function isPractice(trial: Trial): boolean {
  return trial.type === 'trial' && trial.practice;
}

/** Returns a run's experiment with the words of its study, wherever it has none of its own. */
export function experimentAsShown({ experiment, studyWords }: RunHeader): RunHeader['experiment'] {
  return studyWords && !isScript(experiment)
    ? { ...experiment, words: { ...studyWords, ...experiment.words } }
    : experiment;
}

/** The header of a run of one of the session's experiments. */
export type ExperimentHeader = RunHeader & { experiment: Experiment };

export function isOfExperiment(header: RunHeader): header is ExperimentHeader {
  return !isScript(header.experiment);
}
