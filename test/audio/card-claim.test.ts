import { describe, expect, it } from 'vitest';
import { onVirtualCard } from '../support/on-card';
import { hasVirtualCard } from '../support/programs';
import { cli, outcomeOf, rigOf, scratch, sessionOf, startCli, tone, writeJson } from '../support/project';
import { db, largest } from '../support/signal';
import { playRequest } from '../support/workstation';

describe.skipIf(!hasVirtualCard)('two Sweepbenches on one card', () => {
  const lab = onVirtualCard();
  const REFUSED = { code: 1, stderr: expect.stringMatching(/Another Sweepbench is playing on labcard/) };

  function playArguments(durationMs: number) {
    const folder = scratch();
    const session = writeJson(folder, 's.sweepbench', sessionOf([tone({ levelDb: 89.5, durationMs })]));
    return ['play', session, '--rig', writeJson(folder, 'rig.json', rigOf())];
  }

  it('refuses the second command while the first plays, and not after the first was killed', async () => {
    const recorder = await lab.card.record();
    const first = startCli(playArguments(60_000), lab.card.env);
    const ended = outcomeOf(first);
    await recorder.hearsSound();
    expect(await cli(playArguments(500), lab.card.env)).toMatchObject(REFUSED);
    first.kill('SIGKILL');
    await ended;
    const [left] = await recorder.stop(600);
    expect(db(largest(left)) + 100).toBeCloseTo(89.5, 1);
    expect(await cli(playArguments(100), lab.card.env)).toMatchObject({ code: 0 });
  });

  it('lets a window keep the card while it plays, and makes it give the card up while it does not', async () => {
    const { call } = await lab.start();
    const recorder = await lab.card.record();
    const looping = call('sound.play', playRequest(tone(), true));
    await recorder.hearsSound();
    expect(await cli(playArguments(100), lab.card.env)).toMatchObject(REFUSED);
    await call('sound.stop');
    await looping;
    await recorder.stop();

    const again = await lab.card.record();
    const command = startCli(playArguments(60_000), lab.card.env);
    const ended = outcomeOf(command);
    await again.hearsSound();
    await expect(call('sound.play', playRequest(tone()))).rejects.toThrow(/Another Sweepbench is playing/);
    command.kill('SIGINT');
    await ended;
    await call('sound.play', playRequest(tone({ durationMs: 100 })));
  });
});
