import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './tools.js';

/**
 * In `npm install --global GIT-URL`, npm prepares its clone with a second global install. That leaves a
 * link to the clone, which is about to be deleted, where the package should go. This puts the folder back.
 */
export function mendGlobalGitInstall() {
  const { npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: insideSecondInstall } = process.env;
  if (!prefix || insideSecondInstall || !/[/\\]git-clone\w+[/\\]?$/.test(ROOT)) return;
  const place = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', 'sweepbench');
  if (!existsSync(place) || realpathSync(place) !== realpathSync(ROOT)) return;
  unlinkSync(place);
  mkdirSync(place);
}
