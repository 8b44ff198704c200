// Sorts the suites into those that can run side by side, and those that need the machine to themselves.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../main/setup/tools.js';

/** A virtual or simulated card runs in real time, and drops blocks when other suites compete for the cores. */
const USES_A_CARD = /VirtualCard|SimulatedCard|plugIn|support\/(wine|on-windows|windows-pc)|\{ lab\b/;

/** Returns the paths, from the project's root, of the test files with this ending that play through a card. */
export function realTimeSuites(ending) {
  const paths = readdirSync(join(ROOT, 'test'), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => `test/${name.replaceAll('\\', '/')}`);
  return paths.filter((path) => USES_A_CARD.test(readFileSync(join(ROOT, path), 'utf8')));
}
