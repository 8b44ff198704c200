import { CALIBRATION_START_DBFS, type ResponsePoint } from '../../shared/model/rig';
import type { Ear } from '../../shared/model/stimulus';
import { call } from '../api';
import { app, attempt } from '../state/app.svelte';
import { audition } from '../state/audition.svelte';

/** The state that the calibration methods share while the Calibrate step is open. */
export class Calibration {
  headphonesOff: boolean = $state(false);
  ear: Ear = $state('left');
  levelDbFs: number = $state(CALIBRATION_START_DBFS);
  /** A curve that is plotted but not yet stored in the rig. */
  candidate: (ResponsePoint & { snrDb?: number })[] | null = $state.raw(null);
  private toneHz: number | null = null;

  /** The fields that every request for a calibration signal needs. */
  get signal(): { ear: Ear; levelDbFs: number; headphonesOff: true } {
    // The workstation refuses anything but true.
    return { ear: this.ear, levelDbFs: this.levelDbFs, headphonesOff: this.headphonesOff as true };
  }

  /** Plays a tone in the chosen ear at the chosen level. A refusal is shown as a notice, and not thrown. */
  async playTone(frequencyHz: number): Promise<void> {
    this.toneHz = frequencyHz;
    await attempt(() => call('calibration.tone', { ...this.signal, frequencyHz }));
  }

  /**
   * Changes the signal level, within -100 to 0 dBFS. A tone that is playing restarts at the new level, so
   * that a meter reading always belongs to the level on the screen.
   */
  changeLevel(byDb: number): void {
    this.levelDbFs = Math.max(-100, Math.min(0, this.levelDbFs + byDb));
    if (app.playing?.looped && this.toneHz !== null) void this.playTone(this.toneHz);
  }

  /** Stops the sound and changes to an ear. The level goes back to the quiet starting level. */
  selectEar(ear: Ear): void {
    this.stopAllSound();
    this.ear = ear;
    this.levelDbFs = CALIBRATION_START_DBFS;
  }

  stopAllSound(): void {
    this.toneHz = null;
    if (app.playing) audition.stop();
  }
}
