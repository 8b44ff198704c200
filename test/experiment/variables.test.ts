import { describe, expect, it } from 'vitest';
import { outlineOf } from '../../main/experiment/descriptions/outline';
import { checkRun } from '../../main/experiment/run-check/run-check';
import { thresholdsForRun } from '../../main/services/results/earlier-thresholds';
import { setExclusion } from '../../main/services/results/annotate-run';
import { csvOf } from '../../main/services/results/export-results';
import { verifyRun } from '../../main/services/results/rebuild-trials';
import {
  checked,
  contextOf,
  experimentOf,
  LEVEL_OF_A,
  pip,
  PIPS,
  rehearse,
  study,
} from '../support/rehearsals';
import { levelDbFs } from '../support/signal';

const STAIRCASE = { start: 8, steps: [2], reversals: [4], stepType: 'multiply', min: 0.1, max: 50 };
const DISCRIMINATION = {
  procedure: 'staircase',
  reference: 'b',
  variables: [
    { name: 'deltaPct', formula: '5', unit: '%' },
    { name: 'baseHz', formula: 'uniform(900, 1100)' },
    { name: 'startDeg', formula: 'uniform(0, 360)', per: 'interval' },
  ],
  set: [
    { stimulus: 'b', field: 'frequencyHz', formula: 'baseHz' },
    { stimulus: 'a', field: 'frequencyHz', formula: 'baseHz * (1 + deltaPct / 100)' },
    { stimulus: 'a', field: 'phaseDeg', formula: 'startDeg' },
    { stimulus: 'b', field: 'phaseDeg', formula: 'startDeg' },
  ],
  vary: { variable: 'deltaPct' },
  staircase: STAIRCASE,
};
const setLevel = (formula: string, ...variables: object[]) => ({
  variables,
  set: [{ ...LEVEL_OF_A, formula }],
});

