import type { Response } from '../../../shared/api/contract';
import { CALIBRATION_START_DBFS, type Rig } from '../../../shared/model/rig';
import { Refusal } from '../../../shared/util/refusal';
import type { Player } from '../../audio/player';
import { CheckedSound } from '../../calibration/checked-sound';
import { beep, silence, testPulses } from '../../calibration/signals';
import type { Transport } from '../playback/transport';
import { requireRateHz } from './calibration-setup';
import type { CalibrationSignals } from './calibration-signals';

const SELF_TEST_MS = 5000;

/** Streams silence as a sound is streamed, and counts the dropouts. Throws a Refusal if it is stopped. */
export async function testBuffer(
  rig: Rig,
  transport: Transport,
  player: Player,
): Promise<Response<'rig.selfTest'>> {
  const sound = silence(requireRateHz(rig), SELF_TEST_MS);
  const check = (): Promise<CheckedSound> => CheckedSound.check(sound, { rig, purpose: 'listening' });
  const outcome = await transport.play('Buffer self-test', check, {});
  if (!outcome || outcome.stopped) throw new Refusal('The self-test was stopped.');
  return {
    dropouts: outcome.underflowFrames.length,
    durationS: SELF_TEST_MS / 1000,
    latencyMs: player.cardInfo?.latencyMs ?? 0,
  };
}

/** Plays a short tone, at the level that a calibration starts from, on one of several cards with the rig's name. */
export async function identifyCard(
  rig: Rig,
  cardNumber: number,
  signals: CalibrationSignals,
  player: Player,
): Promise<void> {
  const sound = beep(rig.sampleRateHz ?? 48_000, rig.referenceHz, CALIBRATION_START_DBFS);
  try {
    await signals.play(`Tone on card ${cardNumber}`, rig, sound, { cardNumber });
  } finally {
    // An open card would count as the rig's own.
    await player.close();
  }
}

/** Sends a few pulses to the trigger channel and silence to the ears, so that the user can tell whether they leak. */
export async function sendTestPulses(rig: Rig, signals: CalibrationSignals): Promise<void> {
  await signals.play('Test pulses', rig, testPulses(requireRateHz(rig)), {});
}
