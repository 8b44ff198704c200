import type { Request } from '../../../shared/api/contract';
import type { Rig } from '../../../shared/model/rigs/rig';
import { needsConfirmation } from '../../../shared/util/refusal';
import { formatNumber } from '../../../shared/util/units';
import { calibrateEar, clearCalibration } from '../../calibration/rig/rig-changes';
import { judgingEarOf } from '../../calibration/check/safety';
import { responseGainDb, toneSound } from '../../calibration/measuring/signals';
import { requireRateHz } from './calibration-setup';
import type { CalibrationSignals } from './calibration-signals';
import { volumeToStore } from './calibration-volume';
import type { PlayedTones } from './played-tones';
import type { Rigs } from './rigs';

/** An unweighted meter reads about this much in a quiet room, with no tone at all. */
const ROOM_NOISE_DB_SPL = 50;

/** Calibrates the chosen rig with a tone and a sound level meter. */
export class MeterCalibration {
  constructor(
    private readonly rigs: Rigs,
    private readonly signals: CalibrationSignals,
    private readonly tones: PlayedTones,
  ) {}

  /**
   * Plays a tone in one ear until it is stopped. Throws a Refusal if its level is too large a step. If the stored
   * calibration puts it over the ceiling, it asks whether to clear that calibration.
   */
  async playTone(request: Request<'calibration.tone'>): Promise<void> {
    const { ear, levelDbFs, frequencyHz } = request;
    // If this tone is refused, the last one must not go on while the screen shows another level.
    this.signals.stop();
    this.tones.forgetLast();
    const noteLevelReached = this.signals.requireSmallStep(this.rigs.require(), ear, levelDbFs);
    const rig = await this.rigThatAllows(request);
    const noteSounding = this.tones.begin(rig, request);
    const onProgress = (): void => {
      noteLevelReached();
      noteSounding(this.signals.windowsVolume);
    };
    const sound = toneSound(requireRateHz(rig), frequencyHz, levelDbFs, ear);
    await this.signals.play(`${frequencyHz} Hz calibration tone`, rig, sound, { onProgress });
  }

  /** Stores the meter's reading. Throws a Refusal unless it is for the tone that sounded last. */
  async storeReading({
    ear,
    levelDbFs,
    readingDbSpl,
    confirmed,
  }: Request<'calibration.reading'>): Promise<void> {
    const level = { fullScaleDbSpl: readingDbSpl - levelDbFs, calibrationDbFs: levelDbFs };
    const method = `meter read ${readingDbSpl} dB SPL at ${levelDbFs} dBFS`;
    const doubts =
      readingDbSpl < ROOM_NOISE_DB_SPL
        ? [`A reading of ${readingDbSpl} dB SPL is as low as the noise of a room.`]
        : [];
    const calibrate = (rig: Rig): Rig => {
      const seenVolume = this.tones.requireLast(rig, { ear, levelDbFs, frequencyHz: rig.referenceHz });
      return calibrateEar(
        rig,
        ear,
        { method, level, windowsVolume: volumeToStore(rig, seenVolume) },
        new Date(),
      );
    };
    await this.rigs.change(calibrate, { confirmed, doubts });
    this.signals.stop();
    this.tones.forgetLast();
  }

  /** After a reading that was much too high, the ceiling would refuse the tone that is needed to correct it. */
  private async rigThatAllows({
    ear,
    levelDbFs,
    frequencyHz,
    confirmed,
  }: Request<'calibration.tone'>): Promise<Rig> {
    const rig = this.rigs.require();
    const judgingEar = judgingEarOf(rig, ear);
    const { fullScaleDbSpl = -Infinity } = rig[judgingEar];
    const levelDbSpl = fullScaleDbSpl + levelDbFs + responseGainDb(rig, ear, [frequencyHz]);
    if (levelDbSpl <= rig.ceilingDbSpl) return rig;
    if (!confirmed) {
      const reasons = [
        `By the ${judgingEar} ear’s calibration this tone is ${formatNumber(levelDbSpl)} dB SPL, over the ceiling of ${rig.ceilingDbSpl} dB SPL.`,
        'If that calibration is right, cancel and lower the signal level.',
        'If it is wrong, clear it to read the meter again. The history keeps it.',
      ];
      throw needsConfirmation(`Is the ${judgingEar} ear’s calibration wrong?`, reasons, 'Clear it and play');
    }
    await this.rigs.change((old) => clearCalibration(old, [judgingEar], new Date()), { confirmed });
    return this.rigs.require();
  }
}
