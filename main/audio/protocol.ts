import { z } from 'zod';
import { cardInfoSchema } from '../../shared/model/rigs/card-info';
import { channelSchema, deviceIdSchema, deviceSchema, rigShape } from '../../shared/model/rigs/rig';
import { sampleRateSchema } from '../../shared/model/stimuli/stimulus';
import { windowsVolumeSchema } from '../../shared/model/rigs/windows-volume';
import { problemSchema } from '../../shared/util/refusal';

const floats = z.custom<Float32Array>((value) => value instanceof Float32Array);

export const streamConfigSchema = z.object({
  device: deviceIdSchema,
  /** Which of several cards with that name, counting from 1. */
  cardNumber: z.int().min(1).optional(),
  exclusive: z.boolean(),
  cardBits: rigShape.shape.cardBits,
  /** The volume that the rig was calibrated at. At any other, nothing sounds. */
  windowsVolume: windowsVolumeSchema.nullable(),
  /** Allows a device that follows the system's choice of card. */
  mayFollowSystem: z.boolean(),
  /** Allows the system to convert the sample rate. */
  mayResample: z.boolean(),
  sampleRateHz: sampleRateSchema,
  bufferMs: z.number().positive(),
  left: channelSchema,
  right: channelSchema,
  trigger: channelSchema.nullable(),
  input: z.object({ device: deviceIdSchema, channel: channelSchema }).nullable(),
});
export type StreamConfig = z.infer<typeof streamConfigSchema>;

const samplesSchema = z.object({ stereo: floats, trigger: floats.nullable() });
export type Samples = z.infer<typeof samplesSchema>;

export const commandSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('list') }),
  /** Opens the card without starting it, to learn its format and its volume. */
  z.object({ type: z.literal('inspect'), config: streamConfigSchema }),
  z.object({ type: z.literal('open'), config: streamConfigSchema }),
  samplesSchema.extend({ type: z.literal('block'), id: z.int(), last: z.boolean() }),
  /** Stores a whole sound, in place of the one stored before. It does not sound until `play-preloaded`. */
  z.object({ type: z.literal('preload'), blocks: z.array(samplesSchema).min(1) }),
  z.object({ type: z.literal('play-preloaded'), id: z.int() }),
  z.object({ type: z.literal('stop'), id: z.int() }),
  z.object({ type: z.literal('background-block'), id: z.int(), stereo: floats }),
  z.object({ type: z.literal('background-stop') }),
]);
export type Command = z.infer<typeof commandSchema>;
export type BlockCommand = Extract<Command, { type: 'block' }>;
export type BackgroundBlockCommand = Extract<Command, { type: 'background-block' }>;

/** `Progress` in playback.ts explains these. */
const progress = {
  id: z.int(),
  frames: z.int(),
  underflowFrames: z.array(z.int()),
  startMs: z.number().nullable(),
};

const backgroundProgressSchema = z.object({
  id: z.int(),
  /** How much of the background has left the card. */
  frames: z.int(),
  /** How many dropouts it has had so far. */
  dropouts: z.int(),
});
export type BackgroundProgress = z.infer<typeof backgroundProgressSchema>;

export const reportSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('devices'), devices: z.array(deviceSchema) }),
  z.object({ type: z.literal('opening') }),
  z.object({ type: z.literal('opened'), device: deviceSchema, info: cardInfoSchema }),
  z.object({ type: z.literal('volume'), volume: windowsVolumeSchema.nullable() }),
  z.object({ type: z.literal('failed'), problem: problemSchema }),
  z.object({ type: z.literal('alive') }),
  z.object({ type: z.literal('progress'), ...progress }),
  z.object({
    type: z.literal('ended'),
    ...progress,
    stopped: z.boolean(),
    /** Why the audio process stopped the sound of its own accord. */
    refusal: z.string().nullable(),
    recording: floats.nullable(),
  }),
  backgroundProgressSchema.extend({ type: z.literal('background-progress') }),
  backgroundProgressSchema.extend({ type: z.literal('background-ended'), refusal: z.string().nullable() }),
]);
export type Report = z.infer<typeof reportSchema>;
