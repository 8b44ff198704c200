import { afterEach } from 'vitest';
import { scratch, sessionOf, WORKED, writeJson } from './project';
import { startWorkstation, type TestWorkstation } from './workstation';

/** Gives the call that starts a workstation, which is closed after the test. */
export function closedAfterEach() {
  const workstations: TestWorkstation[] = [];
  afterEach(async () => {
    for (const workstation of workstations.splice(0)) await workstation.close();
  });
  return async (options?: Parameters<typeof startWorkstation>[0]) => {
    workstations.push(await startWorkstation(options));
    return workstations.at(-1)!;
  };
}

export const studyFile = () =>
  writeJson(scratch(), 's.sweepbench', sessionOf(WORKED.stimuli, { experiments: [WORKED.experiment] }));
export const runRequest = (session: { experiments: object[] }, mode: string) => ({
  design: session,
  experiment: session.experiments[0],
  participant: 'P',
  mode,
  listener: { midpoint: 50, spread: 2 },
});
