import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { setExclusion } from '../../main/services/results/annotate-run';
import { verifyRun } from '../../main/services/results/rebuild-trials';
import { listRuns } from '../../main/services/results/run-list';
import { readRuns } from '../../main/services/results/stored-runs';
import { loadSession } from '../../main/services/session/session-files';
import { addEntry, enrol, repeatStep, skipStep } from '../../main/services/study/participants';
import { replaceExperiment } from '../../shared/model/experiments/experiment-names';
import { trialsOf } from '../../shared/model/run';
import { withFieldRenamedInFormulas } from '../../shared/model/study/study-edits';
import { cli, FIXTURES, scratch } from '../support/project';
import {
  ANSWERS,
  parsedStudy,
  savedStudy,
  shortTest,
  stepsOf,
  THREE_TESTS,
  TWO_VISITS,
} from '../support/studies';

const statesOf = ({ steps }) => steps.map(({ state }) => state).join(' ');
const doneBy = async ({ folder, session }) =>
  (await listRuns(folder, {}, session)).runs.map(
    (run) => `${run.participant} ${run.visit} ${run.experiment}`,
  );

describe('enrolment', () => {
  it('gives the row of someone who withdrew or did not consent to the next person, and none to a rehearsal', async () => {
    const { place } = await savedStudy();
    const first = await enrol(place, 'A', false);
    await enrol(place, 'rehearsed', true);
    const second = await enrol(place, 'B', false);
    await enrol(place, 'C', false);
    await addEntry(place.folder, second.key, { type: 'withdrawn', reason: 'ill' });
    await addEntry(place.folder, first.key, { type: 'no-consent', step: 'test/form/intake/1' });
    const later = [];
    for (const id of 'DEF') later.push(await enrol(place, id, false));
    expect(later.map(({ number, row }) => [number, row])).toEqual([
      [4, 0],
      [5, 1],
      [6, 3],
    ]);
  });

  it('refuses an ID twice, also in another case or at the same moment', async () => {
    const { place } = await savedStudy();
    const outcomes = await Promise.allSettled(['P1', 'P1', 'p1'].map((id) => enrol(place, id, false)));
    expect(outcomes.map((each) => each.reason?.message.slice(0, 24))).toEqual([
      undefined,
      ...Array(2).fill('"P1" is enrolled already'),
    ]);
  });

  it('refuses an ID that R would read as another, or as missing', async () => {
    const { place } = await savedStudy();
    await enrol(place, '007', false);
    await expect(enrol(place, '7', false)).rejects.toThrow('"007" is enrolled already');
    await expect(enrol(place, 'NA', false)).rejects.toThrow('missing value');
  });

  it('stores nothing for an answer outside its range, and no answer without consent', async () => {
    const lab = await savedStudy();
    await expect(lab.visit('A', { ...ANSWERS, age: '17' })).rejects.toThrow(
      '"age" of "intake" needs a number from 18 to 99.',
    );
    expect((await lab.list()).participants).toEqual([]);
    expect(await lab.visit('A', { ...ANSWERS, consent: 'no' })).toMatchObject({ ending: 'no-consent' });
    const { records } = await lab.place.folder.participants.read();
    expect(records[0].entries.map(({ type }) => type)).toEqual(['planned', 'no-consent']);
    expect(await doneBy(lab.place)).toEqual([]);
    await expect(lab.visit('A')).rejects.toThrow('did not consent');
  });
});

