import { describe, expect, it } from 'vitest';
import { onVirtualCard } from '../support/on-card';
import { hasVirtualCard } from '../support/programs';
import { sleep, tone, until } from '../support/project';
import { largest } from '../support/signal';
import { playRequest, type TestWorkstation } from '../support/workstation';

describe.skipIf(!hasVirtualCard)('faults of the card', () => {
  const lab = onVirtualCard([{ name: 'lab' }, { name: 'other' }]);

  async function expectToPlayOnLabAlone({ call }: TestWorkstation) {
    const [mine, other] = await Promise.all([lab.card.record('lab'), lab.card.record('other')]);
    await call('sound.play', playRequest(tone()));
    expect(largest((await mine.stop())[0])).toBeCloseTo(0.03162, 4);
    expect(largest((await other.stop(0))[0])).toBe(0);
  }

  const FAULTS = {
    hangs: [
      () => lab.card.control('suspend-sink', 'lab', '1'),
      () => lab.card.control('suspend-sink', 'lab', '0'),
    ],
    'is pulled out': [() => lab.card.pullOut(), () => lab.card.plugIn()],
    'loses its audio process': [(pid: number) => process.kill(pid, 'SIGKILL'), () => undefined],
    'has a frozen audio process': [(pid: number) => process.kill(pid, 'SIGSTOP'), () => undefined],
  };

  it.each(Object.entries(FAULTS))(
    'says so within 3 s when the card %s, keeps the session, and plays again',
    async (_, [fault, mend]) => {
      const workstation = await lab.start();
      const recorder = await lab.card.record();
      const playing = workstation
        .call('sound.play', playRequest(tone(), true))
        .catch((error) => ({ message: error.message, atMs: Date.now() }));
      await recorder.hearsSound();
      const faultMs = Date.now();
      await fault(workstation.services.player.audioPid!);
      const failure = (await playing)!;
      expect(failure.message).toMatch(/(stopped responding|ended unexpectedly).*play again/);
      expect(failure.atMs - faultMs).toBeLessThan(3000);
      expect(workstation.events('playing').at(-1)).toBeNull();
      expect((await workstation.call('app.start')).document).toEqual(workstation.startup.document);
      await mend(0);
      await expectToPlayOnLabAlone(workstation);
    },
  );

  // card-output.test.ts checks the time limit, on a clock that a busy machine cannot disturb.
  it('says so on opening a card that hangs already', async () => {
    const { call } = await lab.start();
    lab.card.control('suspend-sink', 'lab', '1');
    await expect(call('sound.play', playRequest(tone()))).rejects.toThrow(/stopped responding/);
  });

  it('reports a card that is pulled out between sounds', async () => {
    const { call, events } = await lab.start();
    await call('sound.play', playRequest(tone({ durationMs: 50 })));
    await lab.card.pullOut();
    await until(() => events('notice').some(({ tone: kind }) => kind === 'error'), 'the message');
    await expect(call('sound.play', playRequest(tone()))).rejects.toThrow(/labcard \(ALSA\) was not found/);
  });

  it('finds its card by name after the cards are reordered', async () => {
    const workstation = await lab.start();
    await expectToPlayOnLabAlone(workstation);
    await workstation.services.player.close();
    lab.card.describe(['other', 'lab']);
    await expectToPlayOnLabAlone(workstation);
  });

  it('refuses a missing card, names the ones that are there, and plays on none', async () => {
    lab.card.describe(['other']);
    const { call } = await lab.start();
    const other = await lab.card.record('other');
    await expect(call('sound.play', playRequest(tone()))).rejects.toThrow(
      /labcard \(ALSA\) was not found.*othercard \(ALSA\)/,
    );
    expect(largest((await other.stop())[0])).toBe(0);
  });

  it('refuses a sample rate that the card lacks, and names those that it has', async () => {
    lab.narrowTo('S16_LE');
    const { call } = await lab.start();
    const recorder = await lab.card.record();
    await expect(call('sound.play', playRequest(tone(), false, 96_000))).rejects.toThrow(
      /does not support a sample rate of 96000 Hz.*to 48000 Hz/,
    );
    expect(largest((await recorder.stop())[0])).toBe(0);
  });

  it('ties an underflow to the sound that it hit, and to no other', async () => {
    const { call, events, services } = await lab.start();
    const recorder = await lab.card.record();
    const playing = call('sound.play', playRequest(tone({ name: 'hit', durationMs: 1500 })));
    await recorder.hearsSound();
    await sleep(400);
    process.kill(services.player.audioPid!, 'SIGSTOP');
    await sleep(300);
    process.kill(services.player.audioPid!, 'SIGCONT');
    await playing;
    await call('sound.play', playRequest(tone({ name: 'spared', durationMs: 100 })));
    const messages = events('notice').map(({ problem }) => problem.message);
    expect(messages).toEqual([expect.stringMatching(/^Underflow: "hit" had .* about \d{3} ms in/)]);
  });
});
