import { describe, expect, it } from 'vitest';
import { addEntry, enrol, repeatStep, skipStep } from '../../main/services/study/participants';
import { studyMethods } from '../../main/services/study/study-methods';
import { ANSWERS, savedStudy } from '../support/studies';

describe('the methods of a study', () => {
  it('count the people, and give the orders, the omissions and each experiment', async () => {
    const lab = await savedStudy();
    const { place } = lab;
    for (const id of ['A', 'A', 'B', 'B']) await lab.visit(id);
    const even = await studyMethods(place, true, null);
    expect(even).toContain('Of 2 enrolled participants, 2 finished.');
    expect(even).toContain(
      'The visit “test” had the form “intake”, then “quiet”, then a text to read, then (“x” and “y”, in a balanced order).',
    );
    expect(even).toContain('which gave 2 orders. Each was completed by 1 participant. No run was excluded.');
    expect(even.match(/Experiment “\w+”/g)).toHaveLength(3);

    await lab.visit('C', { ...ANSWERS, consent: 'no' });
    const { key } = await enrol(place, 'D', true);
    await skipStep(place, key, 'test/experiment/y/1', 'tired');
    await addEntry(place.folder, key, { type: 'withdrawn', reason: 'ill' });
    await repeatStep(place, (await lab.list()).participants[1].key, 'retest/experiment/x/1', 'noise');
    const text = await studyMethods(place, true, null);
    expect(text).toContain(
      'Of 4 enrolled participants, 1 finished, 1 had not finished, 1 did not consent and 1 withdrew (D: “ill”).',
    );
    expect(text).toContain('The balance was not complete: those who finished covered 1 of them.');
    expect(text).toContain(
      '1 run was excluded: “x” of B in “retest” (“Repeated: noise”). 1 step was skipped: “y” of D (“tired”).',
    );
    expect(text).toContain('7 runs were silent.');
    expect(await studyMethods(place, false, null)).toMatch(/^Nobody was enrolled yet/);
    expect(text).not.toContain('Check this');
  });

  it('say so if the runs had another design, or the people other steps', async () => {
    const lab = await savedStudy();
    await lab.visit('A');
    const edited = structuredClone(lab.place.session);
    edited.experiments[0].gapMs = 20;
    edited.study.visits[1].steps.push({ experiment: 'y' });
    const text = await studyMethods({ ...lab.place, session: edited }, true, null);
    expect(text.match(/\S+ \[Check this: \d run/g)).toEqual(['“quiet”. [Check this: 1 run']);
    expect(text).toContain('were changed after 1 participant had been enrolled');
  });
});
