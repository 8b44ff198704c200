import { join } from 'node:path';
import { npm, ROOT, unlessFresh } from './tools.js';

/** Installs a checkout's packages where they are missing or stale. None of them needs its install script. */
export async function ensureDependencies() {
  await unlessFresh(join(ROOT, 'node_modules', '.sweepbench-stamp'), ['package-lock.json'], () => {
    if (npm(['ls', '--depth=0', '--include=dev'], { stdio: 'ignore' }).status === 0) return;
    console.error('Installing packages…');
    const { status } = npm([
      'ci',
      '--include=dev',
      '--ignore-scripts',
      '--no-audit',
      '--no-fund',
      '--loglevel=error',
    ]);
    if (status !== 0) {
      throw new Error('The packages could not be installed. Check the network, and try again.');
    }
  });
}
