import { z } from 'zod';
import { desktopSchema } from '../model/rigs/displays';
import { experimentSchema } from '../model/experiments/experiment';
import { participantSchema } from '../model/participant';
import { responseSchema, responseTextsSchema } from '../model/listener/responses';
import { rigSchema } from '../model/rigs/rig';
import { exclusionReasonSchema, runIdSchema, simulatedListenerSchema } from '../model/run';
import { designSchema, sessionSchema } from '../model/session';
import {
  componentSchema,
  EARS,
  LEVEL_UNITS,
  nameSchema,
  sampleRateSchema,
  stimuliSchema,
  stimulusSchema,
} from '../model/stimuli/stimulus';
import { typedAnswersSchema } from '../model/study/answers';
import { studySchema } from '../model/study/study';
import { LIMITS } from '../util/limits';
import { problemSchema } from '../util/refusal';
import { arrivedSchema } from './arrived';
import { COMMANDS, type Command } from './commands';
import { confirmed, hz, none, path, source, text } from './common';
import { CORPUS_METHODS } from './corpus';
import { outlineSchema, simulationSchema } from './experiment-views';
import { fileRequestSchema, resultsFormatSchema, wavFormatSchema } from './exports';
import { listOptionsSchema, listPreviewSchema } from './list-import';
import {
  listenerViewSchema,
  liveRunSchema,
  runCheckReportSchema,
  runDetailSchema,
  runListSchema,
  verificationSchema,
} from './results';
import { RIG_METHODS } from './rig-methods';
import { liveVisitSchema, STUDY_METHODS } from './study';
import { templateSchema } from './templates';
import {
  bytesSchema,
  earLevelsDbSchema,
  edgeTonesSchema,
  previewSchema,
  statedLevelSchema,
  taperChoicesSchema,
  levelCheckSchema,
  viewSchema,
} from './views';

const draftId = z.string().regex(/^[\w-]{1,80}$/, 'is not the id of unsaved work');
const stimulusRequest = z.object({ design: designSchema, name: nameSchema });
const plotRequest = z.object({
  design: designSchema,
  names: z.array(nameSchema).min(1).max(24),
  view: viewSchema,
});
const experimentRequest = z.object({
  design: designSchema,
  experiment: experimentSchema,
  /** Whose earlier thresholds the formulas get. Without any, they get a guess. */
  participant: participantSchema.optional(),
  /** The experiments that its formulas name, with their stimuli. Without this, they are those of the open session. */
  sources: designSchema
    .extend({ experiments: z.array(experimentSchema), study: studySchema.optional() })
    .optional(),
});
/** `condition` is an index. A value of null stands for the procedure's first. */
const trialRequest = experimentRequest.extend({ condition: z.int().min(0), value: z.number().nullable() });

/** An error that nothing in a page has caught. One that `breaksPage` may have left it unusable. */
const pageError = z.object({ name: text, message: text, stack: text, breaksPage: z.boolean() });

const documentInfo = z.object({
  path: path.nullable(),
  title: text,
  dirty: z.boolean(),
  recent: z.array(path),
});
const document = documentInfo.extend({ session: sessionSchema });

const rigState = z.object({
  rig: rigSchema.nullable(),
  /** A rig's id is the name of its file. */
  rigId: text.nullable(),
  rigs: z.array(z.object({ id: text, name: text })),
  /** `system` is the system's default card, for auditioning with no rig. */
  output: z.object({ kind: z.enum(['rig', 'system', 'silent']), label: text }),
});
const notice = z.object({ tone: z.enum(['info', 'warning', 'error']), problem: problemSchema });

const startup = z.object({
  host: z.enum(['electron', 'browser']),
  version: text,
  document,
  bench: rigState,
  templates: z.array(templateSchema),
  recoverable: z.array(z.object({ id: text, title: text, savedAt: text })),
  live: liveRunSchema.nullable(),
  visit: liveVisitSchema.nullable(),
  scriptAddress: text.nullable(),
  notices: z.array(notice),
});

