import { appendFileSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { SessionFolder } from '../../main/storage/session-folder';
import { FIXTURES, readJson, scratch, writeJson } from '../support/project';

/** Lists as a Sweepbench does that has just started. */
async function listAfterRestart(folder: SessionFolder) {
  vi.resetModules();
  const { listRuns } = await import('../../main/services/results/run-list');
  return (await listRuns(folder)).runs;
}

it('keeps the summaries of a large study, and never shows one that is out of date', async () => {
  const study = scratch();
  cpSync(join(FIXTURES, 'v1'), study, { recursive: true });
  const folder = SessionFolder.beside(join(study, 'study.sweepbench'));
  const cacheName = 'run-list-cache.json';
  const cachePath = join(folder.path, cacheName);
  await listAfterRestart(folder);
  expect(readdirSync(folder.path)).not.toContain(cacheName);

  const [id] = await folder.runIds();
  const journal = readFileSync(folder.journalPath(id), 'utf8');
  for (let i = 0; i < 50; i++) writeFileSync(folder.journalPath(`copy${i}`), journal.replace(id, `copy${i}`));
  const fromJournals = await listAfterRestart(folder);
  expect(await listAfterRestart(folder)).toEqual(fromJournals);

  // A marked summary shows where a list came from.
  const marked = readJson(cachePath);
  for (const { summary } of marked.entries) summary.participant = 'cached';
  writeJson(folder.path, cacheName, { ...marked, build: 'another' });
  expect(await listAfterRestart(folder)).toEqual(fromJournals);
  writeFileSync(cachePath, '{"build":');
  expect(await listAfterRestart(folder)).toEqual(fromJournals);

  writeJson(folder.path, cacheName, marked);
  const exclusion = { type: 'exclusion', at: '2026-01-01T00:00:00.000Z', reason: 'asleep' };
  appendFileSync(folder.journalPath('copy1'), `${JSON.stringify(exclusion)}\n`);
  rmSync(folder.journalPath('copy2'));
  const runs = await listAfterRestart(folder);
  expect(runs.length).toBe(fromJournals.length - 1);
  expect(runs.filter(({ participant }) => participant !== 'cached')).toMatchObject([
    { id: 'copy1', exclusionReason: 'asleep' },
  ]);
});
