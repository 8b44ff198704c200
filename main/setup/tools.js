// Set-up code is plain JavaScript, because it runs before anything is installed or built.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/**
 * Runs npm. Windows needs a shell for that, so arguments must be plain words.
 * @param {string[]} args
 * @param {import('node:child_process').SpawnSyncOptions} options
 */
export function npm(args, options = {}) {
  // Inside an install, npm passes its own flags (--global, --omit) on through the environment.
  const inherited =
    /^npm_config_(global|prefix|local_prefix|location|omit|dry_run|allow_scripts|json|save\w*)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));
  return spawnSync(['npm', ...args].join(' '), {
    cwd: ROOT,
    shell: true,
    stdio: ['ignore', 2, 2],
    env,
    ...options,
  });
}

/**
 * A hash of files and folders, given relative to the project. It is the same on every system.
 * @param {string[]} paths
 * @returns {string}
 */
export function fingerprint(paths) {
  const hash = createHash('sha256');
  /** @param {string} path */
  const visit = (path) => {
    if (!existsSync(path)) return;
    if (statSync(path).isDirectory()) for (const name of readdirSync(path).sort()) visit(join(path, name));
    else hash.update(relative(ROOT, path).replaceAll(sep, '/')).update(readFileSync(path));
  };
  for (const path of paths) visit(join(ROOT, path));
  return hash.digest('hex');
}

/**
 * Runs `make` unless the stamp file says that its inputs are unchanged since it last succeeded.
 * @param {string} stampPath
 * @param {string[]} inputs
 * @param {() => void | Promise<void>} make
 */
export async function unlessFresh(stampPath, inputs, make) {
  if (existsSync(stampPath) && readFileSync(stampPath, 'utf8') === fingerprint(inputs)) return;
  await make();
  mkdirSync(dirname(stampPath), { recursive: true });
  writeFileSync(stampPath, fingerprint(inputs));
}
