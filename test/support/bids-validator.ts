import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fetchedPackage } from './packages';

/** Returns the errors that the BIDS validator finds in a data set. Its bundle needs none of its 800 dependencies. */
export function bidsErrors(folder: string) {
  const bundle = join(fetchedPackage('bids-validator@1.15.0'), 'dist', 'commonjs', 'cli.js');
  const script = 'require(process.argv[1]).default(process.argv.slice(2)).catch(() => undefined)';
  const { stdout, stderr } = spawnSync(process.execPath, ['-e', script, bundle, folder, '--json'], {
    encoding: 'utf8',
  });
  if (!stdout.startsWith('{')) throw new Error(`The validator did not run: ${stdout}${stderr}`);
  const errors: { key: string; files: { evidence: string }[] }[] = JSON.parse(stdout).issues.errors;
  return errors.map(({ key, files }) => `${key}: ${files[0]?.evidence}`);
}
