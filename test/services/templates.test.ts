import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { rigOf, ROOT } from '../support/project';
import { pictureNameOf, PICTURES, TEMPLATE_IDS } from '../support/templates';
import { closedAfterEach } from '../support/workstations';

const start = closedAfterEach();

describe('the templates', () => {
  it('are all listed, each with its subject and its screen', async () => {
    const { templates } = (await start()).startup;
    const files = readdirSync(join(ROOT, 'assets', 'templates')).filter((name) =>
      name.endsWith('.sweepbench'),
    );
    expect(templates.map(({ id }) => `${id}.sweepbench`).sort()).toEqual(files.sort());
    expect(templates[0]).toMatchObject({
      id: 'paper-figure',
      group: 'Schroeder complexes',
      screen: 'Compare',
    });
    const others = templates.filter(({ screen }) => screen !== 'Experiments');
    expect(others.map(({ id }) => id)).toEqual([
      'paper-figure',
      'hear-the-edges',
      'other-sweeps',
      'whole-study',
    ]);
  });

  it('each have a picture of their present design, which `npm run pictures` draws', () => {
    expect(readdirSync(PICTURES).sort()).toEqual(TEMPLATE_IDS.map(pictureNameOf).sort());
  });

  it('keep their own sample rate if there is no rig', async () => {
    const { startup, call } = await start();
    const { session } = await call('document.new', { template: 'oddball' });
    expect([startup.document.session.sampleRateHz, session.sampleRateHz]).toEqual([96_000, 48_000]);
  });

  it('all open at the rig’s 44.1 kHz, with no notice and nothing to save', { tags: 'long' }, async () => {
    const { startup, call, events } = await start({ rig: rigOf({ sampleRateHz: 44_100 }) });
    expect(startup.document.session.sampleRateHz).toBe(44_100);
    for (const { id } of startup.templates) {
      const { session, dirty } = await call('document.new', { template: id });
      expect([id, session.sampleRateHz, dirty, events('notice')]).toEqual([id, 44_100, false, []]);
    }
  });

  it('can be made at another rate only if every condition can', async () => {
    const { call } = await start();
    const { session } = await call('document.new', { template: 'tone-in-quiet' });
    const canBeMadeAt = (sampleRateHz: number) =>
      call('document.canBeMade', { session: { ...session, sampleRateHz } });
    expect([await canBeMadeAt(44_100), await canBeMadeAt(16_000)]).toEqual([true, false]);
  });

  // Both have a tone of 1000 Hz, which only their conditions move to 8000 Hz.
  it.each(['tone-in-quiet', 'audiogram'])(
    '%s keeps its rate, and says why, if a condition needs it',
    async (id) => {
      const { call, events } = await start({ rig: rigOf({ sampleRateHz: 16_000 }) });
      const { session } = await call('document.new', { template: id });
      expect(session.sampleRateHz).toBe(48_000);
      expect(events('notice').at(-1)?.problem.message).toMatch(
        /opens at 48000 Hz, .* rig’s 16000 Hz\. .*8000/,
      );
    },
  );
});
