import { z } from 'zod';
import { channelSchema, rigShape, type Rig } from '../model/rigs/rig';
import { EARS } from '../model/stimuli/stimulus';
import { LIMITS } from '../util/limits';
import { parseOrRefuse } from '../util/validation';

/** What the Rig screen edits directly. Calibrations and the history are only ever written by the main process. */
const rigSettingsSchema = rigShape
  .omit({
    $schema: true,
    format: true,
    version: true,
    left: true,
    right: true,
    windowsVolume: true,
    history: true,
  })
  .extend({ leftChannel: channelSchema, rightChannel: channelSchema });
type RigSettings = z.infer<typeof rigSettingsSchema>;

/** Only what changes is sent, so that a window's stale copy cannot undo another's work. */
export const rigChangeSchema = z.partialRecord(rigSettingsSchema.keyof(), z.unknown());
/** Null removes an optional setting. */
export type RigChange = { [K in keyof RigSettings]?: RigSettings[K] | null };

/** Returns the rig’s settings with the change applied. Throws a Refusal if a value is not valid. */
export function changedSettings(rig: Rig, change: z.infer<typeof rigChangeSchema>): RigSettings {
  const merged = Object.entries({ ...settingsOf(rig), ...change }).filter(([, value]) => value !== null);
  return parseOrRefuse(rigSettingsSchema, Object.fromEntries(merged));
}

function settingsOf(rig: Rig): RigSettings {
  const all = { ...rig, leftChannel: rig.left.channel, rightChannel: rig.right.channel };
  return Object.fromEntries(
    Object.entries(all).filter(([key]) => key in rigSettingsSchema.shape),
  ) as RigSettings;
}

export const earSchema = z.enum(EARS);
export const signalLevelSchema = z.number().min(-120).max(0);

/** Every calibration signal needs the operator's confirmation that nobody wears the headphones. */
export const calibrationSignalSchema = z.object({
  ear: earSchema,
  levelDbFs: signalLevelSchema,
  headphonesOff: z.literal(true),
});

export const curvePointsSchema = z
  .array(z.object({ frequencyHz: z.number(), gainDb: z.number(), phaseDeg: z.number().optional() }))
  .max(LIMITS.responsePoints);

export const measurementSchema = z.object({
  ear: earSchema,
  levelDbFs: z.number(),
  /** The largest difference in gain, over octaves, from a second recording 10 dB quieter. */
  nonlinearityDb: z.number(),
  /** Null if the microphone's sensitivity is unknown. */
  fullScaleDbSpl: z.number().nullable(),
  points: z.array(
    z.object({ frequencyHz: z.number(), gainDb: z.number(), phaseDeg: z.number(), snrDb: z.number() }),
  ),
});
export type Measurement = z.infer<typeof measurementSchema>;

export const checkResultSchema = z.object({
  passed: z.boolean(),
  message: z.string(),
  /** Today's level less the stored one. Null if the recording showed none. */
  differenceDb: z.number().nullable(),
});
export type CheckResult = z.infer<typeof checkResultSchema>;

/** Returns the level of the daily check’s tone: the one that calibrated the ear, kept under the ceilings. */
export function checkLevelDbFs(rig: Rig, ear: (typeof EARS)[number]): number {
  const { calibrationDbFs = -40, fullScaleDbSpl = 0 } = rig[ear];
  const highestDbSpl = Math.min(rig.ceilingDbSpl, rig.peakCeilingDbSpl - 10) - 1;
  return Math.floor(Math.min(calibrationDbFs, highestDbSpl - fullScaleDbSpl));
}
