import type { Measurement } from '../../shared/api/calibration';
import { CALIBRATION_START_DBFS, type ResponsePoint, type Rig } from '../../shared/model/rigs/rig';
import type { ByEar, Ear } from '../../shared/model/stimuli/stimulus';
import { cached } from '../../shared/util/lazy';
import { app, attempt } from '../state/app.svelte';
import { audition } from '../state/audition.svelte';
import { callAsking } from '../state/prompts';

export const METHODS = ['Meter reading', 'Typed table', 'Response file', 'Microphone'] as const;

interface TypedTable {
  text: string;
  /** The signal level when its first reading was typed. */
  levelDbFs: number | null;
}

/** Keyed by the rig's id. */
const calibrations = new Map<string, Calibration>();

/** What the user has set and typed to calibrate one rig. It outlasts a change of ear, method or screen. */
export class Calibration {
  headphonesOff: boolean = $state(false);
  method: (typeof METHODS)[number] = $state('Meter reading');
  ear: Ear = $state('left');
  levelDbFs: number = $state(CALIBRATION_START_DBFS);
  /** A curve that is plotted but not yet stored in the rig. */
  candidate: (ResponsePoint & { snrDb?: number })[] | null = $state.raw(null);
  tables: ByEar<TypedTable> = $state({
    left: { text: '', levelDbFs: null },
    right: { text: '', levelDbFs: null },
  });
  /** The last measurement by microphone, until it is kept. The key stands for all that it was made with. */
  measured: { measurement: Measurement; setupKey: string } | null = $state.raw(null);
  /** The typed table for dB HL, until it is kept. */
  thresholdsText: string = $state('');
  tableToneHz: number = $state(1000);
  /** Undefined until the user types one. */
  calibratorDbSpl: number | undefined = $state();
  lowHz: number = $state(100);
  highHz: number = $state(16_000);
  usePhase: boolean = $state(true);
  private toneHz: number | null = null;

  /** Returns the state of the rig that is in use. */
  static of({ sampleRateHz = 48_000 }: Rig): Calibration {
    return cached(calibrations, String(app.rigState.rigId), () => {
      const calibration = new Calibration();
      calibration.highHz = Math.min(calibration.highHz, Math.floor(0.44 * sampleRateHz));
      return calibration;
    });
  }

  /** True if any rig has a typed table or a measurement that was not kept. */
  static get hasUnkeptWork(): boolean {
    return [...calibrations.values()].some(
      ({ tables, thresholdsText, measured }) =>
        measured !== null ||
        [tables.left.text, tables.right.text, thresholdsText].some((text) => text.trim()),
    );
  }

  /** The fields that every request for a calibration signal needs. */
  get signal(): { ear: Ear; levelDbFs: number; headphonesOff: true } {
    // The workstation refuses anything but true.
    return { ear: this.ear, levelDbFs: this.levelDbFs, headphonesOff: this.headphonesOff as true };
  }

  /** Plays a tone in the chosen ear at the chosen level. A refusal is shown as a notice, and not thrown. */
  async playTone(frequencyHz: number): Promise<void> {
    this.toneHz = frequencyHz;
    await attempt(() => callAsking('calibration.tone', { ...this.signal, frequencyHz }));
  }

  /**
   * Changes the signal level, within -100 to 0 dBFS. A tone that is playing restarts at the new level, so
   * that a meter reading always belongs to the level on the screen.
   */
  changeLevel(byDb: number): void {
    this.measured = null;
    this.levelDbFs = Math.max(-100, Math.min(0, this.levelDbFs + byDb));
    if (app.playing?.looped && this.toneHz !== null) void this.playTone(this.toneHz);
    else this.stopAllSound();
  }

  /** Stops the sound and changes to an ear. The level goes back to the quiet starting level. */
  selectEar(ear: Ear): void {
    if (ear === this.ear) return;
    this.stopAllSound();
    this.ear = ear;
    this.levelDbFs = CALIBRATION_START_DBFS;
  }

  selectMethod(method: (typeof METHODS)[number]): void {
    if (method !== this.method) this.stopAllSound();
    this.method = method;
  }

  /** A half-typed frequency must not be played, so the tone of the old one only stops. */
  setTableTone(frequencyHz: number): void {
    this.tableToneHz = frequencyHz;
    this.stopAllSound();
  }

  /** For leaving the step. Somebody may put the headphones on before it is opened again. */
  leave(): void {
    this.stopAllSound();
    this.headphonesOff = false;
    this.levelDbFs = CALIBRATION_START_DBFS;
  }

  /** Also stops a tone that has been asked for, and does not sound yet. */
  stopAllSound(): void {
    if (!app.running && (app.playing || this.toneHz !== null)) audition.stop();
    this.toneHz = null;
  }
}
