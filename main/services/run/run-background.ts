import type { Stimulus } from '../../../shared/model/stimulus';
import { checkBackground } from '../../calibration/background';
import type { CheckedSound } from '../../calibration/checked-sound';
import { Synthesizer } from '../../synthesis/synthesizer';
import { now, type RunContext, type RunOutput } from './run-context';

/** The background sounds alone for at least this long before a trial. */
export const BACKGROUND_LEAD_MS = 500;

export interface Background {
  name: string;
  stimuli: Stimulus[];
}

/** Keeps a run's background sounding from trial to trial, and logs its dropouts. */
export class RunBackground {
  /** The background that the next trial needs, with its stimuli as text. */
  private checked: { key: string; sound: CheckedSound } | undefined;
  private sounding: CheckedSound | undefined;
  /** Resolves when the background has ended. */
  private ended: Promise<void> = Promise.resolve();
  private failure: { error: unknown } | undefined;
  private dropoutTimes: string[] = [];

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
      this.checked = { key, sound };
    }
    this.checked.sound.allowTrial(trial);
  }

  /** Starts the prepared background unless it sounds, and lets it sound alone for a while. It returns early at a pause. */
  async start(output: RunOutput): Promise<void> {
    const { control } = this.context;
    const sound = this.checked?.sound;
    if (!sound || this.isReady) return;
    await this.halt(output);
    if (!control.running) return;
    this.sounding = sound;
    await new Promise<void>((onStart) => {
      this.ended = output
        .playBackground(sound, { onStart, onDropout: () => this.dropoutTimes.push(now()) })
        .catch((error: unknown) => this.fail(output, error))
        .finally(() => {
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