describe('variables', () => {
  it('reach the samples, with one draw a trial or one an interval, and are logged', async () => {
    const { trials, samplesOf, summary } = await rehearse(DISCRIMINATION, { answers: '1101101100' });
    expect(trials.map(({ variables }) => variables.deltaPct).slice(0, 6)).toEqual([8, 8, 4, 8, 8, 4]);
    expect(new Set(trials.map(({ variables }) => variables.baseHz)).size).toBe(trials.length);
    for (const trial of trials) {
      const { baseHz, startDeg } = trial.variables;
      expect(baseHz > 900 && baseHz < 1100 && startDeg[0] !== startDeg[1]).toBe(true);
      const samples = samplesOf(trial);
      for (const interval of [0, 1]) {
        const hz = interval + 1 === trial.target ? baseHz * (1 + trial.value / 100) : baseHz;
        for (const n of [0, 137, 479]) {
          const expected =
            0.01 * Math.sin((2 * Math.PI * hz * n) / 48_000 + (startDeg[interval] * Math.PI) / 180);
          expect(samples[960 * interval + n]).toBeCloseTo(expected, 8);
        }
      }
    }
    expect(summary).toMatchObject({ variable: 'deltaPct', unit: '%', isLogarithmic: true });
  });

  it('are drawn the same after an interruption, and rebuild from the file', async () => {
    const lab = await study(PIPS, [experimentOf(DISCRIMINATION)]);
    const whole = await lab.run({ answers: '110110110' });
    const first = await lab.run({ answers: '1101' });
    const resumed = await lab.resume(first.summary.id, '10110');
    expect(first.summary.status).toBe('interrupted');
    expect(resumed.trials.map(({ hash }) => hash)).toEqual(whole.trials.map(({ hash }) => hash));
    expect(await verifyRun(lab.folder, resumed.run.header.id)).toMatchObject({
      checked: whole.trials.length,
      differing: [],
    });
  });

  it('are columns of the CSV, which take no other column’s name', async () => {
    const variables = [
      { name: 'value', formula: '7' },
      { name: 'constructor', formula: 'value + 1', per: 'interval' },
    ];
    const withVariables = await rehearse({ trialsPerValue: 1, ...setLevel('constructor', ...variables) });
    const without = await rehearse({ trialsPerValue: 1 });
    const rows = (await csvOf([withVariables, without], 'trials')).join('').trim().split(/\r?\n/);
    expect(rows.map((row) => row.split(',').slice(-5, -3))).toEqual([
      ['variable_value', 'constructor'],
      ['7', '[8 8]'],
      ['', ''],
    ]);
  });

  it('take a condition’s value, which becomes a factor', async () => {
    const conditions = [30, 50].map((value) => ({ name: `at ${value}`, set: [{ variable: 'base', value }] }));
    const fields = {
      trialsPerValue: 1,
      conditions,
      ...setLevel('base + 5', { name: 'base', formula: '0', unit: 'dB' }),
    };
    const { trials, samplesOf, summary } = await rehearse(fields);
    const levels = trials.map((trial) =>
      levelDbFs(
        samplesOf(trial)
          .subarray(960 * (trial.target - 1))
          .subarray(0, 480),
      ),
    );
    expect(levels).toEqual([expect.closeTo(-65, 6), expect.closeTo(-45, 6)]);
    expect(summary.conditions.map(({ factors }) => factors)).toEqual(
      [30, 50].map((value) => [{ name: 'base', unit: 'dB', value }]),
    );
  });

  it.each([
    [
      setLevel('60 + dleta', { name: 'delta', formula: '1' }),
      /character 6 of "60 \+ dleta".*Did you mean "delta"/,
    ],
    [setLevel('60', { name: 'spare', formula: '1' }), /spare: No stimulus uses it/],
    [setLevel('p', { name: 'p', formula: 'q' }, { name: 'q', formula: '1' }), /"q" has no value yet/],
    [setLevel('p', { name: 'p', formula: '1' }, { name: 'p', formula: '2' }), /same name/],
    [
      setLevel('q', { name: 'p', formula: '1', per: 'interval' }, { name: 'q', formula: 'p' }),
      /for each interval/,
    ],
    [setLevel('60 + log10(p)', { name: 'p', formula: 'uniform(0, 1)' }), /no finite number with p = 0/],
    [setLevel('p', { name: 'p', formula: 'uniform(40, 90.5)' }), /at p = 90.5: Too loud/],
    [setLevel('p', { name: 'p', formula: 'choose(40, 95, 50, 60)' }), /at p = 95: Too loud/],
    [
      setLevel('p - q', { name: 'p', formula: 'uniform(70, 85)' }, { name: 'q', formula: 'uniform(-6, 0)' }),
      /p = 85, q = -6: Too loud/,
    ],
    [setLevel(`79${' + uniform(0, 1)'.repeat(12)}`), /Too loud/],
    [{ vary: { variable: 'missing' }, values: [1] }, /no variable "missing"/],
    [{ set: [{ stimulus: 'a', field: 'ear', formula: '1' }] }, /not a numeric field/],
    [{ ...DISCRIMINATION, target: 'b', reference: null }, /Varying deltaPct would change nothing/],
  ])('are refused before the run: %j', async (fields, message) => {
    const stimuli = [pip('a', { durationMs: 60 }), pip('b')];
    expect((await checked(fields, stimuli)).problems).toMatch(message);
  });

  it.each([
    [{ ...setLevel('50'), vary: LEVEL_OF_A, values: [40, 50] }, /procedure varies that field/],
    [{ set: [{ stimulus: 'b', field: 'levelDb', formula: '1' }] }, /do not play that stimulus/],
    [setLevel('uniform(40, 50)'), /not logged/],
    [
      {
        ...setLevel('floor(p)', { name: 'p', formula: '' }),
        vary: { variable: 'p' },
        values: [40, 50, 50.5],
      },
      /50 and 50.5 give the same/,
    ],
  ])('get a warning: %j', async (fields, message) => {
    expect(await checked(fields)).toMatchObject({ problems: '', warnings: expect.stringMatching(message) });
  });

  it('are shown at the start and at both limits, over the whole of their draws', () => {
    const { range, set, diagram } = outlineOf(contextOf(PIPS), experimentOf(DISCRIMINATION), 0, null);
    const span = (low: number, high: number) => [expect.closeTo(low, 6), expect.closeTo(high, 6)];
    expect(range).toEqual({ start: 8, min: 0.1, max: 50 });
    expect(set[1].values).toEqual({
      start: span(972, 1188),
      min: span(900.9, 1101.1),
      max: span(1350, 1650),
    });
    expect(diagram.intervals.map(({ onsetMs, stimulus }) => [onsetMs, stimulus])).toEqual([
      [0, 'a'],
      [20, 'b'],
    ]);
  });
});

