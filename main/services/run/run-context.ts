import type { Run } from '../../../shared/model/run';
import { toEpochMs } from '../../audio/monotonic-clock';
import type { BackgroundObserver, OnProgress, Outcome } from '../../audio/playback';
import type { CheckedSound } from '../../calibration/check/checked-sound';
import type { RenderContext } from '../../experiment/render-context';
import type { Answerer } from '../../experiment/simulation/simulated-listener';
import type { RunControl } from './run-control';
import type { RunDose } from './run-dose';

export const MOST_UNDERFLOWS_IN_A_ROW = 5;
export const KEEPS_DROPPING = `The sound card dropped samples ${MOST_UNDERFLOWS_IN_A_ROW} times in a row. Close other programs, and check the card.`;

/** Where a run's sounds go. */
export interface RunOutput {
  play(sound: CheckedSound, onProgress: OnProgress): Promise<Outcome>;
  /** Resolves when it has been stopped. Rejects if the card fails, or a block of it is refused. */
  playBackground(sound: CheckedSound, observer: BackgroundObserver): Promise<void>;
  /** Sends a short sound to the card ahead of `play`. */
  preload(sound: CheckedSound): void;
  stopBackground(): void;
  /** Stops the sound and the background. */
  stop(): void;
  /** Returns the longest time from PortAudio's callback to the card's output. */
  queuedMs(): number;
}

/** What a run's loop works with, from a start or a resume until the run ends or is suspended. */
export interface RunContext {
  run: Run;
  renderContext: RenderContext;
  control: RunControl;
  dose: RunDose;
  /** Null if a person answers. */
  answerer: Answerer | null;
  /** Null if the run neither plays nor waits. */
  output: RunOutput | null;
}

export interface Ending {
  status: 'finished' | 'aborted';
  reason: string | null;
}

/** Returns a time from `monotonicMs` as a date and time in UTC. */
export function isoTimeOf(timeMs: number): string {
  return new Date(Math.round(toEpochMs(timeMs))).toISOString();
}

/** Returns the field that a trial's record needs if the run began under another V8. */
export function engineField({ header }: Run): { v8?: string } {
  return header.v8 === process.versions.v8 ? {} : { v8: process.versions.v8 };
}

export function now(): string {
  return new Date().toISOString();
}

/** Shows a text until a person goes on. Returns false if the run was paused or ended first. */
export async function awaitListener(
  context: RunContext,
  phase: 'ready' | 'break',
  text: string,
): Promise<boolean> {
  if (context.answerer) return true;
  const press = await context.control.ask({ phase, text });
  return press !== null;
}
