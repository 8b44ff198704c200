import { CALIBRATION_START_DBFS, type Rig } from '../../../shared/model/rigs/rig';
import type { Player } from '../../audio/player';
import { beep, testPulses } from '../../calibration/measuring/signals';
import { requireRateHz } from './calibration-setup';
import type { CalibrationSignals } from './calibration-signals';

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
