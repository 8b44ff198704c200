import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cli, FIXTURES, scratch } from '../support/project';

const STIMULUS_COUNT = 16;

describe('the stimuli and level units of format version 2, frozen', () => {
  function copy() {
    const folder = scratch();
    cpSync(join(FIXTURES, 'v2-stimuli'), folder, { recursive: true });
    return { session: join(folder, 'study.sweepbench'), rig: join(folder, 'rig.json'), folder };
  }

  it('open whole, with their run', async () => {
    const { session, rig, folder } = copy();
    const rendered = await cli(['render', session, '--rig', rig, '--out', join(folder, 'out')]);
    expect([rendered.code, rendered.stdout.trim().split('\n').length]).toEqual([0, STIMULUS_COUNT]);
    const { runs } = JSON.parse((await cli(['results', session, '--json'])).stdout);
    expect(runs).toMatchObject([{ experiment: 'list', status: 'finished', trialCount: STIMULUS_COUNT }]);
  });

  it('rebuild to their stored hashes', async () =>
    expect(await cli(['results', copy().session, '--verify'])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining(`${STIMULUS_COUNT} rebuilt, all match`),
    }));
});
