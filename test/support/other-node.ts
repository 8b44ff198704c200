import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, scratch } from './project';

/** Returns the path of a program in a package that micromamba fetches once from conda-forge. */
export function nodeFromConda(name: string, programPath: string, wanted: string[]) {
  const folder = join(ROOT, 'node_modules', '.cache', name);
  const program = join(folder, programPath);
  if (existsSync(program)) return program;
  const source = ['--override-channels', '--channel=conda-forge'];
  const env = { ...process.env, MAMBA_ROOT_PREFIX: scratch() };
  execFileSync('micromamba', ['create', '--yes', '--quiet', `--prefix=${folder}`, ...source, ...wanted], {
    env,
  });
  return program;
}

/** Returns the path of a Node of another major version than the one that runs the tests. */
export function otherNode() {
  const major = process.versions.node.startsWith('24.') ? 22 : 24;
  return nodeFromConda(`node-${major}`, join('bin', 'node'), [`nodejs=${major}`]);
}
