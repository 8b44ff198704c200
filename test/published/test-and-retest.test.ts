import { describe, expect, it } from 'vitest';
import type { Runner } from '../../main/services/run/runner';
import { enrol } from '../../main/services/study/participants';
import { listParticipants } from '../../main/services/study/progress';
import { Visit } from '../../main/services/study/visit';
import { countsOf } from '../support/rehearsals';
import { bursts } from '../support/signal';
import { expectNear, framesOf, frequencyHz, steps, stretch } from './measures';
import { LONG, openPublished, played, rightFrom } from './published-session';

const RATE_HZ = 12_000;
const ANSWERS = { consent: 'yes', age: '30', gender: 'Woman' };
/** In Hz for FM, and in ms for the gap. */
const THRESHOLDS = { 'Diotic FM': 6.5, 'Dichotic FM': 4, Gap: 9 };

async function openStudy() {
  const place = await openPublished('lelo-de-larrea-mancera-2020-retest');

  /** Does a participant's next visit, or only its first steps. */
  async function visit(key: string, answers: object, stepCount = Infinity) {
    const runners: Runner[] = [];
    let begunCount = 0;
    await (
      await Visit.next(place, key)
    ).run({
      runFlags: { silent: true, listener: null },
      mayBegin: async () => ++begunCount <= stepCount,
      showText: async () => true,
      askForm: async () => answers,
      store: (write) => write(),
      async perform(open) {
        // A visit draws the seeds of its runs, so this listener follows a rule whose result needs none.
        const answerer = (plan) => rightFrom(THRESHOLDS[runner.run.header.experiment.name], [2, 3])(plan);
        const runner: Runner = await open({ ...place.environment, answerer }, {});
        await runner.perform();
        runners.push(runner);
        return runner;
      },
    });
    return runners;
  }
  const list = async () => (await listParticipants(place.folder, place.session)).participants;
  return {
    folder: place.folder,
    visit,
    list,
    enrol: async (id: string) => (await enrol(place, id, true)).key,
  };
}

const orderIn = (participant, visitId: string): string[] =>
  participant.steps
    .filter((step) => step.visitId === visitId && step.kind === 'experiment')
    .map(({ content }) => content);

describe('the test and retest of PART', () => {
  it('keeps the answers of 24 people who consent, and gives each order to four of them', LONG, async () => {
    const { enrol, visit, list } = await openStudy();
    expect(await visit(await enrol('declines'), { ...ANSWERS, consent: 'no' })).toEqual([]);
    const ages = steps(20, 43, 1);
    for (const age of ages) await visit(await enrol(`P${age}`), { ...ANSWERS, age: String(age) }, 1);

    const [declined, ...people] = await list();
    expect(declined).toMatchObject({ status: 'no-consent', answers: [] });
    const answerTo = (name: string) =>
      people.map(({ answers }) => answers.find(({ field }) => field === name)?.value);
    expect(answerTo('age')).toEqual(ages);
    expect(answerTo('gender')).toEqual(Array(24).fill('Woman'));
    for (const visitId of ['Test', 'Retest']) {
      const orders = people.map((person) => orderIn(person, visitId));
      for (const order of orders) expect(order.toSorted()).toEqual(Object.keys(THRESHOLDS).sort());
      expect(Object.values(countsOf(orders))).toEqual([4, 4, 4, 4, 4, 4]);
    }
  });

  it(
    'takes a person through both visits in their own order, and finds their thresholds at each',
    LONG,
    async () => {
      const { enrol, visit, list, folder } = await openStudy();
      // The first person's order is that of the file, which a study with no balancing would have too.
      await enrol('first');
      const key = await enrol('second');
      for (const visitId of ['Test', 'Retest']) {
        const runners = await visit(key, ANSWERS);
        expect(runners.map(({ summary }) => summary.experiment)).toEqual(orderIn((await list())[1], visitId));
        for (const { summary, run } of runners) {
          expect(summary).toMatchObject({ visit: visitId, participant: 'second', status: 'finished' });
          // The track turns on either side of the threshold, so it ends within one of its last steps.
          expectNear(
            Math.log(Number(summary.threshold) / THRESHOLDS[summary.experiment]),
            0,
            Math.log(1.072),
          );

          const { trials, intervalsOf } = played(folder, run);
          const last = trials.at(-1)!;
          const { target } = await intervalsOf(last, { count: 4, gapMs: 250 });
          if (summary.experiment === 'Gap') {
            const [first, second] = bursts(target.left, 5);
            expectNear(second.start - first.end, framesOf(Number(last.value), RATE_HZ), 2);
          } else {
            const hzAt = (ear: Float64Array, ms: number) =>
              frequencyHz(stretch(ear, ms - 2, ms + 2, RATE_HZ), RATE_HZ);
            const swingHz = (ear: Float64Array) => (hzAt(ear, 125) - hzAt(ear, 375)) / 2;
            expectNear(swingHz(target.left), Number(last.value), 0.05);
            expectNear(
              swingHz(target.right),
              Number(last.value) * (summary.experiment === 'Diotic FM' ? 1 : -1),
              0.05,
            );
          }
        }
      }
      expect((await list())[1].status).toBe('finished');
    },
  );
});
