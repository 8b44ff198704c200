// What every new run begins with.
import { randomBytes, randomInt } from 'node:crypto';
import type { RunSummary } from '../../../shared/api/results';
import { FORMAT_VERSION } from '../../../shared/model/file-kinds';
import { calibrationRemedy, isCalibrated, type Rig } from '../../../shared/model/rigs/rig';
import type { RunHeader } from '../../../shared/model/run';
import { Refusal } from '../../../shared/util/refusal';
import { nextOrder } from '../results/earlier-runs';
import { APP_VERSION } from '../version';
import { now } from './run-context';

/** Returns an id such as 20260131-093005-250a1f3: the date, the time, its milliseconds and four random digits. */
function newRunId(startedAt: string): string {
  const digits = startedAt.replace(/\D/g, '');
  const randomDigits = randomBytes(2).toString('hex');
  return `${digits.slice(0, 8)}-${digits.slice(8, 14)}-${digits.slice(14)}${randomDigits}`;
}

/** Returns the rig that a run plays on, or null for a rehearsal that has none. Refuses a real run without a calibrated one. */
export function rigForRun(rig: Rig | null, simulated: boolean): Rig | null {
  if (isCalibrated(rig)) return rig;
  if (simulated) return null;
  const remedy = calibrationRemedy(rig, 'Calibrate one on the Rig screen, or rehearse.');
  throw new Refusal(`A real run needs a calibrated rig. ${remedy}`);
}

/** Returns the first fields of the header of a run that starts now, after these runs. */
export function startOfHeader(
  earlierRuns: readonly RunSummary[],
): Pick<RunHeader, 'format' | 'version' | 'id' | 'appVersion' | 'v8' | 'startedAt' | 'order'> {
  const startedAt = now();
  return {
    format: 'sweepbench-run',
    version: FORMAT_VERSION,
    id: newRunId(startedAt),
    appVersion: APP_VERSION,
    v8: process.versions.v8,
    startedAt,
    order: nextOrder(earlierRuns, startedAt),
  };
}

export function randomSeed(): number {
  return randomInt(2 ** 32);
}
