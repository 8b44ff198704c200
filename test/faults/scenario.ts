import type { Fault, Operation } from './fault';
import type { Lab } from './lab';

/** What a case has drawn for its scenario. */
export interface Draw {
  fault: Fault;
  experimentName: string;
  runSeed: number;
  /** Whether the experimenter leaves a script's run that a failed write has paused, or resumes it. */
  leavesAtPause: boolean;
}

/**
 * Does some work under a fault, and checks what is left. Returns the operation at which the fault struck,
 * or null if the work was over first. Throws if a check fails.
 */
export type Scenario = (lab: Lab, draw: Draw) => Promise<Operation | null>;
