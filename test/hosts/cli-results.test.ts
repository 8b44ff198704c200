import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { describe, expect, it } from 'vitest';
import { bidsErrors } from '../support/bids-validator';
import { cli, readJson, scratch } from '../support/project';
import { experimentOf, LEVEL_OF_A, pip, PIPS, study } from '../support/rehearsals';
import { parsedRig } from '../support/sounds';

const rowsOf = (csv: string) => Papa.parse(csv, { header: true, skipEmptyLines: true }).data;

describe('the results command', { tags: 'long' }, () => {
  it('prints no, one or two runs in the layout of one JSON text', async () => {
    const lab = await study(PIPS, [experimentOf({ trialsPerValue: 2 })]);
    for (const runCount of [0, 1, 2]) {
      const { stdout } = await cli(['results', lab.path, '--json']);
      expect(JSON.parse(stdout).runs).toHaveLength(runCount);
      expect(stdout).toBe(`${JSON.stringify(JSON.parse(stdout), null, 2)}\n`);
      await lab.run();
    }
  });

  it('writes each logged trial as a WAV file without the background, and replaces no other file', async () => {
    const lab = await study(
      [...PIPS, pip('hum')],
      [experimentOf({ trialsPerValue: 3, practiceTrials: 1, roveDb: 6, background: 'hum' })],
    );
    const { summary, trials } = await lab.run();
    const target = scratch();
    const wav = (...more: string[]) => cli(['results', lab.path, '--wav', target, ...more]);
    await wav();
    expect(readdirSync(target)).toEqual([]);
    expect((await wav('--include-simulated')).code).toBe(0);
    const names = readdirSync(join(target, summary.id));
    expect(names).toEqual(['0001.wav', '0002.wav', '0003.wav', '0004.wav']);
    names.forEach((name, i) => {
      const bytes = readFileSync(join(target, summary.id, name));
      const samples = new Float32Array(new Uint8Array(bytes.subarray(bytes.indexOf('data') + 8)).buffer);
      expect(samples.subarray(960, 1920).every((sample) => sample === 0)).toBe(true);
      expect(
        createHash('sha256')
          .update(samples.map((sample) => sample + 0))
          .digest('hex'),
      ).toBe(trials[i].hash);
    });

    expect((await wav('--include-simulated')).code).toBe(0);
    const second = join(target, summary.id, '0002.wav');
    writeFileSync(second, 'mine');
    expect(await wav('--include-simulated')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/0002.wav is there already/),
    });
    expect(readFileSync(second, 'utf8')).toBe('mine');
    expect((await wav('--include-simulated', '--force')).code).toBe(0);
  });

  it('marks an excluded run in every export, and keeps its trials', async () => {
    const lab = await study(PIPS, [experimentOf({ trialsPerValue: 2 })]);
    const { id } = (await lab.run()).summary;
    const results = (...more: string[]) => cli(['results', lab.path, '--include-simulated', ...more]);
    const data = scratch();
    await results('--bids', data);
    expect((await results('--exclude', id)).stderr).toMatch(/--reason/);
    expect((await results('--exclude', id, '--reason', '=door, slammed')).stdout).toMatch(/\(excluded\)/);
    const marks = rowsOf((await results('--csv')).stdout).map((row) => [row.excluded, row.exclusion_reason]);
    expect(marks).toEqual(Array(2).fill(['true', "'=door, slammed"]));
    expect(rowsOf((await results('--per-run')).stdout)).toMatchObject([{ excluded: 'true', trials: '2' }]);
    await results('--bids', data);
    const sidecar = readJson(join(data, 'sub-P', 'beh', 'sub-P_task-x_run-1_beh.json'));
    expect(sidecar.Sweepbench).toMatchObject({ excluded: true, exclusionReason: '=door, slammed' });
    expect(JSON.parse((await results('--include', id, '--json')).stdout).runs).toMatchObject([
      { excluded: false, trialCount: 2 },
    ]);
  });

  it('exports every task and procedure as CSV and as valid BIDS', async () => {
    const grid = { from: 20, to: 60, step: 2 };
    const limits = { start: 40, min: 0, max: 70 };
    const varied = {
      vary: { variable: 'level' },
      variables: [{ name: 'level', formula: '0', unit: 'dB' }],
      set: [{ ...LEVEL_OF_A, formula: 'level' }],
    };
    const experiments = [
      ...[
        {
          name: 'quest',
          procedure: 'quest',
          task: 'same-different',
          reference: 'b',
          ...varied,
          quest: { values: grid, thresholds: grid, trials: 4 },
        },
        {
          name: 'audiogram',
          procedure: 'hughson-westlake',
          task: 'yes-no',
          catchProportion: 0.3,
          ...varied,
          hughsonWestlake: limits,
        },
        { name: 'adjust', procedure: 'adjust', ...varied, adjust: limits },
        {
          name: 'label',
          task: 'identification',
          target: null,
          trialsPerValue: 2,
          choices: ['a', 'b'].map((stimulus) => ({ label: `is ${stimulus}`, stimulus })),
        },
      ].map(experimentOf),
      {
        name: 'oddball',
        procedure: 'playlist',
        counts: { a: 3, b: 1 },
        trigger: true,
        triggerCoding: 'length',
      },
    ];
    const lab = await study(PIPS, experiments, parsedRig({ trigger: { channel: 3, amplitude: 0.5 } }));
    for (const index of experiments.keys())
      expect((await lab.run({ index })).summary.status).toBe('finished');
    const rows = rowsOf((await cli(['results', lab.path, '--include-simulated', '--csv'])).stdout);
    const column = (experiment: string, name: string) =>
      rows.filter((row) => row.experiment === experiment).map((row) => row[name]);
    expect(column('quest', 'level')).toEqual(column('quest', 'value'));
    expect(column('quest', 'pair').join('')).toMatch(/^[AB]{8}$/);
    expect(new Set(column('audiogram', 'answer_label'))).toEqual(new Set(['Yes', 'No']));
    expect(column('adjust', 'answer_label').at(-1)).toBe('Accept');
    expect(column('label', 'choice').sort()).toEqual(['is a', 'is b']);
    expect(column('oddball', 'trigger_code')).toEqual(['1', '1', '1', '2']);
    const data = scratch();
    await cli(['results', lab.path, '--include-simulated', '--bids', data]);
    expect(await bidsErrors(data)).toEqual([]);
  }, 120_000);
});
