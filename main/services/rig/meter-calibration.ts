import type { Request } from '../../../shared/api/contract';
import type { Rig } from '../../../shared/model/rig';
import type { Ear } from '../../../shared/model/stimulus';
import type { WindowsVolume } from '../../../shared/model/windows-volume';
import { Refusal } from '../../../shared/util/refusal';
import { calibrateEar } from '../../calibration/rig-changes';
import { toneSound } from '../../calibration/signals';
import { requireRateHz, setupKeyOf } from './calibration-setup';
import type { CalibrationSignals } from './calibration-signals';
import { volumeToStore } from './calibration-volume';
import type { Rigs } from './rigs';

function toneKeyOf(rig: Rig, ear: Ear, levelDbFs: number, frequencyHz: number): string {
  return `${setupKeyOf(rig)} ${ear} ${levelDbFs} ${frequencyHz}`;
}

/** Calibrates the chosen rig with a tone and a sound level meter. */
export class MeterCalibration {
  private lastTone: { key: string; volume: WindowsVolume | null } | undefined;

  constructor(
    private readonly rigs: Rigs,
    private readonly signals: CalibrationSignals,
  ) {}

  /** Plays a tone in one ear until it is stopped. Throws a Refusal if its level is too large a step. */
  async playTone({ ear, levelDbFs, frequencyHz }: Request<'calibration.tone'>): Promise<void> {
    const rig = this.rigs.require();
    // If this tone is refused, the last one must not go on while the screen shows another level.
    this.signals.stop();
    const noteLevelReached = this.signals.requireSmallStep(rig, ear, levelDbFs);
    const onProgress = (): void => {
      noteLevelReached();
      this.lastTone = {
        key: toneKeyOf(rig, ear, levelDbFs, frequencyHz),
        volume: this.signals.windowsVolume,
      };
    };
    const sound = toneSound(requireRateHz(rig), frequencyHz, levelDbFs, ear);
    await this.signals.play(`${frequencyHz} Hz calibration tone`, rig, sound, { onProgress });
  }

  /** Stores the meter's reading. Throws a Refusal unless it is for the tone that sounded last. */
  storeReading({ ear, levelDbFs, readingDbSpl }: Request<'calibration.reading'>): Promise<void> {
    const current = this.rigs.require();
    if (this.lastTone?.key !== toneKeyOf(current, ear, levelDbFs, current.referenceHz)) {
      throw new Refusal(
        `Play the tone in the ${ear} ear at ${levelDbFs} dBFS first: a reading is valid only for the tone that was played.`,
      );
    }
    const level = { fullScaleDbSpl: readingDbSpl - levelDbFs, calibrationDbFs: levelDbFs };
    const method = `meter read ${readingDbSpl} dB SPL at ${levelDbFs} dBFS`;
    const windowsVolume = volumeToStore(current, this.lastTone.volume);
    return this.rigs.change((rig) => calibrateEar(rig, ear, { method, level, windowsVolume }, new Date()));
  }
}
