import { describe, expect, it } from 'vitest';
import { SESSION_FORMAT } from '../../main/storage/documents';
import { parseDocument } from '../../main/storage/parse-document';
import { replaceExperiment } from '../../shared/model/experiments/experiment-names';
import { withFieldRenamedInFormulas } from '../../shared/model/study/study-edits';
import { studyFaults } from '../../shared/model/study/study-faults';
import { studyWarnings } from '../../shared/model/study/study-warnings';
import { INTAKE, parsedStudy, shortTest, stepsOf, studySession } from '../support/studies';

const using = (formula: string) =>
  shortTest('x', { set: [{ stimulus: 'a', field: 'frequencyHz', formula }] });
const designOf = (steps: object[], formula = '1000', forms: object[] = [INTAKE]) =>
  parsedStudy({ forms, visits: [{ name: 'v', steps }] }, [shortTest('quiet'), using(formula)]);
const FORM = { form: 'intake' };
const [QUIET, X] = stepsOf('quiet', 'x');

describe('the check of a study', () => {
  it.each([
    [[FORM, { experiment: 'quite' }], '1', 'There is no experiment "quite". Did you mean "quiet"?'],
    [[{ form: 'intak' }], '1', 'There is no form "intak".'],
    [[X, QUIET], 'threshold("quiet")', '"x" needs a threshold from "quiet", which does not come before it'],
    [
      [{ order: 'balanced', steps: [QUIET, X] }],
      'threshold("quiet")',
      'does not come before it for every participant',
    ],
    [[X, FORM], 'participant("age")', 'the form "intake" does not come before it'],
    [[FORM, X], 'participant("agee")', 'Did you mean "age"?'],
    [[FORM, X], 'participant("email")', '"email" is private'],
    [[FORM, X], 'participant("remark")', 'neither a number nor a choice'],
    [[FORM, { steps: [] }], '1', 'A group has no steps.'],
    [[], '1', 'The visit "v" has no steps.'],
  ])('refuses %j with the formula %s', (steps, formula, message) => {
    expect(studyFaults(designOf(steps, formula))).toEqual([expect.stringContaining(message)]);
  });

  it.each([
    [{ type: 'number', min: 5, max: 1 }, 'Its minimum, 5, lies above its maximum, 1.'],
    [{ type: 'text', min: 5 }, 'Only a number can have limits.'],
    [{ type: 'choice', options: ['a', 'a'] }, 'at least two options, all different'],
    [{ type: 'consent', optional: true }, 'A consent cannot be optional.'],
    [{ name: 'age', type: 'number' }, 'The form "intake" has a field of that name too.'],
  ])('refuses the field %j', (field, message) => {
    const forms = [INTAKE, { name: 'other', fields: [{ name: 'q', ...field }] }];
    expect(studyFaults(designOf([FORM], '1', forms))).toEqual([expect.stringContaining(message)]);
  });

  it('accepts a source that comes first in a fixed group, wherever that group is', () => {
    const steps = [{ order: 'shuffled', steps: [{ steps: [FORM, QUIET, X] }, { text: 'Rest.' }] }];
    expect(studyFaults(designOf(steps, 'threshold("quiet") + participant("ear")'))).toEqual([]);
  });

  it('refuses a formula that names no condition', () => {
    expect(studyFaults(designOf([FORM, QUIET, X], 'threshold("quiet", "zz")'))).toEqual([
      expect.stringContaining('"quiet" has no condition "zz"'),
    ]);
  });

  it('warns of data before the consent, and of a stand-in that a staircase never needs', () => {
    expect(studyWarnings(designOf([{ text: 'Welcome.' }, FORM, QUIET, X]))).toEqual([]);
    expect(studyWarnings(designOf([QUIET, FORM, X], 'threshold("quiet", 90)'))).toEqual([
      expect.stringContaining('comes before the consent'),
      expect.stringContaining('threshold("quiet", 90) is never used'),
    ]);
  });

  it('warns of an unused form, and of a source that is no step', () => {
    expect(studyWarnings(designOf([X], 'threshold("quiet")'))).toEqual([
      'No visit has the form "intake".',
      expect.stringContaining('"quiet", which is no step of the study'),
    ]);
  });

  it.each([
    [
      { form: 'a', experiment: 'b' },
      /steps 1 must have exactly one of "form", "experiment", "text" and "steps"/,
    ],
    [{ order: 'latin', steps: [] }, /order must be "fixed" or "shuffled" or "balanced", not "latin"/],
    [{ experimnt: 'x' }, /experimnt/],
    [{ steps: [{ steps: [{ steps: [{ steps: [{ steps: [] }] }] }] }] }, /more than 4 groups/],
  ])('does not open a file with the step %j', (step, message) => {
    const bytes = Buffer.from(JSON.stringify(studySession({ visits: [{ name: 'v', steps: [step] }] })));
    expect(() => parseDocument(bytes, 'file', SESSION_FORMAT)).toThrow(message);
  });
});

describe('a rename', () => {
  it('of an experiment reaches its steps at any depth', () => {
    const session = designOf([{ order: 'balanced', steps: [QUIET, X] }]);
    const { study } = replaceExperiment(session, 1, { ...session.experiments[1], name: 'z' });
    expect(study.visits[0].steps).toEqual([{ order: 'balanced', steps: stepsOf('quiet', 'z') }]);
  });

  it('of a field reaches the formulas that use it', () => {
    const session = designOf([X], 'participant(\'age\') + participant(“age”) + participant("ager")');
    expect(withFieldRenamedInFormulas(session, 'age', 'years').experiments[1].set[0].formula).toBe(
      'participant(\'years\') + participant(“years”) + participant("ager")',
    );
  });
});
