import { z } from 'zod';
import { cardInfoSchema } from '../model/rigs/card-info';
import { deviceIdSchema, deviceSchema, earlierFileSchema } from '../model/rigs/rig';
import { nameSchema, sampleRateSchema } from '../model/stimuli/stimulus';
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
import { confirmed, hz, none, path, source, text } from './common';
import { curveFileSchema, curveOptionsSchema } from './curve-file';

/** The ear whose microphone is meant, if each ear has its own. */
const microphoneEar = earSchema.default('left');

/** The methods that choose, change and calibrate a rig, each with its request and response. */
export const RIG_METHODS = {
  'rig.devices': [none, z.object({ devices: z.array(deviceSchema), problem: problemSchema.nullable() })],
  'rig.select': [z.object({ id: text.nullable(), silent: z.boolean() }), none],
  /** A WASAPI rig is exclusive unless `exclusive` is false. */
  'rig.create': [
    z.object({
      name: nameSchema,
      device: deviceIdSchema,
      sampleRateHz: sampleRateSchema,
      exclusive: z.boolean().optional(),
    }),
    none,
  ],
  'rig.import': [
    z.object({ path, raiseConfirmed: z.boolean() }),
    z.object({ needsConsent: text.nullable() }),
  ],
  'rig.export': [z.object({ path }), none],
  'rig.remove': [none, none],
  'rig.revise': [z.object({ change: rigChangeSchema, raiseConfirmed: z.boolean(), confirmed }), none],
  /** Goes back to the calibration that an entry of the history has replaced. */
  'rig.restore': [z.object({ at: text, file: earlierFileSchema, confirmed }), none],
  /** Opens the rig's card without a sound. `sampleRateHz` is used for a rig that has no rate of its own. */
  'rig.inspect': [z.object({ sampleRateHz: sampleRateSchema }), cardInfoSchema],
  /** `ambiguous` means that several cards have the rig's name, and none is picked. */
  'rig.presence': [
    none,
    z.object({ state: z.enum(['present', 'missing', 'ambiguous']), cardNumber: z.int().nullable() }),
  ],
  /** Plays a brief, quiet tone on one of several cards that have the rig's name, counting from 1. */
  'rig.tryCard': [z.object({ cardNumber: z.int().min(1) }), none],
  'rig.pickCard': [z.object({ cardNumber: z.int().min(1) }), none],
  'rig.followRenamedCard': [z.object({ device: deviceIdSchema }), none],
  'rig.clearCalibration': [none, none],
  'rig.selfTest': [none, z.object({ dropouts: z.int(), durationS: z.number(), latencyMs: z.number() })],
  /** `safeMs` is the shortest buffer that had no dropout, or null if each had one. */
  'rig.findBuffer': [
    none,
    z.object({
      tried: z.array(z.object({ bufferMs: z.number(), dropouts: z.int(), durationS: z.number() })),
      safeMs: z.number().nullable(),
    }),
  ],
  'rig.testTrigger': [z.object({ headphonesOff: z.literal(true) }), none],

  'calibration.tone': [calibrationSignalSchema.extend({ frequencyHz: hz, confirmed }), none],
  'calibration.reading': [
    z.object({ ear: earSchema, levelDbFs: signalLevelSchema, readingDbSpl: z.number(), confirmed }),
    none,
  ],
  'calibration.readCurves': [z.object({ source, options: curveOptionsSchema }), curveFileSchema],
  /** `levelDbFs` is the signal level that an absolute curve was taken at, and null for a relative one. */
  'calibration.curve': [
    z.object({
      ear: earSchema,
      points: curvePointsSchema.nullable(),
      levelDbFs: signalLevelSchema.nullable(),
      usePhase: z.boolean(),
      origin: text.max(300),
      /** Set for readings of the tones that Sweepbench has just played. */
      isTyped: z.boolean().optional(),
      /** The ear that the file names for this curve. */
      curveEar: earSchema.optional(),
      confirmed,
    }),
    none,
  ],
  'calibration.microphoneCurve': [
    z.object({ ear: microphoneEar, points: curvePointsSchema.nullable(), confirmed }),
    none,
  ],
  'calibration.calibrator': [
    z.object({ ear: microphoneEar, levelDbSpl: z.number().min(60).max(140), confirmed }),
    z.object({ frequencyHz: hz }),
  ],
  'calibration.measure': [
    calibrationSignalSchema.extend({ lowHz: hz, highHz: hz, confirmed }),
    measurementSchema,
  ],
  'calibration.accept': [z.object({ usePhase: z.boolean(), confirmed }), none],
  /** With no reading, the microphone checks the whole response. */
  'calibration.check': [
    z.object({
      ear: earSchema,
      headphonesOff: z.literal(true),
      readingDbSpl: z.number().nullable(),
      confirmed,
    }),
    checkResultSchema,
  ],
} as const;
