import type { Addon } from './addon';

/** What the addon notes at each call of PortAudio's callback. */
export interface CallbackEntry {
  /** When the call began, on the addon's clock. */
  clockS: number;
  /** PortAudio's DAC time less its present time: how soon the buffer's first frame will sound. */
  leadS: number;
  /** The buffer's place in the stream, which includes the silence between sounds. */
  streamFrame: number;
  frames: number;
  /** The buffer begins with this many frames from the foreground's ring. The rest is silence. */
  takenFrames: number;
  /** Set if PortAudio flagged an underflow or an overflow, or if one of the addon's rings had one. */
  flagged: boolean;
  /** How many frames, from the start of the buffer, had the background added to them. */
  backgroundFrames: number;
}

const FIELDS = 7;
const batch = new Float64Array(FIELDS * 256);

/** Takes the entries that are waiting in the addon, oldest first. */
export function readCallbackLog(addon: Addon): CallbackEntry[] {
  const entries: CallbackEntry[] = [];
  for (let count = addon.readCallbackLog(batch); count > 0; count = addon.readCallbackLog(batch)) {
    for (let i = 0; i < count; i++) {
      const fields = batch.subarray(FIELDS * i);
      const [clockS, leadS, streamFrame, frames, takenFrames, flag, backgroundFrames] = fields;
      const flagged = flag === 1;
      entries.push({ clockS, leadS, streamFrame, frames, takenFrames, flagged, backgroundFrames });
    }
  }
  return entries;
}
