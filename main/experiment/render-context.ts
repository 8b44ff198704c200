import type { Rig } from '../../shared/model/rigs/rig';
import type { ParticipantValues, RunHeader } from '../../shared/model/run';
import type { Design } from '../../shared/model/session';
import { Refusal } from '../../shared/util/refusal';
import { msToFrames } from '../../shared/util/units';
import { signalFromSamples, type Signal } from '../dsp/signal';
import type { OpenSoundFile } from '../synthesis/generators/sound-file';

/** What is needed to turn a run's trials into samples: its stimuli, its rig and its sound files. */
export interface RenderContext
  extends Design, ParticipantValues, Pick<RunHeader, 'correction' | 'balanceRow'> {
  rig: Rig | null;
  openSoundFile: OpenSoundFile;
}

/** Returns one pulse, at least one frame long. */
export function triggerPulse(triggerMs: number, sampleRateHz: number, height: number = 1): Signal {
  const frames = Math.max(1, msToFrames(triggerMs, sampleRateHz));
  return signalFromSamples(new Float32Array(frames).fill(height));
}

/** Refuses a pulse that would still be on when the next begins, `periodFrames` later. */
export function requireSeparatePulses(pulse: Signal | undefined, periodFrames: number): void {
  if (pulse && pulse.frames >= periodFrames) {
    throw new Refusal('The trigger pulses would overlap. Shorten them.');
  }
}
