import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Papa from 'papaparse';
import { beforeAll, describe, expect, it } from 'vitest';
import { runPandas, runR } from '../support/analysis-tools';
import { bidsErrors } from '../support/bids-validator';
import { findPython, hasR } from '../support/programs';
import { cli, readJson, scratch } from '../support/project';
import { ANSWERS, savedStudy, shortTest, stepsOf, TWO_VISITS } from '../support/studies';

const REMARK = '=1+1, "so"\nsaid <b>Zoë</b>';
const x = shortTest('x', {
  repeats: 2,
  interleave: true,
  variables: [{ name: 'visit', formula: 'threshold("quiet") / 10' }],
  set: [{ stimulus: 'a', field: 'phaseDeg', formula: 'visit' }],
  conditions: [-5, 5].map((ildDb) => ({
    name: ildDb > 0 ? '+5' : '-5',
    set: [{ stimulus: 'a', field: 'ildDb', value: ildDb }],
  })),
});
const y = { name: 'y', procedure: 'playlist', stimuli: ['a', 'b'], repeats: 2, gapMs: 5 };
const rowsIn = (path: string) =>
  Papa.parse(readFileSync(path, 'utf8'), { header: true, skipEmptyLines: true }).data;

describe('the exports of a study', { tags: 'long' }, () => {
  const tables = scratch();
  let results;
  let runs;
  beforeAll(async () => {
    const visits = [TWO_VISITS.visits[0], { name: 'one week later', steps: stepsOf('x') }];
    const lab = await savedStudy({ ...TWO_VISITS, visits }, [shortTest('quiet'), x, y]);
    for (const [id, age] of [
      ['Zoë', '30'],
      ['P2', '50'],
      ['P3', '61,5'],
    ]) {
      await lab.visit(id, { ...ANSWERS, age, remark: id === 'Zoë' ? REMARK : '' });
      await lab.visit(id, {});
    }
    await cli(['run', lab.path, '--experiment', 'quiet', '--participant', 'pilot', '--silent']);
    results = (...args: string[]) => cli(['results', lab.path, '--include-simulated', ...args]);
    expect((await results('--tables', tables)).code).toBe(0);
    ({ runs } = JSON.parse((await results('--json')).stdout));
  });

  /** The mean threshold of x in the first visit, the trials of all runs, and those that were right. */
  function expected() {
    const thresholds = runs
      .filter((run) => run.experiment === 'x' && run.visit === 'test')
      .flatMap((run) => run.conditions.map((each) => each.threshold));
    const trials = runs.flatMap((run) => run.trials);
    const mean = thresholds.reduce((a, b) => a + b) / 6;
    return [
      mean.toFixed(6),
      String(trials.length),
      String(trials.filter((trial) => trial.correct).length),
      '141.5',
    ];
  }

  it.skipIf(!hasR).each(['C.UTF-8', 'C'])(
    'are read and joined by R with no option, in the locale %s',
    (locale) => {
      const script = `
      p <- read.csv("participants.csv"); k <- read.csv("conditions.csv")
      j <- merge(read.csv("trials.csv"), read.csv("tracks.csv"), by = c("participant", "run", "condition", "track"))
      j <- merge(merge(merge(j, k, by = c("participant", "run", "condition")), read.csv("runs.csv")[c("run", "seed")]), p[c("participant", "age")])
      cat(sprintf("%.6f", mean(subset(k, experiment == "x" & visit == "test")$threshold)), nrow(j), sum(j$correct, na.rm = TRUE), sum(p$age, na.rm = TRUE), p$participant[1], sep = "\\n")`;
      expect(runR(tables, script, locale)).toEqual([...expected(), 'Zoë']);
    },
  );

  it.skipIf(!findPython('pandas'))('are read and joined by pandas with no option', () => {
    const script = `
p, k, t, tracks = (pd.read_csv(name + ".csv") for name in ["participants", "conditions", "trials", "tracks"])
keys = ["participant", "run", "condition", "track"]
j = t.merge(tracks[keys], on=keys).merge(k[keys[:3]], on=keys[:3]).merge(p[["participant"]], on="participant")
mean = k[k.experiment == "x"].groupby("visit").threshold.mean()["test"]
print(f"{mean:.6f}", len(j), int(j.correct.sum()), p.age.sum(), p.participant[0], p.columns[0], sep="\\n")`;
    expect(runPandas(tables, script)).toEqual([...expected(), 'Zoë', 'study']);
  });

  it('give every row its visit, design, factors and thresholds, and guard text but no number', () => {
    const [quiet, run] = runs;
    for (const table of ['runs', 'conditions', 'tracks', 'trials']) {
      const rows = rowsIn(join(tables, `${table}.csv`)).filter((row) => row.run === run.id);
      const about = rows.map((row) => [row.visit, row.designHash, Number(row.used_quiet)].join());
      expect(new Set(about)).toEqual(new Set([['test', run.designHash, quiet.threshold].join()]));
      if (table !== 'runs')
        expect(new Set(rows.map((row) => `${row.condition} ${row.factor_a_ildDb}`))).toEqual(
          new Set(['-5 -5', '+5 5']),
        );
    }
    expect(rowsIn(join(tables, 'participants.csv'))[0].remark).toBe(`'${REMARK}`);
    // Excel takes a file for UTF-8 only if it begins with this mark.
    expect([...readFileSync(join(tables, 'trials.csv')).subarray(0, 3)]).toEqual([0xef, 0xbb, 0xbf]);
  });

  it('describe each column once', () => {
    const described = rowsIn(join(tables, 'columns.csv'));
    const columns = ['participants', 'runs', 'conditions', 'tracks', 'trials'].flatMap((table) =>
      Object.keys(rowsIn(join(tables, `${table}.csv`))[0]).map((column) => `${table} ${column}`),
    );
    expect(described.map(({ table, column }) => `${table} ${column}`)).toEqual(columns);
    expect(described.filter(({ meaning }) => meaning.length < 5)).toEqual([]);
    expect(described).toContainEqual(
      expect.objectContaining({ table: 'tracks', column: 'threshold', unit: 'dB SPL' }),
    );
  });

  it('add the visit as the last column of the older tables', async () => {
    const [perRun, perTrial] = await Promise.all([results('--per-run'), results('--csv')]);
    expect(perRun.stdout.split('\n')[0]).toMatch(/,design_hash,visit$/);
    expect(perTrial.stdout.split('\n')[0]).toMatch(/,design_hash,sweepbench_visit$/);
  });

  it('make a valid BIDS data set with a session for each visit, and keep the lab’s own column', async () => {
    const folder = scratch();
    writeFileSync(join(folder, 'participants.tsv'), 'participant_id\tear\nsub-P2\tboth\n');
    for (let count = 0; count < 2; count++) expect((await results('--bids', folder)).stderr).toBe('');
    expect(bidsErrors(folder)).toEqual([]);
    expect(readdirSync(join(folder, 'sub-Zoe'))).toEqual(['ses-oneweeklater', 'ses-test']);
    expect(readdirSync(join(folder, 'sub-Zoe', 'ses-oneweeklater', 'beh'))).toEqual(
      ['json', 'tsv'].map((extension) => `sub-Zoe_ses-oneweeklater_task-x_run-1_beh.${extension}`),
    );
    expect(readFileSync(join(folder, 'participants.tsv'), 'utf8').split('\n').slice(0, 2)).toEqual([
      'participant_id\tear\tsweepbench_id\tconsent\tage\tsweepbench_ear\tremark',
      'sub-P2\tboth\tP2\t1\t50\tright\tn/a',
    ]);
    expect(readJson(join(folder, 'participants.json')).sweepbench_ear.Levels).toEqual({
      left: 'left',
      right: 'right',
    });
    expect(readFileSync(join(folder, 'README'), 'utf8')).toContain('"one week later"');
  });

  it('include the plan of the first participants', async () => {
    const { stdout } = await cli(['study', (await savedStudy()).path, '--plan', '2', '--json']);
    const inTest = (...steps: object[]) => steps.map((step) => ({ visit: 'test', ...step }));
    const planWith = (...names: string[]) => [
      ...inTest({ form: 'intake' }, { experiment: 'quiet' }, { text: 'Rest.' }, ...stepsOf(...names)),
      { visit: 'retest', experiment: 'x' },
    ];
    expect(JSON.parse(stdout)).toEqual([
      { number: 1, steps: planWith('x', 'y') },
      { number: 2, steps: planWith('y', 'x') },
    ]);
  });
});