describe('a participant’s steps', () => {
  it('keep their order and their results through edits and renames, and gain a new visit', async () => {
    const lab = await savedStudy();
    await enrol(lab.place, 'A', true);
    await enrol(lab.place, 'B', true);
    const [test, retest] = TWO_VISITS.visits;
    const visits = [
      { id: 'test', name: 'first', steps: [test.steps[0], ...stepsOf('x', 'y')] },
      retest,
      { name: 'third', steps: stepsOf('y') },
    ];
    const edited = parsedStudy({ ...TWO_VISITS, visits });
    lab.place.session = replaceExperiment(edited, 2, { ...edited.experiments[2], name: 'z' });
    for (let count = 0; count < 3; count++) await lab.visit('B');
    expect(await doneBy(lab.place)).toEqual([
      'B first quiet',
      'B first z',
      'B first x',
      'B retest x',
      'B third z',
    ]);
    lab.place.session = parsedStudy();
    expect((await doneBy(lab.place))[1]).toBe('B test y');
    await expect(lab.visit('B')).rejects.toThrow('"B" has done every step.');
  });

  it('can be skipped and repeated with a reason, and a repeated run counts once', async () => {
    const lab = await savedStudy();
    const { key } = await enrol(lab.place, 'A', true);
    await expect(skipStep(lab.place, key, 'test/form/intake/1', 'late')).rejects.toThrow('asks for consent');
    await skipStep(lab.place, key, 'test/experiment/y/1', 'tired');
    await lab.visit('A');
    await repeatStep(lab.place, key, 'test/experiment/x/1', 'a door slammed');
    expect(statesOf((await lab.list()).participants[0])).toBe('done done done todo skipped todo');
    await lab.visit('A');
    const { runs } = await listRuns(lab.place.folder);
    expect(runs.map((run) => [run.experiment, run.visit, run.exclusionReason])).toEqual([
      ['quiet', 'test', null],
      ['x', 'test', 'Repeated: a door slammed'],
      ['x', 'test', null],
    ]);
    expect((await lab.list()).participants[0].steps[4].reason).toBe('tired');
  });

  it('are done again once the run that a repeat excluded is included', async () => {
    const lab = await savedStudy();
    await lab.visit('A');
    const [{ key, steps }] = (await lab.list()).participants;
    await repeatStep(lab.place, key, steps[1].key, 'wrong person');
    await setExclusion(lab.place.folder, steps[1].runId, null);
    expect(statesOf((await lab.list()).participants[0])).toBe('done done done done done todo');
  });

  it('no longer count, and no other run begins, once their consent is refused', async () => {
    const lab = await savedStudy();
    await lab.visit('A');
    const [{ key, steps }] = (await lab.list()).participants;
    await repeatStep(lab.place, key, steps[0].key, 'asked again');
    await lab.visit('A', { consent: 'no' });
    expect(statesOf((await lab.list()).participants[0])).toBe(
      'no-consent excluded done excluded excluded todo',
    );
    const { code, stderr } = await cli([
      'run',
      lab.path,
      '--experiment',
      'x',
      '--participant',
      'A',
      '--silent',
    ]);
    expect([code, stderr]).toEqual([1, expect.stringContaining('"A" did not consent')]);
  });

  it('give formulas the answers, and a threshold of an earlier visit', async () => {
    const formula = 'participant("age") * 10 + participant("ear") + threshold("quiet") * 1000';
    const x = shortTest('x', {
      variables: [{ name: 'sum', formula }],
      set: [{ stimulus: 'a', field: 'frequencyHz', formula: '500 + sum / 100' }],
    });
    const lab = await savedStudy(TWO_VISITS, THREE_TESTS.with(1, x));
    await lab.visit('A');
    const { study, ...rest } = withFieldRenamedInFormulas(lab.place.session, 'age', 'years');
    const fields = study.forms[0].fields.map((field) =>
      field.name === 'age' ? { ...field, name: 'years' } : field,
    );
    lab.place.session = { ...rest, study: { ...study, forms: [{ ...study.forms[0], fields }] } };
    await lab.visit('A', {});
    const [quiet, test, , retest] = (await readRuns(lab.place.folder)).runs;
    expect(trialsOf(retest.run)[0].variables.sum).toBeCloseTo(302 + 1000 * quiet.summary.threshold, 6);
    expect(retest.summary.designHash).toBe(test.summary.designHash);
    expect((await verifyRun(lab.place.folder, retest.summary.id)).differing).toEqual([]);
  });

  it('of a frozen study go on where they were left, and its runs verify', async () => {
    const copy = scratch();
    cpSync(join(FIXTURES, 'v3-study'), copy, { recursive: true });
    const lab = await savedStudy();
    Object.assign(lab.place, await loadSession(join(copy, 'study.sweepbench')));
    const { participants, problems } = await lab.list();
    expect([problems, participants.map((each) => `${each.id}: ${each.status}, ${statesOf(each)}`)]).toEqual([
      [],
      [
        'Zoë: finished, done done done done skipped done',
        'P2: active, done done done interrupted todo todo',
        'P3: no-consent, no-consent todo todo todo todo todo',
      ],
    ]);
    await lab.visit('P2');
    expect((await doneBy(lab.place)).slice(-3)).toEqual(['P2 test quiet', 'P2 test y', 'P2 test x']);
    for (const id of await lab.place.folder.runIds())
      expect((await verifyRun(lab.place.folder, id)).differing).toEqual([]);
  });
});

describe('a rename in a text editor that keeps no id', () => {
  async function afterRenaming(from: string, to: string) {
    const lab = await savedStudy();
    await lab.visit('A');
    expect((await lab.list()).participants[0].warnings).toEqual([]);
    writeFileSync(lab.path, readFileSync(lab.path, 'utf8').replaceAll(`"${from}"`, `"${to}"`));
    Object.assign(lab.place, await loadSession(lab.path));
    return lab;
  }

  it.each([
    ['visit', 'test'],
    ['form', 'intake'],
    ['field', 'age'],
    ['experiment', 'quiet'],
  ])('is reported for a %s, with the remedy', async (noun, name) => {
    const lab = await afterRenaming(name, 'other');
    const [{ warnings }] = (await lab.list()).participants;
    expect(warnings[0]).toContain(
      `the ${noun} "${name}". If you renamed it in a text editor, give it "id": "${name}"`,
    );
  });

  it('stops a visit that needs the experiment', async () => {
    const lab = await afterRenaming('x', 'other');
    await expect(lab.visit('A', {})).rejects.toThrow('no longer has the experiment "x"');
    expect((await lab.list()).participants[0].warnings).toContainEqual(
      expect.stringContaining('The steps of "retest" have changed'),
    );
  });
});
