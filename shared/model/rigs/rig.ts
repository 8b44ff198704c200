import { z } from 'zod';
import { LIMITS } from '../../util/limits';
import { listenerDisplaySchema } from './displays';
import { FORMAT_VERSION, RIG_KIND, schemaLocationSchema, withMigrations } from '../file-kinds';
import { DEFAULT_BUFFER_MS, hostApiOf, WASAPI } from './host-apis';
import { referenceThresholdsSchema } from './reference-thresholds';
import { EARS, nameSchema, sampleRateSchema, type Ear } from '../stimuli/stimulus';
import { windowsVolumeSchema } from './windows-volume';

export const DEFAULT_CEILING_DB_SPL = 90;
export const DEFAULT_PEAK_CEILING_DB_SPL = 115;
export const UNCALIBRATED_CAP_DBFS = -40;
export const CALIBRATION_START_DBFS = -50;
export const CALIBRATION_STEP_DB = 10;
/** One pascal, the level at which a microphone's sensitivity is stated. */
export const ONE_PASCAL_DB_SPL = 94;
/** The output latencies that the Rig screen offers. The longest still lets Stop act within 100 ms. */
export const BUFFER_CHOICES_MS = [4, 6, 8, 12, 25, 50] as const;
/** For runs, measurements and the command line, in which a delay after a key press does not matter. */
export const SAFEST_BUFFER_MS = 50;

export const deviceIdSchema = z.strictObject({ hostApi: z.string().min(1), name: z.string().min(1) });
export const deviceSchema = z.object({
  hostApi: z.string(),
  name: z.string(),
  outputChannels: z.int(),
  inputChannels: z.int(),
  /** PortAudio's value, which on most host APIs is a guess. */
  defaultSampleRateHz: z.number(),
  /** The rate that the system runs the card at. Null if the system does not report it. */
  systemRateHz: z.number().nullable(),
  isDefault: z.boolean(),
  /** Set for a device that stands for whichever card the system has chosen. */
  isAlias: z.boolean(),
});

export const channelSchema = z.int().min(1).max(LIMITS.channels);
export const responsePointSchema = z.strictObject({
  frequencyHz: z.number().positive(),
  gainDb: z.number().min(-300).max(300),
  phaseDeg: z.number().optional(),
});

const responseSchema = z
  .array(responsePointSchema)
  .min(2)
  .max(LIMITS.responsePoints)
  .refine((points) => points.every((p, i) => i === 0 || p.frequencyHz > points[i - 1].frequencyHz), {
    message: 'must list its frequencies in rising order, each once',
  })
  .refine((points) => new Set(points.map((point) => point.phaseDeg === undefined)).size <= 1, {
    message: 'must give phaseDeg at every point or at none',
  });

const earSchema = z.strictObject({
  channel: channelSchema,
  /** The level of a sine of amplitude 1 at `referenceHz`. Absent until the ear is calibrated. */
  fullScaleDbSpl: z.number().min(20).max(180).optional(),
  response: responseSchema.optional(),
  /** The level of the signal that calibrated this ear; the daily check repeats it. */
  calibrationDbFs: z.number().max(0).optional(),
  calibratedAt: z.iso.datetime().optional(),
  /** Set until a daily check passes or the ear is calibrated again. Until then the rig counts as uncalibrated. */
  doubt: z
    .strictObject({
      kind: z.enum(['failed', 'unchecked']),
      at: z.iso.datetime(),
      reason: z.string().max(2000),
      /** How much louder than its calibration the check found the ear. The ceilings allow for that. */
      louderDb: z.number().positive().optional(),
      /** Set if the cause is a new calibration of the other ear. It is the full-scale level that ear had before. */
      otherEarWasDbSpl: z.number().optional(),
    })
    .optional(),
});

export const microphoneSchema = z.strictObject({
  device: deviceIdSchema,
  channel: channelSchema,
  /** The level at the microphone, at 1 kHz, that gives a sine of amplitude 1 at the input. */
  fullScaleDbSpl: z.number().min(20).max(220).optional(),
  /** When `fullScaleDbSpl` was given. Absent in a rig from before version 3. */
  calibratedAt: z.iso.datetime().optional(),
  /** The input's volume in Windows, for which `fullScaleDbSpl` holds. */
  windowsVolume: windowsVolumeSchema.optional(),
  /** The level of the calibrator that was last recorded. */
  calibratorDbSpl: z.number().min(60).max(140).optional(),
  response: responseSchema.optional(),
});

