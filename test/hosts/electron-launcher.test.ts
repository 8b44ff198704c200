import { realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { runElectron } from '../../main/hosts/cli/electron-launcher';
import { scratch } from '../support/project';

const system = vi.hoisted(() => ({ restriction: null, binary: '', notes: [] }));
vi.mock('node:fs', async (original) => {
  const fs = await original();
  const readFileSync = (path, ...rest) => {
    if (path !== '/proc/sys/kernel/apparmor_restrict_unprivileged_userns')
      return fs.readFileSync(path, ...rest);
    if (system.restriction === null) throw new Error('ENOENT');
    return system.restriction;
  };
  return { ...fs, readFileSync };
});
vi.mock('../../main/services/electron-download', () => ({ findElectronBinary: () => system.binary }));
vi.mock('../../main/hosts/cli/output', () => ({ printNote: (text) => system.notes.push(text) }));

const ABORT = 'ulimit -c 0; kill -TRAP $$';

/** Starts a shell script in the place of Electron. */
async function launch(script: string, restriction: string | null) {
  Object.assign(system, { restriction, binary: join(scratch(), 'electron'), notes: [] });
  writeFileSync(system.binary, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  vi.stubEnv('DISPLAY', ':0');
  onTestFinished(() => void vi.unstubAllEnvs());
  const reason = await runElectron(scratch(), undefined);
  return { reason, notes: system.notes.join('\n') };
}

describe.skipIf(process.platform !== 'linux')('an Electron that fails at its start', () => {
  it('names AppArmor where it restricts user namespaces, and gives a profile for that program', async () => {
    const { reason, notes } = await launch(ABORT, '1\n');
    expect(reason).toBe('it did not start (SIGTRAP)');
    expect(notes).toMatch(/AppArmor[^]*apparmor_parser/);
    expect(notes).toContain(`"${realpathSync(system.binary)}" flags=(unconfined) { userns, }`);
  });

  it.each([
    ['if the restriction is off', ABORT, '0\n'],
    ['on a system without it', ABORT, null],
    ['for a missing library', 'exit 127', '1\n'],
  ])('does not blame AppArmor %s', async (_, script, restriction) => {
    expect(await launch(script, restriction)).toEqual({
      reason: expect.stringMatching(/did not start/),
      notes: '',
    });
  });
});
