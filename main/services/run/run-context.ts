import type { Run } from '../../../shared/model/run';
import { toEpochMs } from '../../audio/monotonic-clock';
import type { OnProgress, Outcome } from '../../audio/playback';
import type { CheckedSound } from '../../calibration/safety';
import type { TrialPlan } from '../../experiment/trial-sequence';
import type { RenderContext } from '../../experiment/trial-sound';
import type { RunControl } from './run-control';

export const MOST_UNDERFLOWS_IN_A_ROW = 5;
export const KEEPS_DROPPING = `The sound card dropped samples ${MOST_UNDERFLOWS_IN_A_ROW} times in a row. Close other programs, and check the card.`;

/** What a procedure works with, from a start or a resume until it ends or is left. */
export interface RunContext {
  run: Run;
  renderContext: RenderContext;
  control: RunControl;
  /** Answers in place of a person. Null means that the answers have run out. */
  answerer: ((plan: TrialPlan) => number | null) | null;
  /** Null where the run neither plays nor waits. */
  output: {
    play(sound: CheckedSound, onProgress: OnProgress): Promise<Outcome>;
    stop(): void;
    /** The longest time from PortAudio's callback to the card's output. */
    queuedMs(): number;
  } | null;
}

export interface Ending {
  status: 'finished' | 'aborted';
  reason: string | null;
}

/** Returns a time from `monotonicMs` as a date and time in UTC. */
export function isoTimeOf(timeMs: number): string {
  return new Date(Math.round(toEpochMs(timeMs))).toISOString();
}

export function now(): string {
  return new Date().toISOString();
}

/** Shows a text until a person goes on. False where the run was paused or ended first. */
export async function awaitListener(
  context: RunContext,
  phase: 'ready' | 'break',
  text: string,
): Promise<boolean> {
  return context.answerer !== null || (await context.control.ask({ phase, text })) !== null;
}