/** The fields of a rig that hold something measured. */
export const CALIBRATED_PARTS = ['left', 'right', 'microphone', 'rightMicrophone'] as const;

export const earlierFileSchema = z
  .string()
  .regex(/^[0-9a-f]{32}\.json$/, 'is not the name of an earlier calibration');
const historyEntrySchema = z.strictObject({
  at: z.iso.datetime(),
  event: z.string().max(2000),
  /** A reading or a measurement from before such an entry is void. */
  isFailedCheck: z.literal(true).optional(),
  /** Set if the event replaced or removed something measured. A response is large, so it is kept in a file of its own. */
  earlier: z
    .strictObject({
      /** The rig as it was, in the folder "earlier" beside the rigs. */
      file: earlierFileSchema,
      parts: z.array(z.enum(CALIBRATED_PARTS)),
      fullScaleDbSpl: z.partialRecord(z.enum(CALIBRATED_PARTS), z.number()),
    })
    .optional(),
});

export const rigShape = z.strictObject({
  $schema: schemaLocationSchema,
  format: z.literal('sweepbench-rig'),
  version: z.literal(FORMAT_VERSION),
  name: nameSchema,
  device: deviceIdSchema,
  /** Exclusive WASAPI, which bypasses the Windows mixer. Without the field the rig is in shared mode. */
  exclusive: z.boolean().optional(),
  /** The card's resolution, on a host API that does not tell it. Without the field it is sent 16 bits. */
  cardBits: z.literal([16, 24]).optional(),
  /** The volume that the calibration holds for. Absent on other systems, and in a rig from version 1. */
  windowsVolume: windowsVolumeSchema.optional(),
  sampleRateHz: sampleRateSchema.optional(),
  bufferMs: z.number().min(1).max(SAFEST_BUFFER_MS).default(DEFAULT_BUFFER_MS),
  ceilingDbSpl: z.number().min(0).max(140).default(DEFAULT_CEILING_DB_SPL),
  peakCeilingDbSpl: z.number().min(0).max(165).default(DEFAULT_PEAK_CEILING_DB_SPL),
  referenceHz: z.number().positive().default(1000),
  maxBoostDb: z.number().min(0).max(60).default(20),
  left: earSchema,
  right: earSchema,
  trigger: z
    .strictObject({
      channel: channelSchema,
      amplitude: z.number().positive().max(1).default(0.5),
      /** Set once the user has confirmed that no pulse reaches the headphones. */
      headphonesSilent: z.boolean().optional(),
    })
    .optional(),
  microphone: microphoneSchema.optional(),
  /** The right ear's own microphone, as in a head simulator. `microphone` is then the left ear's. */
  rightMicrophone: microphoneSchema.optional(),
  /** Without the table, levels in dB HL are refused. */
  referenceThresholds: referenceThresholdsSchema.optional(),
  /** Where the listener's window opens. Without the field it fills the first display that is not the experimenter's. */
  listenerDisplay: listenerDisplaySchema.optional(),
  notes: z.string().max(20_000).default(''),
  remindAfterDays: z.int().min(1).max(3650).default(90),
  history: z.array(historyEntrySchema).default([]),
});

