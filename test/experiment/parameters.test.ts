import { describe, expect, it } from 'vitest';
import { verifyRun } from '../../main/services/results/rebuild-trials';
import { readRun } from '../../main/services/results/stored-runs';
import { describeDifferences, designDifferences } from '../../shared/model/designs/design-differences';
import { designText, designValues } from '../../shared/model/designs/design-values';
import { designInSession } from '../../shared/model/designs/experiment-design';
import { setField } from '../../shared/model/stimuli/fields';
import { removeParameter, renameParameter } from '../../shared/model/stimuli/parameters';
import { checked, experimentOf, study } from '../support/rehearsals';
import { component } from '../support/signal';
import { parsedSession, problemIn } from '../support/sounds';

const COMPLEX = {
  name: 'a',
  kind: 'components',
  to: 3,
  parameters: { f0: 1000, shiftHz: 0 },
  formulas: { frequencyHz: 'n * f0 + shiftHz', phaseDeg: 'uniform(0, 360)' },
  fresh: true,
  levelDb: 60,
  levelPer: 'component',
  durationMs: 10,
  rampMs: 0,
};
const SHIFT = { stimulus: 'a', field: 'parameters.shiftHz' };
const FIELDS = { task: 'yes-no', catchProportion: 0, vary: SHIFT, values: [100, 300], trialsPerValue: 2 };
const sessionWith = (stimulus: object) =>
  parsedSession([stimulus], { version: 3, experiments: [experimentOf(FIELDS)] });
const designIn = (session) => designInSession(session, session.experiments[0]);

describe('a parameter', () => {
  it('is varied like any field, and its run is rebuilt with the same draws', async () => {
    const lab = await study([COMPLEX], [experimentOf(FIELDS)]);
    const { trials, samplesOf, summary } = await lab.run();
    const seconds = trials.map((trial) => component(samplesOf(trial), 2000 + trial.value, 48_000));
    for (const { amplitude } of seconds) expect(amplitude).toBeCloseTo(0.01, 3);
    expect(new Set(seconds.map(({ phaseDeg }) => phaseDeg)).size).toBe(4);
    expect(summary.unit).toBe('Hz');
    expect(await verifyRun(lab.folder, summary.id)).toMatchObject({ checked: 4, differing: [] });
  });

  it('is refused before the run if it changes nothing, or moves a component too high', async () => {
    const unused = await checked(FIELDS, [{ ...COMPLEX, formulas: { frequencyHz: 'n * f0' } }]);
    expect(unused.problems).toContain('would change nothing: no formula uses it');
    const tooHigh = await checked({ ...FIELDS, values: [100, 21_000] }, [COMPLEX]);
    expect(tooHigh.problems).toContain('Component 3 lies at 24000 Hz');
  });

  it('takes its formulas, experiments and runs along to a new name, and keeps the design', async () => {
    const lab = await study([COMPLEX], [experimentOf(FIELDS)]);
    const { summary } = await lab.run();
    const renamed = renameParameter(lab.session, lab.session.stimuli[0] as never, 'shiftHz', 'offsetHz');
    expect(renamed.stimuli[0]).toMatchObject({ formulas: { frequencyHz: 'n * f0 + offsetHz' } });
    expect(renamed.experiments[0]).toMatchObject({ vary: { field: 'parameters.offsetHz' } });
    expect(designText(designValues(designIn(renamed)))).toBe(designText(designValues(designIn(lab.session))));
    const { run } = await readRun(lab.folder, summary.id, renamed);
    expect(run.header.experiment).toMatchObject({ vary: { field: 'parameters.offsetHz' } });
    expect(run.header.stimuli).toEqual(renamed.stimuli);
  });

  it('is named where two designs differ', () => {
    const base = sessionWith(COMPLEX);
    const changed = {
      ...setField(base.stimuli[0], 'parameters.f0', 900),
      formulas: { frequencyHz: 'n*f0+shiftHz', gainDb: '-n', phaseDeg: 'uniform(0, 360)' },
    };
    expect(describeDifferences(designDifferences(designIn(sessionWith(changed)), designIn(base)))).toBe(
      'The parameter f0 of “a” is 900, not 1000. The formula for the gain of “a” differs.',
    );
  });

  it('cannot be removed while it is used, or take a name that means something else', () => {
    const session = sessionWith(COMPLEX);
    const stimulus = session.stimuli[0] as never;
    expect(problemIn(() => removeParameter(session, stimulus, 'shiftHz')).message).toContain(
      '“x” varies or sets',
    );
    expect(problemIn(() => removeParameter(session, stimulus, 'f0')).message).toContain('A formula uses f0');
    const reasons = ['n', 'sin', 'shiftHz', '2x'].map(
      (name) => problemIn(() => renameParameter(session, stimulus, 'f0', name)).message,
    );
    expect(reasons).toEqual(
      ['component’s number', 'a function', 'already in use', 'start with a letter'].map((words) =>
        expect.stringContaining(words),
      ),
    );
  });
});
