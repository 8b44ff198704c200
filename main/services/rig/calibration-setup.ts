import { followsSystem, inputAliasRefusalMessage } from '../../../shared/model/rigs/devices';
import { microphoneFieldOf, type Microphone, type Rig } from '../../../shared/model/rigs/rig';
import type { Ear } from '../../../shared/model/stimuli/stimulus';
import { Refusal } from '../../../shared/util/refusal';

/** Returns the rig's sample rate. Throws a Refusal if it has none. */
export function requireRateHz(rig: Rig): number {
  if (rig.sampleRateHz !== undefined) return rig.sampleRateHz;
  throw new Refusal('The rig has no sample rate. Set it under “Card and channels” first.');
}

/** Returns the microphone that measures an ear. Throws a Refusal if it has none, or one that follows the system's choice. */
export function requireMicrophone(rig: Rig, ear: Ear): Microphone {
  const microphone = rig[microphoneFieldOf(rig, ear)];
  if (!microphone) throw new Refusal('Choose the microphone’s input first.');
  if (followsSystem(microphone.device)) throw new Refusal(inputAliasRefusalMessage(microphone.device));
  return microphone;
}

/** Returns a text that changes with each setting that a measurement depends on, and with each failed check. */
export function setupKeyOf(rig: Rig): string {
  const { name, device, exclusive, sampleRateHz, referenceHz, history } = rig;
  const channels = [rig.left.channel, rig.right.channel, rig.trigger?.channel];
  const failedAt = history.findLast((entry) => entry.isFailedCheck)?.at;
  return JSON.stringify([name, device, exclusive, sampleRateHz, referenceHz, channels, failedAt]);
}