const consistentRig = rigShape.superRefine((rig, context) => {
  const refuse = (path: string[], message: string): void =>
    context.addIssue({ code: 'custom', path, message });
  const { hostApi } = rig.device;
  if (rig.exclusive && hostApi !== WASAPI) {
    refuse(['exclusive'], `needs a card under ${WASAPI}, and this one is under ${hostApi}`);
  }
  if (rig.cardBits !== undefined && hostApiOf(rig.device).format !== 'unreported') {
    refuse(['cardBits'], `has no effect under ${hostApi}, where Sweepbench knows the format. Remove it`);
  }
  if (rig.windowsVolume && !hostApiOf(rig.device).hasWindowsVolume) {
    refuse(['windowsVolume'], `has no effect under ${hostApi}. Remove it`);
  }
  if (rig.left.channel === rig.right.channel) refuse(['right', 'channel'], 'must differ from the left ear’s');
  for (const ear of EARS) {
    const { channel, response } = rig[ear];
    if (rig.trigger?.channel === channel) {
      refuse(['trigger', 'channel'], `is the ${ear} ear’s; a trigger needs a channel of its own`);
    }
    if (!response?.length) continue;
    const [lowHz, highHz] = rangeHz(response);
    if (rig.referenceHz < lowHz || rig.referenceHz > highHz) {
      refuse(
        [ear, 'response'],
        `covers ${lowHz}–${highHz} Hz, and must include referenceHz (${rig.referenceHz})`,
      );
    }
  }
});

export const rigSchema = withMigrations(RIG_KIND, consistentRig);

export type DeviceId = z.infer<typeof deviceIdSchema>;
export type Device = z.infer<typeof deviceSchema>;
export type ResponsePoint = z.infer<typeof responsePointSchema>;
export type Microphone = z.infer<typeof microphoneSchema>;
export type RigEar = z.infer<typeof earSchema>;
export type Rig = z.infer<typeof rigShape>;
export type CalibratedPart = (typeof CALIBRATED_PARTS)[number];
export type MicrophoneField = Exclude<CalibratedPart, Ear>;
export const MICROPHONE_FIELDS: readonly MicrophoneField[] = ['microphone', 'rightMicrophone'];

/** Returns the lowest and the highest frequency of a response, whose points must be in rising order. */
export function rangeHz(points: readonly ResponsePoint[]): [number, number] {
  return [points[0].frequencyHz, points[points.length - 1].frequencyHz];
}

/** Returns why the calibration is not trusted, or undefined if it is. A failed check comes before a missing one. */
export function doubtAbout(rig: Rig | null): RigEar['doubt'] {
  const doubts = EARS.flatMap((ear) => rig?.[ear].doubt ?? []);
  return doubts.find(({ kind }) => kind === 'failed') ?? doubts.at(0);
}

/** True if both ears are calibrated, and neither is in doubt. */
export function isCalibrated(rig: Rig | null): boolean {
  return rig !== null && EARS.every((ear) => rig[ear].fullScaleDbSpl !== undefined) && !doubtAbout(rig);
}

/** Returns what to do about a rig that is not calibrated: `usualRemedy`, unless its calibration is only in doubt. */
export function calibrationRemedy(rig: Rig | null, usualRemedy: string): string {
  const doubt = doubtAbout(rig);
  if (!doubt) return usualRemedy;
  return `${doubt.reason} It counts as uncalibrated until it passes the daily check, or is calibrated again.`;
}

/** Returns the field of the microphone that measures this ear. */
export function microphoneFieldOf(rig: Rig, ear: Ear): MicrophoneField {
  return ear === 'right' && rig.rightMicrophone ? 'rightMicrophone' : 'microphone';
}

/** True if at least one ear is calibrated. */
export function isAnyEarCalibrated(rig: Rig): boolean {
  return EARS.some((ear) => rig[ear].fullScaleDbSpl !== undefined);
}

/** True if at least one ear has a frequency response, for which sounds are corrected. */
export function hasResponse(rig: Rig | null): boolean {
  return EARS.some((ear) => rig?.[ear].response !== undefined);
}

/** Returns what the ear’s stored response corrects. */
export function correctionOf({ response }: RigEar): 'none' | 'gain' | 'gain and phase' {
  if (!response) return 'none';
  return response[0].phaseDeg === undefined ? 'gain' : 'gain and phase';
}

/** Returns the whole days since the older of the two ears’ calibrations, or null if neither has a date. */
export function calibrationAgeDays(rig: Rig, now: Date): number | null {
  const times = EARS.flatMap((ear) => rig[ear].calibratedAt ?? []).map((at) => Date.parse(at));
  return times.length ? Math.floor((now.getTime() - Math.min(...times)) / 86_400_000) : null;
}
