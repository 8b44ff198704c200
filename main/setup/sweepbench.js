#!/usr/bin/env node
// The `sweepbench` command. If the package has no addon for this system, it builds one on first use.
import { existsSync } from 'node:fs';
import { ensureAddon } from './addon.js';

const program = new URL('../../dist/main/cli.js', import.meta.url);
const SOUNDLESS = [
  'render',
  'analyze',
  'import',
  'inspect',
  'results',
  'pack',
  'help',
  '--help',
  '-h',
  '--version',
  '-V',
];

if (existsSync(program)) {
  if (!SOUNDLESS.includes(process.argv[2])) ensureAddon();
  await import(program.href);
} else {
  console.error('Sweepbench is not built yet. Run "npm run build" in its folder.');
  process.exitCode = 1;
}
