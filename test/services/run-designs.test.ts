import { copyFileSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { describeOtherDesigns } from '../../main/services/results/design-changes';
import { csvOf, exportRuns } from '../../main/services/results/export-results';
import { readRuns } from '../../main/services/results/stored-runs';
import { loadSession } from '../../main/services/session/session-files';
import { atLevel, editedStudy, QUIET } from '../support/edited-study';
import { FIXTURES, readJson, scratch } from '../support/project';
import { pip } from '../support/rehearsals';
import { parsedRig } from '../support/sounds';

const noise = (name: string, rest: object = {}) => ({
  name,
  kind: 'noise',
  durationMs: 10,
  rampMs: 0,
  levelDb: 40,
  fresh: true,
  ...rest,
});
const mix = (name: string, ...parts: string[]) => ({
  name,
  kind: 'mix',
  parts: parts.map((stimulus) => ({ stimulus })),
});
const STIMULI = [pip('a'), noise('n'), mix('m', 'n', 'a')];
const MASKING = { ...QUIET, target: 'm', reference: 'n' };

async function twoRuns(change: object, stimuli: object[] = STIMULI) {
  const study = editedStudy([MASKING], STIMULI);
  const first = await study.run('quiet', '101');
  study.write([{ ...MASKING, ...change }], stimuli);
  const second = await study.run(change.name ?? 'quiet', '101', 'Q');
  const { session } = await loadSession(study.path);
  const [words] = await describeOtherDesigns(study.folder, session, first.id, [second.id]);
  return { isSame: first.designHash === second.designHash, words };
}

describe('the design of a run', () => {
  it.each([
    ['a name and notes', { name: 'other', notes: 'Hello' }, STIMULI],
    [
      'fields at their defaults',
      { intervals: 2, words: { yes: 'Yes' } },
      [pip('a', { ear: 'both' }), ...STIMULI.slice(1)],
    ],
    ['an unused stimulus with the same seed', {}, [noise('spare', { fresh: false }), ...STIMULI]],
    ['the order of the stimuli', {}, STIMULI.toReversed()],
    ['one condition that changes nothing', { conditions: [{ name: 'only' }] }, STIMULI],
    [
      'the names of the stimuli',
      { target: 'a', reference: 'm', vary: { stimulus: 'n', field: 'levelDb' } },
      [pip('n'), noise('m'), mix('a', 'm', 'n')],
    ],
  ])('does not hold %s', async (_, change, stimuli) => {
    expect(await twoRuns(change, stimuli)).toEqual({ isSame: true, words: '' });
  });

  it.each([
    [{}, [pip('a'), noise('n', { levelDb: 50 }), STIMULI[2]], 'Level of “n” is 50 dB SPL, not 40 dB SPL.'],
    [{ gapMs: 20 }, STIMULI, 'The gap is 20 ms, not 10 ms.'],
    [{ feedback: false }, STIMULI, 'The feedback is off, not on.'],
    [{ instructions: 'Listen.' }, STIMULI, 'The text of the instructions differs.'],
    [{ staircase: { ...QUIET.staircase, steps: [5] } }, STIMULI, 'The list of steps is 5, not 10.'],
    [
      {},
      [...STIMULI.slice(0, 2), { ...STIMULI[2], parts: [{ stimulus: 'n' }, { stimulus: 'a', onsetMs: 2 }] }],
      'The onset of part 2 of “m” is 2 ms, not 0 ms.',
    ],
    [
      { conditions: [{ name: 'c', set: [{ stimulus: 'a', field: 'frequencyHz', value: 500 }] }] },
      STIMULI,
      'Frequency of “a” in the condition “c” is 500 Hz.',
    ],
  ])('changes with %j, and says how', async (change, stimuli, words) => {
    expect(await twoRuns(change, stimuli)).toEqual({ isSame: false, words });
  });

  it('holds the content of a sound file, and not its path', async () => {
    const file = (path: string) => [{ name: 'a', kind: 'file', path, levelDb: 50 }];
    const study = editedStudy([QUIET], file('one.wav'));
    const bytes = readFileSync(join(FIXTURES, 'v1', 'pip.wav'));
    for (const name of ['one.wav', 'two.wav']) writeFileSync(join(study.base, name), bytes);
    const first = await study.run('quiet', '101');
    study.write([QUIET], file('two.wav'));
    const moved = await study.run('quiet', '101');
    bytes[bytes.length - 100] ^= 1;
    writeFileSync(join(study.base, 'two.wav'), bytes);
    const changed = await study.run('quiet', '101');
    expect([moved, changed].map(({ designHash }) => designHash === first.designHash)).toEqual([true, false]);
  });

  it('is the same in an old run as in a new run of that session, and never changes', async () => {
    const study = editedStudy([], [], parsedRig({ trigger: { channel: 3 } }));
    cpSync(join(FIXTURES, 'v2-paradigms', 'study.sweepbench-data'), study.folder.path, { recursive: true });
    copyFileSync(join(FIXTURES, 'v2-paradigms', 'study.sweepbench'), study.path);
    const old = await study.summaries();
    for (const { experiment, designHash, participant } of old) {
      expect((await study.run(experiment, undefined, participant)).designHash, experiment).toBe(designHash);
    }
    // These are frozen like the files themselves, since labs keep them in their tables.
    expect(old.map(({ designHash }) => designHash)).toEqual([
      '9dd7ffef0f7ffc87',
      'e7179261221527d3',
      'be480d56de6a3035',
      '9bd620992515e627',
      '63d5ce2e25e08427',
      'e271773b4c8b8df0',
      'd372cf509b9d2836',
      '5ce0bcd12367564b',
    ]);
  });
});

describe('after a rename', () => {
  const withNames = (experiment: string, condition: string, stimulus: string, variable: string) => ({
    experiments: [
      {
        ...QUIET,
        id: 'quiet',
        name: experiment,
        target: stimulus,
        vary: { stimulus, field: 'levelDb' },
        variables: [{ name: variable, formula: '90' }],
        set: [{ stimulus, field: 'phaseDeg', formula: variable }],
        conditions: [500, 2000].map((value, i) => ({
          id: `c${i}`,
          name: i ? 'high' : condition,
          set: [{ stimulus, field: 'frequencyHz', value }],
        })),
      },
    ],
    stimuli: [pip(stimulus)],
  });
  const before = withNames('quiet', 'low', 'a', 'x');
  const after = withNames('In quiet', '500 Hz', 'probe', 'startDeg');

  it('old and new runs share their names and columns, also in a data set that was exported before', async () => {
    const study = editedStudy(before.experiments, before.stimuli);
    await study.run('quiet', '101010');
    const dataSet = scratch();
    await exportRuns(await study.stored(), 'bids', dataSet, {
      title: 's',
      experiments: before.experiments,
      participants: [],
    });
    study.write(after.experiments, after.stimuli);
    await study.run('In quiet', '010101', 'Q');

    const runs = await study.stored();
    const [header, ...rows] = (await csvOf(runs, 'runs'))
      .join('')
      .trim()
      .split(/\r?\n/)
      .map((row) => row.split(','));
    const column = (name: string) => rows.map((row) => row[header.indexOf(name)]);
    expect(header.filter((name) => name.startsWith('factor_'))).toEqual(['factor_probe frequencyHz']);
    expect(column('condition')).toEqual(['500 Hz', 'high', '500 Hz', 'high']);
    expect(column('threshold')).toEqual(['25', '35', '35', '25']);
    expect(['experiment', 'variable', 'design_hash'].map((name) => new Set(column(name)).size)).toEqual([
      1, 1, 1,
    ]);
    expect((await csvOf(runs, 'trials'))[0]).toMatch(
      /exclusion_reason,startDeg,response,reversal,experiment_id/,
    );

    await exportRuns(runs, 'bids', dataSet, { title: 's', experiments: after.experiments, participants: [] });
    for (const subject of ['P', 'Q']) {
      const stem = join(dataSet, `sub-${subject}`, 'beh', `sub-${subject}_task-quiet_run-1_beh`);
      expect(readJson(`${stem}.json`).Sweepbench).toMatchObject({
        experiment: 'In quiet',
        designHash: runs[0].summary.designHash,
      });
      expect(readFileSync(`${stem}.tsv`, 'utf8')).toContain('\t500 Hz\t');
    }
  });

  it('a condition whose value was changed too keeps the name that it ran under', async () => {
    const study = editedStudy(before.experiments, before.stimuli);
    await study.run('quiet', '101010');
    const { experiments, stimuli } = withNames('quiet', '700 Hz', 'a', 'x');
    experiments[0].conditions[0].set[0].value = 700;
    study.write([...experiments, atLevel('threshold("quiet", "700 Hz")')], [...stimuli, pip('b')]);
    expect((await study.summaries())[0].conditions[0].condition).toBe('low');
    expect((await study.run('masked')).doubts[0]).toMatch(/other sounds .* is 500 Hz, not 700 Hz/);
  });

  it('a new experiment with a deleted one’s name gets none of its results', async () => {
    const study = editedStudy([QUIET]);
    await study.run('quiet', '101');
    study.write([{ ...QUIET, id: 'new' }, atLevel('threshold("quiet")')]);
    await expect(study.run('masked')).rejects.toThrow(/has no finished rehearsal/);
    expect((await study.summaries())[0].experiment).toBe('quiet (deleted)');
    expect((await readRuns(study.folder)).runs[0].summary.experiment).toBe('quiet');
  });
});
