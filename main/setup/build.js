// `npm run build`: installs and builds whatever is missing or stale. With --require-sound, the addon must build.
import { ensureAddon, installWindowsAddon } from './addon.js';
import { ensureBundle } from './bundle.js';
import { ensureDependencies } from './dependencies.js';
import { mendGlobalGitInstall } from './git-install.js';

try {
  mendGlobalGitInstall();
  await ensureDependencies();
  await ensureBundle();
  installWindowsAddon();
  if (!ensureAddon() && process.argv.includes('--require-sound')) process.exitCode = 1;
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
