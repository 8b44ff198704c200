import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { correctParticipant, setExclusion } from '../../main/services/results/annotate-run';
import { listRuns } from '../../main/services/results/run-list';
import { resumeRehearsal } from '../../main/services/run/rehearsal';
import { loadSession } from '../../main/services/session/session-files';
import { atLevel, editedStudy, QUIET } from '../support/edited-study';
import { cli } from '../support/project';

/** A run that was left after one right answer, and a copy of its file as a sync program leaves it. */
async function copiedRun(
  copyName: (id: string) => string = (id) => `${id} (Ann's conflicted copy 2027-01-01)`,
) {
  const study = editedStudy([QUIET, atLevel('threshold("quiet")')]);
  const { id } = await study.run('quiet', '1');
  const copyId = copyName(id);
  const [path, copyPath] = [id, copyId].map((each) => study.folder.journalPath(each));
  copyFileSync(path, copyPath);
  async function goOn(digits: string) {
    const answers = [...digits].map((digit) => digit === '1');
    const runner = await resumeRehearsal(
      await loadSession(study.path),
      { id, answers },
      { rig: null, player: { stop() {} } },
    );
    await runner.perform();
  }
  /** Lets the other PC go on, from the state in which the run was copied. */
  async function goOnInCopy(digits: string) {
    const own = readFileSync(path);
    copyFileSync(copyPath, path);
    await goOn(digits);
    copyFileSync(path, copyPath);
    writeFileSync(path, own);
  }
  return { study, id, copyId, goOn, goOnInCopy };
}

it.each([
  (id: string) => `${id} (conflicted copy)`,
  (id: string) => `${id}.sync-conflict-20270101-101500-ABCDEFG`,
  (id: string) => `Copy of ${id}`,
  () => 'a backup of the very first run',
])('counts a run once, and takes an exclusion or a correction under either name (%#)', async (copyName) => {
  const { study, id, copyId } = await copiedRun(copyName);
  expect(await study.summaries()).toMatchObject([{ id, copies: [copyId], otherVersions: [] }]);
  await setExclusion(study.folder, copyId, 'Asleep');
  await correctParticipant(study.folder, id, 'Q');
  expect(await study.summaries()).toMatchObject([{ id, exclusionReason: 'Asleep', participant: 'Q' }]);
  expect((await listRuns(study.folder)).runs).toEqual(await study.summaries());
});

it('takes the copy that went further, with the exclusion that the other one has', async () => {
  const { study, id, copyId, goOnInCopy } = await copiedRun();
  await setExclusion(study.folder, id, 'Asleep');
  await goOnInCopy('01');
  expect(await study.summaries()).toMatchObject([
    { id: copyId, copies: [id], threshold: 25, excluded: true },
  ]);
  await setExclusion(study.folder, id, null);
  expect(await study.summaries()).toMatchObject([{ id: copyId, excluded: false }]);
});

it('has the user choose between copies that went on differently', async () => {
  const { study, id, copyId, goOn, goOnInCopy } = await copiedRun();
  await goOn('01');
  await goOnInCopy('101');
  expect((await study.summaries()).map(({ threshold, otherVersions }) => [threshold, otherVersions])).toEqual(
    [
      [15, [id]],
      [25, [copyId]],
    ],
  );
  await expect(study.run('masked')).rejects.toThrow(/went on differently/);
  const undecided = await cli(['results', study.path, '--json']);
  expect([undecided.code, undecided.stderr]).toEqual([
    1,
    expect.stringMatching(/went on differently.*--exclude/),
  ]);

  const chosen = await cli(['results', study.path, '--exclude', copyId, '--reason', 'The other PC']);
  expect(chosen.code, chosen.stderr).toBe(0);
  expect(await study.run('masked')).toMatchObject({ thresholds: [{ value: 25 }], doubts: [] });
});