describe('an export from the command line', { tags: 'long' }, () => {
  it.each([
    ['participants.csv', (path: string) => ['results', '--tables', dirname(path)]],
    ['mine.zip', (path: string) => ['pack', '--out', path]],
  ])('replaces its own %s, and any other only with --force', async (name, argsFor) => {
    const lab = await savedStudy();
    const path = join(scratch(), name);
    writeFileSync(path, 'precious');
    const refused = await cli([...argsFor(path), lab.path]);
    expect([refused.code, readFileSync(path, 'utf8')]).toEqual([1, 'precious']);
    expect(refused.stderr).toContain('--force');
    expect((await cli([...argsFor(path), lab.path, '--force'])).code).toBe(0);
    expect((await cli([...argsFor(path), lab.path])).code).toBe(0);
  });

  it('writes no BIDS data set in which two people would be one', async () => {
    const [here, there] = [await savedStudy(), await savedStudy()];
    for (const lab of [here, there]) await lab.visit('A');
    cpSync(there.place.folder.path, here.place.folder.path, { recursive: true });
    const out = scratch();
    const { code, stderr } = await cli(['results', here.path, '--include-simulated', '--bids', out]);
    expect([code, readdirSync(out)]).toEqual([1, []]);
    expect(stderr).toContain('BIDS would make one person of them');
  });
});
