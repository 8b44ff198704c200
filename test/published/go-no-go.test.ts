import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { scriptRebuilder } from '../../main/experiment/scripts/script-sound';
import { verifyRun } from '../../main/services/results/rebuild-trials';
import { readRun } from '../../main/services/results/stored-runs';
import { trialsOf } from '../../shared/model/run';
import { scratch, until } from '../support/project';
import { post } from '../support/scripts';
import { closedAfterEach } from '../support/workstations';
import { expectNear, expectSchroeder, framesOf, levelDbSpl, steps, stretch } from './measures';
import { atTheEars, LONG, rigWith, sessionPath } from './published-session';

const open = closedAfterEach();

/** A hit, a false alarm and a miss. Each trial with no peck takes the whole 2 s, so there is only one. */
const TRIALS = [
  { changes: true, pecks: true },
  { changes: false, pecks: true },
  { changes: true, pecks: false },
];

describe('Lauer et al. 2006', () => {
  it('lets a script reward a peck at a change within 2 s, and nothing else', LONG, async () => {
    const session = join(scratch(), 's.sweepbench');
    copyFileSync(sessionPath('lauer-2006'), session);
    const { call, events, services } = await open({ session });
    await call('scripts.allow', { isOn: true });
    async function send(route: string, body: object = {}) {
      const reply = await post(events('scripts').at(-1)!, route, body);
      expect(reply.error).toBeUndefined();
      return reply;
    }
    async function peck() {
      await until(async () => (await call('listener.view')).phase === 'answer', 'the time to respond');
      await call('listener.press', { turn: (await call('listener.view')).turn, response: 1 });
    }

    const id = String(
      (await send('start', { name: 'Go or no-go', participant: 'Bird', rehearsal: true })).run,
    );
    for (const { changes, pecks } of TRIALS) {
      const odd = changes ? 'rising' : 'falling';
      const ask = { buttons: ['Go'], timeoutMs: 2000 };
      const playing = send('play', {
        stimuli: [odd, 'falling', odd, 'falling'],
        gapMs: 240,
        ask,
        untilAnswer: true,
      });
      if (pecks) await peck();
      const { response } = await playing;
      await send('log', { values: { rewarded: changes && response !== null } });
    }
    await send('end');

    const { folder } = services.document;
    const { run, summary } = await readRun(folder, id);
    expect(summary).toMatchObject({ status: 'finished', trialCount: 3 });
    const recordsOf = (type: string) => run.records.filter((record) => record.type === type);
    expect(recordsOf('script-answer')).toMatchObject([1, 1, null].map((response) => ({ response })));
    expect(recordsOf('script-values')).toMatchObject(
      [true, false, false].map((rewarded) => ({ values: { rewarded } })),
    );

    expect(await verifyRun(folder, id)).toMatchObject({ checked: 3, differing: [] });
    // With a rig the run would have played aloud, so its trials are made for one only now.
    const onRig = { ...run, header: { ...run.header, rig: rigWith() } };
    const rebuild = scriptRebuilder(onRig, () => folder.openSoundFile);
    for (const [i, trial] of trialsOf(run).entries()) {
      const { left } = atTheEars(rebuild(trial));
      expect(left).toHaveLength(framesOf(4 * 260 + 3 * 240));
      for (const place of [0, 1, 2, 3]) {
        const period = stretch(left, 500 * place + 100, 500 * place + 105);
        expectNear(levelDbSpl(period), 60, 0.01);
        expectSchroeder(period, 200, steps(1, 25, 1), TRIALS[i].changes && place % 2 === 0 ? -1 : 1);
      }
    }
  });
});
