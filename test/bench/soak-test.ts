export const SOAK_MINUTES = Number(process.env.SOAK_MINUTES ?? 120);
export const RATE_HZ = 48_000;

/** A trial's line in the run's file. */
export type StoredTrial = { response: unknown; expected?: string[] };

/** An experiment for the soak, with a listener who hears only the card. Its sounds are all in the left ear. */
export interface SoakTest {
  sessionVersion: number;
  stimuli: object[];
  experiment: object;
  /** A dropout inside a trial is logged at the end of that trial. */
  reportWithinMs: number;
  /** Takes each sample that the card plays in the left ear. */
  hear(sample: number): void;
  /** Returns the keys for the trial that has just played, and the response that they must be stored as. */
  answer(): Promise<{ keys: string[]; response: unknown }>;
  /** Reports what only this test can check. `isBroken` says if the recording of a trial has a break. */
  reportMore?(answered: StoredTrial[], isBroken: (trialIndex: number) => boolean): void;
}
