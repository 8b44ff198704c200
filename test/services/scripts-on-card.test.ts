import { describe, expect, it } from 'vitest';
import { morePiecesThan, repeatAfterDropout } from '../support/dropouts';
import { loudestDbFs } from '../support/ear';
import { onVirtualCard } from '../support/on-card';
import { hasVirtualCard } from '../support/programs';
import { tone } from '../support/project';
import { allowed, PIP, sessionFile, START } from '../support/script-runs';
import { setting } from '../support/scripts';
import { bursts, component, db } from '../support/signal';

describe.skipIf(!hasVirtualCard)('a script, on the virtual card', () => {
  const lab = onVirtualCard([{ name: 'lab', channels: 4 }]);

  it('plays its stimuli in turn at their levels, with a pulse each, and nothing above the ceiling', async () => {
    const { send, records } = await allowed(await lab.start({ trigger: { channel: 3 } }, sessionFile()));
    const { run } = await send('start', START);
    await repeatAfterDropout(
      lab.card,
      ([left]) => morePiecesThan(2)([left]),
      async () => {
        const recorder = await lab.card.record();
        for (const route of ['play', 'prepare']) {
          expect(
            (await send(route, { stimuli: ['pip', { ...PIP, levelDb: 96, durationMs: 100 }] })).error,
          ).toMatch(/ceiling/);
        }
        const stimuli = ['pip', null, { ...PIP, frequencyHz: 2000, durationMs: 40, name: 'high' }];
        const reply = await send('play', {
          stimuli,
          gapMs: 50,
          trigger: true,
          set: setting('high', 'levelDb', 72),
        });
        const [left, , trigger] = await recorder.stop(300);
        const [first, second, ...others] = bursts(left);
        expect([second.start - first.start, second.end - second.start, others]).toEqual([
          48 * 160,
          48 * 40,
          [],
        ]);
        expect(bursts(trigger).map(({ start }) => (start - first.start) / 48)).toEqual([0, 70, 160]);
        const levelOf = ({ start, end }, hz: number) =>
          db(component(left.subarray(start, end), hz, 48_000).amplitude) + 100;
        expect([levelOf(first, 1000), levelOf(second, 2000)]).toEqual([
          expect.closeTo(60, 2),
          expect.closeTo(72, 2),
        ]);
        expect([Date.parse(reply.endAt) - Date.parse(reply.onsetAt), reply.dropout]).toEqual([200, false]);
      },
    );
    expect(records(run).at(-1).dosePercent.left).toBeGreaterThan(0);
  });

  it('keeps brief sounds in quick succession under the ceiling', async () => {
    const { send } = await allowed(await lab.start({}, sessionFile()));
    await send('start', { ...START, bufferMs: 4 });
    // 5 ms at 99 dB are 89 dB in 50 ms, so two of them in one window are too loud.
    const { prepared } = await send('prepare', { stimuli: { ...PIP, levelDb: 99, durationMs: 5 } });
    const recorder = await lab.card.record();
    for (let i = 0; i < 10; i++) expect((await send('play', { prepared })).status).toBe(200);
    const [left] = await recorder.stop(300);
    expect(loudestDbFs(left, 48_000) + 100).toBeCloseTo(89, 0);
  });

  it('pauses before a sound that would pass the daily dose, which only the window can allow', async () => {
    const bench = await lab.start(
      {
        ceilingDbSpl: 120,
        peakCeilingDbSpl: 130,
        left: { channel: 1, fullScaleDbSpl: 125 },
        right: { channel: 2, fullScaleDbSpl: 125 },
      },
      sessionFile(),
    );
    const { send, call } = await allowed(bench);
    await send('start', START);
    const recorder = await lab.card.record();
    const reply = await send('play', { stimuli: tone({ levelDb: 119, durationMs: 20_000 }) });
    expect(reply).toMatchObject({ paused: true, error: expect.stringContaining('noise dose') });
    await expect(call('run.control', { action: 'resume' })).rejects.toThrow('noise dose');
    expect(bursts((await recorder.stop(200))[0])).toEqual([]);
  });
});
