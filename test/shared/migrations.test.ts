import { describe, expect, it } from 'vitest';
import { METHODS } from '../../shared/api/contract';
import { FORMAT_VERSION, migrate, RIG_KIND, RUN_KIND, SESSION_KIND } from '../../shared/model/file-kinds';
import { rigSchema } from '../../shared/model/rigs/rig';
import { rigOf, sessionOf, tone } from '../support/project';

describe('migrations', () => {
  const kind = {
    id: 'x',
    noun: 'x',
    migrations: [
      ({ seconds, ...rest }) => ({ ...rest, ms: 1000 * seconds }),
      (old) => ({ ...old, ms: old.ms + 1 }),
    ],
  };

  it('runs each step from a file’s own version, in order, and changes nothing in place', () => {
    const first = Object.freeze({ version: 1, seconds: 2 });
    expect(migrate(first, kind)).toEqual({ version: 3, ms: 2001 });
    expect(migrate({ version: 2, ms: 5 }, kind)).toEqual({ version: 3, ms: 6 });
  });

  it.each([[{ version: 3 }], [{ version: 0 }], [{ version: 1.5 }], [{ version: '1' }], [{}], [null], [[1]]])(
    'leaves %j for the schema to judge',
    (content) => expect(migrate(content, kind)).toBe(content),
  );

  it('has a step for every version of every kind of file', () => {
    for (const { migrations } of [SESSION_KIND, RIG_KIND, RUN_KIND])
      expect(migrations).toHaveLength(FORMAT_VERSION - 1);
  });

  it('keeps a version 1 rig on WASAPI in shared mode, with no volume to check', () => {
    const rig = rigSchema.parse(rigOf({ device: { hostApi: 'Windows WASAPI', name: 'Speakers' } }));
    expect([rig.version, rig.exclusive, rig.windowsVolume, rig.bufferMs]).toEqual([3, false, undefined, 12]);
  });

  it('still takes a version 1 session in a request', () => {
    const { session } = METHODS['document.edit'][0].parse({ session: sessionOf([tone()]), dirty: true });
    expect([session.version, session.stimuli[0].name]).toEqual([3, 'tone']);
  });
});
