import { z } from 'zod';
import { problemSchema } from '../../shared/refusal';
import { channelSchema, deviceIdSchema, deviceSchema } from '../../shared/rig';
import { sampleRateSchema } from '../../shared/stimulus';

const floats = z.custom<Float32Array>((value) => value instanceof Float32Array);

export const streamConfigSchema = z.object({
  device: deviceIdSchema,
  sampleRateHz: sampleRateSchema,
  bufferMs: z.number().positive(),
  left: channelSchema,
  right: channelSchema,
  trigger: channelSchema.nullable(),
  input: z.object({ device: deviceIdSchema, channel: channelSchema }).nullable(),
});
export type StreamConfig = z.infer<typeof streamConfigSchema>;

export const commandSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('list') }),
  z.object({ type: z.literal('open'), config: streamConfigSchema }),
  z.object({
    type: z.literal('block'),
    id: z.int(),
    stereo: floats,
    trigger: floats.nullable(),
    last: z.boolean(),
  }),
  z.object({ type: z.literal('stop'), id: z.int() }),
]);
export type Command = z.infer<typeof commandSchema>;
export type BlockCommand = Extract<Command, { type: 'block' }>;

export const reportSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('devices'), devices: z.array(deviceSchema) }),
  z.object({ type: z.literal('opening') }),
  z.object({ type: z.literal('opened'), latencyMs: z.number(), device: deviceSchema }),
  z.object({ type: z.literal('failed'), problem: problemSchema }),
  z.object({ type: z.literal('alive') }),
  /** `frames` of the sound have left the card; `underflowFrames` are the dropouts so far. */
  z.object({ type: z.literal('progress'), id: z.int(), frames: z.int(), underflowFrames: z.array(z.int()) }),
  z.object({
    type: z.literal('ended'),
    id: z.int(),
    stopped: z.boolean(),
    frames: z.int(),
    underflowFrames: z.array(z.int()),
    recording: floats.nullable(),
  }),
]);
export type Report = z.infer<typeof reportSchema>;