/** The one contract between the window and the main process: each method's request and response. */
export const METHODS = {
  'app.start': [none, startup],
  /** The page says this once it listens for commands. */
  'app.ready': [none, none],
  'app.pageError': [pageError, none],
  'app.diagnostics': [none, text],
  'job.cancel': [z.object({ id: z.int() }), none],

  'document.new': [z.object({ template: text.nullable() }), document],
  /** Returns a template's session, and copies its sound files to the open one. It changes no design. */
  'document.bringTemplate': [z.object({ template: text }), sessionSchema],
  'document.open': [z.object({ path }), document],
  'document.edit': [z.object({ session: sessionSchema, dirty: z.boolean() }), none],
  'document.save': [z.object({ session: sessionSchema, path: path.nullable(), confirmed }), documentInfo],
  'document.hasChangedOnDisk': [none, z.boolean()],
  'document.recover': [z.object({ id: draftId }), document],
  'document.forget': [z.object({ id: draftId }), none],
  /** Whether every sound of a session, in every condition, can be made at the session's sample rate. */
  'document.canBeMade': [z.object({ session: sessionSchema }), z.boolean()],
  /** With `designOnly`, it has no runs and no participants. */
  'document.pack': [z.object({ path, designOnly: z.boolean().optional() }), none],

  // For these six, a newer request cancels an older one, which then returns null.
  'stimulus.preview': [plotRequest, previewSchema.nullable()],
  'stimulus.verdict': [
    stimulusRequest.extend({ looped: z.boolean().default(false) }),
    levelCheckSchema.nullable(),
  ],
  'stimulus.tapers': [stimulusRequest, taperChoicesSchema.nullable()],
  /** With `isOfStudy`, it does not warn of thresholds and answers that are still to come. */
  'experiment.check': [
    experimentRequest.extend({ isOfStudy: z.boolean().optional() }),
    runCheckReportSchema.nullable(),
  ],
  'experiment.outline': [trialRequest, outlineSchema.nullable()],
  'experiment.simulate': [
    experimentRequest.extend({ listener: simulatedListenerSchema, count: z.int().min(1).max(10_000) }),
    simulationSchema.nullable(),
  ],

  'experiment.methods': [experimentRequest, text],
  /** Plays one trial, with its background. It resolves when that has ended. */
  'experiment.playExample': [trialRequest, none],
  /** One for each stimulus of the design. It is null for any but a swept complex that can be made. */
  'stimulus.edgeTones': [designSchema, z.array(edgeTonesSchema.nullable())],
  'stimulus.methods': [stimulusRequest, text],
  /** The level in another unit that gives the same sound, or null if there is none. */
  'stimulus.convertLevel': [
    stimulusRequest.extend({ levelUnit: z.enum(LEVEL_UNITS) }),
    z.number().nullable(),
  ],
  /** The same sound as a table of components. */
  'stimulus.toComponents': [stimulusRequest, stimulusSchema],
  /** The notes say what was assumed or skipped. */
  'stimulus.readComponents': [
    z.object({ source }),
    z.object({
      table: z.array(componentSchema),
      level: z.object({ levelDb: z.number(), levelUnit: z.enum(['spl', 'fs']) }).nullable(),
      notes: z.array(text),
    }),
  ],
  /** Reads the points of a step. Each curve of the file is a list of pairs of a frequency in Hz and a value. */
  'stimulus.readPoints': [
    z.object({ source, quantity: z.enum(['gainDb', 'delayMs']) }),
    z.object({
      curves: z.array(z.object({ label: text, points: z.array(z.tuple([z.number(), z.number()])) })),
      notes: z.array(text),
    }),
  ],
  'stimulus.adoptSound': [z.object({ path }), z.object({ path, sampleRateHz: hz })],

  'sound.play': [stimulusRequest.extend({ looped: z.boolean() }), none],
  /** Plays a stimulus several times, and compares what the rig's microphone records with the design. */
  'sound.measure': [stimulusRequest.extend({ ear: z.enum(EARS).nullable() }), arrivedSchema],
  'sound.stop': [none, none],

  'list.read': [
    z.object({ source, options: listOptionsSchema, sampleRateHz: sampleRateSchema.optional() }),
    listPreviewSchema,
  ],
  'export.list': [z.object({ path, stimuli: stimuliSchema }), none],
  'export.wavs': [
    z.object({
      design: designSchema,
      names: z.array(nameSchema),
      folder: path,
      format: wavFormatSchema,
      useRig: z.boolean(),
      overwrite: z.boolean(),
    }),
    z.object({ written: z.int(), existing: z.array(text), warnings: z.array(text) }),
  ],
  'export.plots': [plotRequest.extend({ path }), none],
  /** Writes rows of cells as CSV. The first row is the header. */
  'export.table': [
    z.object({ path, rows: z.array(z.array(z.union([text, z.number(), z.boolean(), z.null()]))) }),
    none,
  ],
  'export.png': [z.object({ path, bytes: bytesSchema }), none],
  'export.svg': [z.object({ path, bytes: bytesSchema }), none],
  'export.wav': [z.object({ path, bytes: bytesSchema }), none],
  'export.results': [
    z.object({ path, format: resultsFormatSchema, simulated: z.boolean(), confirmed }),
    z.object({ runs: z.int() }),
  ],

  ...RIG_METHODS,
  ...STUDY_METHODS,
  ...CORPUS_METHODS,

  'run.start': [
    experimentRequest.extend({
      participant: participantSchema,
      mode: z.enum(['real', 'rehearsal', 'simulated']),
      listener: simulatedListenerSchema,
      confirmed,
    }),
    z.object({ id: runIdSchema }),
  ],
  'run.continue': [z.object({ id: runIdSchema, confirmed }), none],
  'run.control': [z.object({ action: z.enum(['pause', 'resume', 'abort', 'leave']), confirmed }), none],
  /** Gives the words that were right in each entry of the spoken answer that the live run's `toScore` asks about. */
  'run.score': [z.object({ turn: z.int(), response: responseTextsSchema }), none],
  /** Turns the interface for scripts on or off. The event `scripts` gives its address. */
  'scripts.allow': [z.object({ isOn: z.boolean() }), none],
  'results.list': [none, runListSchema],
  /** Copies the runs and sounds of the list's `leftFolder` into the session's own folder. */
  'results.copyLeftFolder': [none, none],
  'results.detail': [z.object({ id: runIdSchema }), runDetailSchema],
  /** Says how the design of each of the other runs differs from that of the first. */
  'results.differences': [z.object({ id: runIdSchema, otherIds: z.array(runIdSchema) }), z.array(text)],
  'results.verify': [z.object({ id: runIdSchema }), verificationSchema],
  /** A reason of null includes the run again. */
  'results.exclude': [z.object({ id: runIdSchema, reason: exclusionReasonSchema.nullable() }), none],
  'results.correctParticipant': [z.object({ id: runIdSchema, participant: participantSchema }), none],
  'results.trialWav': [z.object({ id: runIdSchema, trial: z.int().min(1), path }), none],

  'files.browse': [
    z.object({ folder: path.nullable() }),
    z.object({
      folder: path,
      parent: path,
      separator: text,
      home: path,
      entries: z.array(z.object({ name: text, isFolder: z.boolean() })),
    }),
  ],
  'files.exists': [z.object({ path }), z.boolean()],
  'host.chooseFile': [fileRequestSchema, path.nullable()],
  /** With `isRisky`, Enter chooses the last button, as Escape does. */
  'host.ask': [
    z.object({
      message: text,
      detail: text,
      buttons: z.array(text).min(2).max(4),
      isRisky: z.boolean().optional(),
    }),
    z.int(),
  ],
  /** Returns the address to open, if the host cannot open a window itself. */
  'host.openListener': [none, text.nullable()],
  'host.hasListener': [none, z.boolean()],
  /** Null where the host cannot place a window. */
  'host.desktop': [none, desktopSchema.nullable()],
  'host.quit': [none, none],

  'listener.view': [none, listenerViewSchema],
  /** With no response, it goes on after a text. Older scripts give `interval`: the number of a choice, or 0 to go on. */
  'listener.press': [
    z.object({
      turn: z.int(),
      response: responseSchema.optional(),
      interval: z.int().min(0).max(LIMITS.answers).optional(),
    }),
    none,
  ],
  'listener.sendForm': [z.object({ turn: z.int(), answers: typedAnswersSchema }), none],
  'listener.stop': [none, none],
  'listener.pageError': [pageError, none],
} as const satisfies Record<string, readonly [z.ZodType, z.ZodType]>;

