import { addDoses, NO_DOSE, scaleDose, type Dose } from '../../../shared/model/rigs/dose';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { monotonicMs } from '../../audio/monotonic-clock';
import { BACKGROUND_LEAD_MS, checkBackground } from '../../calibration/background';
import type { CheckedSound } from '../../calibration/check/checked-sound';
import { measureDosePerSecond } from '../../calibration/dose';
import { Synthesizer } from '../../synthesis/synthesizer';
import { now, type RunContext, type RunOutput } from './run-context';

const DOSE_WATCH_MS = 1000;

export interface Background {
  name: string;
  stimuli: Stimulus[];
}

/** Keeps a run's background sounding from trial to trial, and logs its dropouts. */
export class RunBackground {
  /** The background that the next trial needs, with its stimuli as text. */
  private checked: { key: string; sound: CheckedSound; dosePerSecond: Dose } | undefined;
  private sounding: CheckedSound | undefined;
  /** Resolves when the background has ended. */
  private ended: Promise<void> = Promise.resolve();
  private failure: { error: unknown } | undefined;
  private dropoutTimes: string[] = [];
  /** The dose that no trial's record has yet. While the background sounds, it is counted up to `countedUntilMs`. */
  private pendingDose: Dose = NO_DOSE;
  private countedUntilMs = 0;
  private soundingDosePerSecond: Dose = NO_DOSE;

  constructor(private readonly context: RunContext) {}

  /** True while the background sounds, or if the trial needs none. */
  get isReady(): boolean {
    return this.sounding === this.checked?.sound;
  }

  /** Checks the background of the next trial, and its sum with that trial. Rejects with a Refusal if either is too loud. */
  async prepare({ name, stimuli }: Background, trial: CheckedSound, freshSeed: number): Promise<void> {
    const { sampleRateHz, openSoundFile, rig, correction } = this.context.renderContext;
    // A rehearsal with no rig only takes the time.
    if (!rig) return;
    const key = JSON.stringify(stimuli);
    if (this.checked?.key !== key) {
      const synthesizer = new Synthesizer({ sampleRateHz, stimuli }, openSoundFile, freshSeed);
      const sound = await checkBackground(synthesizer, name, { rig, correction, purpose: 'listening' });
      this.checked = { key, sound, dosePerSecond: await measureDosePerSecond(sound, rig) };
    }
    this.checked.sound.allowTrial(trial);
  }

  /** Starts the prepared background unless it sounds, and lets it sound alone for a while. It returns early at a pause. */
  async start(output: RunOutput): Promise<void> {
    const { control } = this.context;
    if (!this.checked || this.isReady) return;
    const { sound, dosePerSecond } = this.checked;
    await this.halt(output);
    if (!control.running) return;
    this.sounding = sound;
    this.countDose(dosePerSecond);
    // A listener who does not answer hears the background on and on.
    const doseWatch = setInterval(() => this.pauseAtDoseLimit(output), DOSE_WATCH_MS);
    await new Promise<void>((onStart) => {
      this.ended = output
        .playBackground(sound, { onStart, onDropout: () => this.dropoutTimes.push(now()) })
        .catch((error: unknown) => this.fail(output, error))
        .finally(() => {
          clearInterval(doseWatch);
          this.countDose(NO_DOSE);
          this.sounding = undefined;
          // It may have been stopped before it started.
          onStart();
        });
    });
    if (this.sounding) await control.wait(BACKGROUND_LEAD_MS);
  }

  /** Silences the background. When it starts again, a fresh noise is drawn anew. */
  async stop(): Promise<void> {
    if (this.context.output) await this.halt(this.context.output);
    this.checked = undefined;
  }

  /** Returns the dose since the last call. A run that does not wait gets that of `typicalS` seconds instead. */
  takeDose(typicalS: number): Dose {
    if (!this.context.output) return scaleDose(this.checked?.dosePerSecond ?? NO_DOSE, typicalS);
    this.countDose(this.soundingDosePerSecond);
    const dose = this.pendingDose;
    this.pendingDose = NO_DOSE;
    return dose;
  }

  /** Forgets one dropout, because the record of a trial counts it. */
  forgetLastDropout(): void {
    this.dropoutTimes.pop();
  }

  /** Stores the dropouts since the last call. Throws the error that ended the background, if nobody attends the run. */
  async report(): Promise<void> {
    const records = this.dropoutTimes.splice(0).map((at) => ({ type: 'background-dropout' as const, at }));
    if (records.length > 0) await this.context.control.store(records);
    const { failure } = this;
    this.failure = undefined;
    if (failure) throw failure.error;
  }

  /** Counts the dose up to now, and goes on at this rate. */
  private countDose(dosePerSecond: Dose): void {
    const nowMs = monotonicMs();
    const elapsedS = (nowMs - this.countedUntilMs) / 1000;
    this.pendingDose = addDoses(this.pendingDose, scaleDose(this.soundingDosePerSecond, elapsedS));
    this.countedUntilMs = nowMs;
    this.soundingDosePerSecond = dosePerSecond;
  }

  private pauseAtDoseLimit(output: RunOutput): void {
    this.countDose(this.soundingDosePerSecond);
    const question = this.context.dose.questionBefore(this.pendingDose);
    if (question) this.fail(output, question);
  }

  private async halt(output: RunOutput): Promise<void> {
    if (this.sounding) output.stopBackground();
    await this.ended;
  }

  /** A trial must not go on without its background. */
  private fail(output: RunOutput, error: unknown): void {
    output.stop();
    try {
      this.context.control.reportFault(error);
    } catch {
      this.failure = { error };
    }
  }
}
