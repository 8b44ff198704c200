import { readFileSync, writeFileSync } from 'node:fs';
import Papa from 'papaparse';
import { afterEach, expect, it, vi } from 'vitest';
import { correctParticipant, setExclusion } from '../../main/services/results/annotate-run';
import { csvOf } from '../../main/services/results/export-results';
import { atLevel, editedStudy, QUIET } from '../support/edited-study';

const MASKED = atLevel('threshold("quiet") + 30');
const levelOf = ({ conditions }) => conditions[0].fromThresholds;
const level = (value: number) => [{ name: 'b levelDb', unit: 'dB SPL', value }];

afterEach(() => vi.useRealTimers());

it('takes the latest run after a rename, and gives the level that it set', async () => {
  const study = editedStudy([QUIET, MASKED]);
  await study.run('quiet', '101');
  const first = await study.run('masked');
  study.write([{ ...QUIET, id: 'quiet', name: 'absolute' }, atLevel('threshold("absolute")+30')]);
  expect(levelOf(await study.run('masked'))).toEqual(level(55));
  await study.run('absolute', '010');
  const latest = await study.run('masked');
  expect([levelOf(latest), latest.doubts, latest.designHash]).toEqual([level(65), [], first.designHash]);
});

it('refuses a name that the session does not have, even if a run has it', async () => {
  const study = editedStudy([QUIET, MASKED]);
  await study.run('quiet', '101');
  study.write([MASKED]);
  await expect(study.run('masked')).rejects.toThrow('There is no experiment "quiet"');
});

it('takes the later run although the clock was set back, and says so', async () => {
  const study = editedStudy([QUIET, MASKED]);
  await study.run('quiet', '101');
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() - 86_400_000 });
  const later = await study.run('quiet', '010');
  expect(later.warnings.join()).toMatch(/already has 1 run of "quiet".*Check the date/);
  expect(levelOf(await study.run('masked'))).toEqual(level(65));
  expect((await study.summaries()).map(({ threshold }) => threshold)).toEqual([25, 35, null]);
});

it('takes a finished condition of a run that was left for later, and marks it', async () => {
  const conditions = [{ name: 'low' }, { name: 'high' }];
  const study = editedStudy([{ ...QUIET, conditions }, atLevel('threshold("quiet", "low") + 30')]);
  await study.run('quiet', '101101');
  await study.run('quiet', '0101');
  const masked = await study.run('masked');
  expect([levelOf(masked), masked.doubts]).toEqual([level(65), [expect.stringContaining('is not finished')]]);
});

it('marks every run that rests on one that is excluded or given to someone else, for as long as it is', async () => {
  const second = {
    ...QUIET,
    name: 'second',
    set: [{ stimulus: 'a', field: 'phaseDeg', formula: 'threshold("quiet")' }],
  };
  const study = editedStudy([QUIET, second, atLevel('threshold("second")')]);
  const { id } = await study.run('quiet', '101');
  await study.run('second', '101');
  await study.run('masked');
  const doubts = async () => (await study.summaries()).map((summary) => summary.doubts.join());

  await setExclusion(study.folder, id, 'Asleep');
  expect(await doubts()).toEqual([
    '',
    expect.stringMatching(/now excluded: “Asleep”/),
    expect.stringMatching(/in doubt itself/),
  ]);
  expect((await study.summaries())[1].conditions[0].reason).toMatch(/Asleep/);
  await setExclusion(study.folder, id, null);
  expect(await doubts()).toEqual(['', '', '']);
  await correctParticipant(study.folder, id, 'Q');
  expect((await doubts())[1]).toMatch(/another participant’s/);
  expect((await study.run('second', '101', 'Q')).thresholds).toMatchObject([{ value: 25, run: id }]);
});

it('knows an old run under another spelling of its ID, and warns of one that differs in case', async () => {
  const study = editedStudy([QUIET, MASKED]);
  const { id } = await study.run('quiet', '101', 'Zoë');
  const path = study.folder.journalPath(id);
  writeFileSync(path, readFileSync(path, 'utf8').replace('Zoë', 'Zoe\u0308 '));
  expect(levelOf(await study.run('masked', undefined, 'Zoë'))).toEqual(level(55));
  expect((await study.summaries()).map(({ participant }) => participant)).toEqual(['Zoë', 'Zoë']);
  expect((await study.run('quiet', '101', 'ZOË')).warnings[0]).toMatch(
    /"ZOË" differs from the participant "Zoë" only in case/,
  );
});

it('marks a run whose source file was replaced by one with another threshold', async () => {
  const study = editedStudy([QUIET, MASKED]);
  const { id } = await study.run('quiet', '101');
  await study.run('masked');
  const other = await editedStudy([QUIET]).run('quiet', '1101');
  const [header] = readFileSync(study.folder.journalPath(id), 'utf8').split('\n');
  const lines = [header, ...other.run.records.map((record) => JSON.stringify(record))];
  writeFileSync(study.folder.journalPath(id), `${lines.join('\n')}\n`);
  expect(await study.summaries()).toMatchObject([
    { threshold: 15 },
    { doubts: [expect.stringContaining('now gives another threshold')] },
  ]);
});

it('exports the threshold that a run used and the level that it gave, and says that a run is not finished', async () => {
  const conditions = [{ name: 'low' }, { name: 'high' }];
  const study = editedStudy([{ ...QUIET, conditions }, atLevel('threshold("quiet", "low") + 30')]);
  const { id } = await study.run('quiet', '1011');
  await study.run('masked');
  const table = async (kind: 'runs' | 'trials') =>
    Papa.parse<Record<string, string>>((await csvOf(await study.stored(), kind)).join(''), {
      header: true,
      skipEmptyLines: true,
    });
  for (const { data, meta } of [await table('runs'), await table('trials')]) {
    expect(meta.fields!.slice(-4)).toEqual([
      'used_thresholds',
      'set_b levelDb',
      'experiment_id',
      'design_hash',
    ]);
    expect(data.at(-1)).toMatchObject({
      used_thresholds: `threshold("quiet", "low") = 25 dB SPL from ${id}`,
      'set_b levelDb': '55',
    });
  }
  expect((await table('runs')).data.slice(0, 2)).toMatchObject([
    { threshold: '25', reason: 'The run is not finished.' },
    { threshold: '', reason: expect.stringMatching(/^The run was interrupted/) },
  ]);
});