describe('threshold()', () => {
  const quiet = experimentOf({
    name: 'quiet',
    procedure: 'staircase',
    vary: LEVEL_OF_A,
    staircase: { start: 30, down: 1, steps: [10], reversals: [2], min: 0, max: 80 },
  });
  const masked = experimentOf({ trialsPerValue: 1, ...setLevel('threshold("quiet") + 20') });
  const levelOf = ({ trials, samplesOf }) =>
    levelDbFs(
      samplesOf(trials[0])
        .subarray(960 * (trials[0].target - 1))
        .subarray(0, 480),
    ) + 100;

  it('is the participant’s latest finished one that is not excluded, and the run stores it', async () => {
    const lab = await study([pip('a')], [quiet, masked]);
    await expect(lab.run({ index: 1 })).rejects.toThrow(
      /needs a threshold from "quiet", and "P" has no finished rehearsal/,
    );
    const first = await lab.run({ answers: '101' });
    const second = await lab.run({ answers: '010' });
    await lab.run({ answers: '1101', participant: 'Q' });
    await lab.run({ answers: '11' });
    const latest = await lab.run({ index: 1 });
    expect(levelOf(latest)).toBeCloseTo(35 + 20, 6);
    expect(latest.run.header.thresholds).toEqual([
      {
        experiment: 'quiet',
        condition: null,
        value: 35,
        run: second.summary.id,
        unit: 'dB SPL',
        doubt: null,
      },
    ]);

    await setExclusion(lab.folder, second.summary.id, 'Asleep');
    const later = await lab.run({ index: 1 });
    expect([levelOf(later), later.run.header.thresholds[0].run]).toEqual([
      expect.closeTo(25 + 20, 6),
      first.summary.id,
    ]);
    expect((await verifyRun(lab.folder, latest.run.header.id)).differing).toEqual([]);
  });

  it('is used with a warning if it has another unit, a flag, or a later run that gave none', async () => {
    const inDbFs = experimentOf({
      target: 'b',
      set: [{ stimulus: 'b', field: 'levelDb', formula: 'p - 100' }],
      variables: [{ name: 'p', formula: 'threshold("quiet")' }],
    });
    const stimuli = [pip('a'), pip('b', { levelUnit: 'fs', levelDb: -50 })];
    const lab = await study(stimuli, [quiet]);
    await lab.run({ answers: '11101' });
    const aborted = await lab.run({ answers: '0'.repeat(9) });
    const thresholds = await thresholdsForRun(lab, inDbFs, { participant: 'P', simulated: true });
    expect((await checkRun({ ...contextOf(stimuli), thresholds }, inDbFs)).warnings).toEqual([
      expect.stringMatching(
        `5 dB SPL from "quiet" is doubtful. The later run ${aborted.summary.id} .* on the limit of 0`,
      ),
      expect.stringMatching(/sets a level in dBFS, and is not converted/),
    ]);
  });

  it('gives a real run no rehearsed threshold', async () => {
    const lab = await study([pip('a')], [quiet, masked]);
    await lab.run({ answers: '101' });
    await expect(thresholdsForRun(lab, masked, { participant: 'P', simulated: false })).rejects.toThrow(
      /no finished real run/,
    );
  });

  it('needs a condition’s name if there are several', async () => {
    const conditions = [{ name: 'low' }, { name: 'high', rules: { start: 50 } }];
    const named = experimentOf({ name: 'y', trialsPerValue: 1, ...setLevel('threshold("quiet", "high")') });
    const lab = await study([pip('a')], [{ ...quiet, conditions }, masked, named]);
    await lab.run({ answers: '101101' });
    await expect(lab.run({ index: 1 })).rejects.toThrow(/several conditions/);
    expect(levelOf(await lab.run({ index: 2 }))).toBeCloseTo(45, 6);
  });
});
