import { z } from 'zod';
import { cardInfoSchema } from '../model/card-info';
import { experimentSchema } from '../model/experiment';
import { deviceIdSchema, deviceSchema, rigSchema } from '../model/rig';
import { runIdSchema, simulatedListenerSchema } from '../model/run';
import { designSchema, sessionSchema } from '../model/session';
import { nameSchema, sampleRateSchema, stimuliSchema } from '../model/stimulus';
import { problemSchema } from '../util/refusal';
import {
  calibrationSignalSchema,
  checkResultSchema,
  curvePointsSchema,
  earSchema,
  measurementSchema,
  rigChangeSchema,
  signalLevelSchema,
} from './calibration';
import { COMMANDS, type Command } from './commands';
import { curveFileSchema, curveOptionsSchema } from './curve-file';
import { fileRequestSchema, resultsFormatSchema, wavFormatSchema } from './exports';
import { listOptionsSchema, listPreviewSchema } from './list-import';
import {
  listenerViewSchema,
  liveRunSchema,
  runCheckReportSchema,
  runDetailSchema,
  runSummarySchema,
} from './results';
import {
  bytesSchema,
  earLevelsDbSchema,
  previewSchema,
  taperChoicesSchema,
  levelCheckSchema,
  viewSchema,
} from './views';

const none = z.null();
const path = z.string().min(1).max(4096);
const text = z.string();
const hz = z.number().positive();
const of = z.object;
/** A file by its path, or the content of one that was dropped, pasted or typed. */
const source = z.union([of({ path }), of({ name: text, bytes: bytesSchema })]);
const oneStimulus = of({ design: designSchema, name: nameSchema });
const plotted = of({ design: designSchema, names: z.array(nameSchema).min(1).max(24), view: viewSchema });
const planned = of({ design: designSchema, experiment: experimentSchema });

const documentInfo = of({ path: path.nullable(), title: text, dirty: z.boolean(), recent: z.array(path) });
const document = documentInfo.extend({ session: sessionSchema });

const rigState = of({
  rig: rigSchema.nullable(),
  /** A rig's id is the name of its file. */
  rigId: text.nullable(),
  rigs: z.array(of({ id: text, name: text })),
  /** `system` is the system's default card, for auditioning with no rig. */
  output: of({ kind: z.enum(['rig', 'system', 'silent']), label: text }),
});
const notice = of({ tone: z.enum(['info', 'warning', 'error']), problem: problemSchema });

const startup = of({
  host: z.enum(['electron', 'browser']),
  version: text,
  document,
  bench: rigState,
  templates: z.array(of({ id: text, title: text, summary: text })),
  recoverable: z.array(of({ id: text, title: text, savedAt: text })),
  live: liveRunSchema.nullable(),
  notices: z.array(notice),
});

