export const DISK_FAULT_KINDS = ['kill', 'outside kill', 'torn write', 'failed write'] as const;
export const FAULT_KINDS = [...DISK_FAULT_KINDS, 'hung card'] as const;
export type FaultKind = (typeof FAULT_KINDS)[number];

/** A call to the file system that the injector has seen. */
export interface Operation {
  name: 'open' | 'write' | 'flush' | 'close' | 'mkdir' | 'rename' | 'remove';
  file: string;
  /** For a write, how many trials it holds, if any. */
  trialCount?: number;
}

export interface Fault {
  kind: FaultKind;
  /** Where among the work's disk operations the fault comes, from 0 to 1. */
  position: number;
  /** The share of its bytes that a torn or failed write gets onto the disk, from 0 to 1. */
  writtenShare: number;
  /** The error of a failed write. */
  code: 'ENOSPC' | 'EIO';
  /** Whether the operations after a failed one fail too, until the disk is mended. */
  isLasting: boolean;
  /** How long after its operation an outside kill or a hang comes. */
  delayMs: number;
}

/** `operationNumber` counts from 1. For a torn write it counts only the writes. */
export type AimedFault = Fault & { operationNumber: number };

/** How the product words the two errors of a failed write. */
export const DISK_ERROR = /the disk is full|ENOSPC|EIO/;

/** Picks the operation for a fault from those that the same work makes when it is undisturbed. */
export function aim(fault: Fault, operations: Operation[]): AimedFault {
  const candidates = operations.filter(({ name }) => fault.kind !== 'torn write' || name === 'write');
  return { ...fault, operationNumber: 1 + Math.floor(fault.position * candidates.length) };
}
