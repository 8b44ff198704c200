// Rehearses a template with a simulated listener.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { Player } from '../../main/audio/player';
import { installPaths } from '../../main/hosts/install-paths';
import { beginRehearsal } from '../../main/services/run/rehearsal';
import { loadSession, type LoadedSession } from '../../main/services/session/session-files';
import type { RunSummary } from '../../shared/api/results';
import { isPlaylist, type Experiment } from '../../shared/model/experiments/experiment';
import type { Run } from '../../shared/model/run';
import { readJson, ROOT, scratch, template, writeJson } from '../support/project';
import { parsedRig } from '../support/sounds';
import { fullRig, openSoundFile } from '../support/templates';

export const RATE_HZ = 48_000;
export const FULL_SCALE_DB_SPL = 100;
export const LONG = { tags: 'long' };
export const rig = parsedRig(fullRig(FULL_SCALE_DB_SPL));

export interface Outcome {
  run: Run;
  summary: RunSummary;
}

/** Loads a copy of a template, so that its runs go to a temporary folder. */
export function load(id: string): Promise<LoadedSession> {
  const folder = scratch();
  copyFileSync(join(ROOT, 'assets', 'templates', 'sphere.sofa'), join(folder, 'sphere.sofa'));
  return loadSession(writeJson(folder, 's.sweepbench', { ...readJson(template(id)), sampleRateHz: RATE_HZ }));
}

/** Every trial is rendered, so most tests keep only the last condition. */
export const lastConditionOnly = (experiment: Experiment): Experiment =>
  isPlaylist(experiment) ? experiment : { ...experiment, conditions: experiment.conditions.slice(-1) };

export async function rehearse(
  loaded: LoadedSession,
  experiment: Experiment,
  midpoint: number | null = null,
  spread: number | null = null,
): Promise<Outcome> {
  const player = new Player(installPaths(ROOT), () => undefined);
  const setup = { experiment, participant: 'P', silent: true, seed: 1, listener: { midpoint, spread } };
  const runner = await beginRehearsal(loaded, setup, { rig, player });
  await runner.perform();
  expect(runner.summary.status).toBe('finished');
  return { run: runner.run, summary: runner.summary };
}

export async function rehearseWhole(id: string, midpoint?: number, spread?: number): Promise<Outcome> {
  const loaded = await load(id);
  return rehearse(loaded, loaded.session.experiments[0], midpoint, spread);
}

export const contextOf = ({ header }: Run) => ({ ...header, openSoundFile });
