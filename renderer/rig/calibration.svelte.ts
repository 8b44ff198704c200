import { CALIBRATION_START_DBFS, type ResponsePoint } from '../../shared/model/rig';
import type { Ear } from '../../shared/model/stimulus';
import { call } from '../api';
import { app, attempt } from '../state/app.svelte';
import { audition } from '../state/audition.svelte';

/** What the calibration methods share while the step is open. */
export class Calibration {
  headphonesOff: boolean = $state(false);
  ear: Ear = $state('left');
  levelDbFs: number = $state(CALIBRATION_START_DBFS);
  /** A curve that is shown, and not yet kept. */
  candidate: (ResponsePoint & { snrDb?: number })[] | null = $state.raw(null);
  private toneHz: number | null = null;

  get signal(): { ear: Ear; levelDbFs: number; headphonesOff: true } {
    // The workstation refuses anything but true.
    return { ear: this.ear, levelDbFs: this.levelDbFs, headphonesOff: this.headphonesOff as true };
  }

  async playTone(frequencyHz: number): Promise<void> {
    this.toneHz = frequencyHz;
    await attempt(() => call('calibration.tone', { ...this.signal, frequencyHz }));
  }

  /** A tone that is sounding follows, so that a reading always belongs to the level on the screen. */
  raise(byDb: number): void {
    this.levelDbFs = Math.max(-100, Math.min(0, this.levelDbFs + byDb));
    if (app.playing?.looped && this.toneHz !== null) void this.playTone(this.toneHz);
  }

  /** Each ear starts quiet. */
  turnTo(ear: Ear): void {
    this.stopAllSound();
    [this.ear, this.levelDbFs] = [ear, CALIBRATION_START_DBFS];
  }

  stopAllSound(): void {
    this.toneHz = null;
    if (app.playing) audition.stop();
  }
}