/** The one contract between the window and the workstation: each method's request and response. */
export const METHODS = {
  'app.start': [none, startup],
  'job.cancel': [of({ id: z.int() }), none],

  'document.new': [of({ template: text.nullable() }), document],
  'document.open': [of({ path }), document],
  'document.edit': [of({ session: sessionSchema, dirty: z.boolean() }), none],
  'document.save': [of({ session: sessionSchema, path: path.nullable() }), documentInfo],
  'document.recover': [of({ id: runIdSchema }), document],
  'document.forget': [of({ id: runIdSchema }), none],
  'document.pack': [of({ path }), none],

  // A newer request of one of these four supersedes an older, which then answers null.
  'stimulus.preview': [plotted, previewSchema.nullable()],
  'stimulus.verdict': [
    oneStimulus.extend({ looped: z.boolean().default(false) }),
    levelCheckSchema.nullable(),
  ],
  'stimulus.tapers': [oneStimulus, taperChoicesSchema.nullable()],
  'experiment.check': [planned, runCheckReportSchema.nullable()],
  'stimulus.methods': [oneStimulus, text],
  'stimulus.adoptSound': [of({ path }), of({ path, sampleRateHz: hz })],

  'sound.play': [oneStimulus.extend({ looped: z.boolean() }), none],
  'sound.stop': [none, none],

  'list.read': [of({ source, options: listOptionsSchema }), listPreviewSchema],
  'export.list': [of({ path, stimuli: stimuliSchema }), none],
  'export.wavs': [
    of({
      design: designSchema,
      names: z.array(nameSchema),
      folder: path,
      format: wavFormatSchema,
      useRig: z.boolean(),
      overwrite: z.boolean(),
    }),
    of({ written: z.int(), existing: z.array(text), warnings: z.array(text) }),
  ],
  'export.plots': [plotted.extend({ path }), none],
  'export.png': [of({ path, bytes: bytesSchema }), none],
  'export.results': [
    of({ path, format: resultsFormatSchema, simulated: z.boolean() }),
    of({ runs: z.int() }),
  ],

  'rig.devices': [none, of({ devices: z.array(deviceSchema), problem: problemSchema.nullable() })],
  'rig.select': [of({ id: text.nullable(), silent: z.boolean() }), none],
  /** A WASAPI rig is exclusive unless `exclusive` is false. */
  'rig.create': [
    of({
      name: nameSchema,
      device: deviceIdSchema,
      sampleRateHz: sampleRateSchema,
      exclusive: z.boolean().optional(),
    }),
    none,
  ],
  'rig.import': [of({ path, raiseConfirmed: z.boolean() }), of({ needsConsent: text.nullable() })],
  'rig.export': [of({ path }), none],
  'rig.remove': [none, none],
  'rig.revise': [of({ change: rigChangeSchema, raiseConfirmed: z.boolean() }), none],
  /** Opens the rig's card without a sound. `sampleRateHz` serves for a rig that has no rate of its own. */
  'rig.inspect': [of({ sampleRateHz: sampleRateSchema }), cardInfoSchema],
  /** `ambiguous` means that several cards have the rig's name, and none is picked. */
  'rig.presence': [
    none,
    of({ state: z.enum(['present', 'missing', 'ambiguous']), cardNumber: z.int().nullable() }),
  ],
  /** Plays a brief, quiet tone on one of several cards that have the rig's name, counting from 1. */
  'rig.tryCard': [of({ cardNumber: z.int().min(1) }), none],
  'rig.pickCard': [of({ cardNumber: z.int().min(1) }), none],
  'rig.followRenamedCard': [of({ device: deviceIdSchema }), none],
  'rig.clearCalibration': [none, none],
  'rig.selfTest': [none, of({ dropouts: z.int(), durationS: z.number(), latencyMs: z.number() })],

  'calibration.tone': [calibrationSignalSchema.extend({ frequencyHz: hz }), none],
  'calibration.reading': [
    of({ ear: earSchema, levelDbFs: signalLevelSchema, readingDbSpl: z.number() }),
    none,
  ],
  'calibration.readCurves': [of({ source, options: curveOptionsSchema }), curveFileSchema],
  /** `levelDbFs` is the signal level that an absolute curve was taken at, and null for a relative one. */
  'calibration.curve': [
    of({
      ear: earSchema,
      points: curvePointsSchema.nullable(),
      levelDbFs: signalLevelSchema.nullable(),
      usePhase: z.boolean(),
      origin: text.max(300),
    }),
    none,
  ],
  'calibration.microphoneCurve': [of({ points: curvePointsSchema.nullable() }), none],
  'calibration.calibrator': [of({ levelDbSpl: z.number().min(60).max(140) }), of({ frequencyHz: hz })],
  'calibration.measure': [calibrationSignalSchema.extend({ lowHz: hz, highHz: hz }), measurementSchema],
  'calibration.accept': [of({ usePhase: z.boolean() }), none],
  /** With no reading, the microphone checks the whole response. */
  'calibration.check': [
    of({ ear: earSchema, headphonesOff: z.literal(true), readingDbSpl: z.number().nullable() }),
    checkResultSchema,
  ],

  'run.start': [
    planned.extend({
      participant: nameSchema,
      mode: z.enum(['real', 'rehearsal', 'simulated']),
      listener: simulatedListenerSchema,
    }),
    of({ id: runIdSchema }),
  ],
  'run.continue': [of({ id: runIdSchema }), none],
  'run.control': [of({ action: z.enum(['pause', 'resume', 'abort', 'leave']) }), none],
  'results.list': [
    none,
    of({ runs: z.array(runSummarySchema), problems: z.array(problemSchema), folder: text }),
  ],
  'results.detail': [of({ id: runIdSchema }), runDetailSchema],
  'results.verify': [of({ id: runIdSchema }), of({ checked: z.int(), differing: z.array(z.int()) })],
  'results.trialWav': [of({ id: runIdSchema, trial: z.int().min(1), path }), none],

  'files.browse': [
    of({ folder: path.nullable() }),
    of({
      folder: path,
      parent: path,
      separator: text,
      entries: z.array(of({ name: text, isFolder: z.boolean() })),
    }),
  ],
  'files.exists': [of({ path }), z.boolean()],
  'host.chooseFile': [fileRequestSchema, path.nullable()],
  'host.ask': [of({ message: text, detail: text, buttons: z.array(text).min(2).max(4) }), z.int()],
  /** Gives the address to open, where the host cannot open a window itself. */
  'host.openListener': [none, text.nullable()],
  'host.quit': [none, none],

  'listener.view': [none, listenerViewSchema],
  /** Interval 0 goes on from the instructions or a break. */
  'listener.press': [of({ turn: z.int(), interval: z.int().min(0).max(4) }), none],
  'listener.stop': [none, none],
} as const satisfies Record<string, readonly [z.ZodType, z.ZodType]>;

export const EVENTS = {
  bench: rigState,
  notice,
  playing: of({
    name: text,
    looped: z.boolean(),
    heldDb: z.number(),
    levelDbFs: earLevelsDbSchema,
  }).nullable(),
  job: of({ id: z.int(), label: text, fraction: z.number(), done: z.boolean() }),
  run: liveRunSchema,
  listener: listenerViewSchema,
  /** From a native menu or the desktop. `argument` is a path or a template. */
  command: of({ command: z.enum(Object.keys(COMMANDS) as Command[]), argument: text.nullable() }),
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