export const EVENTS = {
  bench: rigState,
  notice,
  playing: z
    .object({
      name: text,
      looped: z.boolean(),
      heldDb: z.number(),
      levelDbFs: earLevelsDbSchema,
      statedLevel: statedLevelSchema.nullable(),
    })
    .nullable(),
  job: z.object({ id: z.int(), label: text, fraction: z.number(), done: z.boolean() }),
  run: liveRunSchema,
  visit: liveVisitSchema,
  /** The address for scripts, or null while they are not allowed. */
  scripts: text.nullable(),
  listener: listenerViewSchema,
  /** From a native menu or the desktop. `argument` is a path or a template. */
  command: z.object({ command: z.enum(Object.keys(COMMANDS) as Command[]), argument: text.nullable() }),
} as const satisfies Record<string, z.ZodType>;

export type Method = keyof typeof METHODS;
export type Request<M extends Method> = z.output<(typeof METHODS)[M][0]>;
export type Response<M extends Method> = z.output<(typeof METHODS)[M][1]>;
export type EventName = keyof typeof EVENTS;
export type EventData<E extends EventName> = z.output<(typeof EVENTS)[E]>;
export type Emit = <E extends EventName>(event: E, data: EventData<E>) => void;

export type RigState = z.infer<typeof rigState>;
export type Notice = z.infer<typeof notice>;
export type Startup = z.infer<typeof startup>;
export type DocumentInfo = z.infer<typeof documentInfo>;
export type OpenDocument = z.infer<typeof document>;
export type FileSource = z.infer<typeof source>;
