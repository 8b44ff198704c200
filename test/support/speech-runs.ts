// Runs a speech test on a workstation.
import { readRun } from '../../main/services/results/stored-runs';
import { trialsOf } from '../../shared/model/run';
import { scratch, sessionOf, until, writeJson } from './project';
import type { TestWorkstation } from './workstation';
import { runRequest } from './workstations';

export const speechSession = (stimuli: object[], experiment: object) =>
  writeJson(
    scratch(),
    's.sweepbench',
    sessionOf(stimuli, { version: 3, experiments: [{ pauseMs: 50, ...experiment }] }),
  );

/** Starts a run, and lets the listener begin. */
export async function beginSpeechRun(bench: TestWorkstation, mode = 'rehearsal', participant = 'P') {
  const { call, startup, services } = bench;
  const { id } = await call('run.start', { ...runRequest(startup.document.session, mode), participant });
  let lastTurn = -1;
  async function next(phase: string) {
    let view;
    await until(
      async () => (view = await call('listener.view')).phase === phase && view.turn > lastTurn,
      phase,
    );
    lastTurn = view.turn;
    return view;
  }
  await call('listener.press', { turn: (await next('ready')).turn });
  const trials = async () => trialsOf((await readRun(services.document.folder, id)).run);
  return { next, trials };
}
