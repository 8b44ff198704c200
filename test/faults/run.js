// `npm run faults`: Node 20 runs no TypeScript, so this bundles the campaign first.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'vite';
import { ROOT } from '../../main/setup/tools.js';

// Not under node_modules, which several checkouts may share.
const outDir = join(ROOT, 'test-results', 'faults');
const output = { entryFileNames: 'command.mjs' };
await build({
  configFile: false,
  logLevel: 'warn',
  root: ROOT,
  ssr: { noExternal: true },
  build: { ssr: 'test/faults/command.ts', outDir, target: 'node20', rolldownOptions: { output } },
});
process.env.SWEEPBENCH_ROOT = ROOT;
const temporary = mkdtempSync(join(tmpdir(), 'sb-'));
process.env.TMPDIR = temporary;
process.on('exit', () => rmSync(temporary, { recursive: true, force: true }));
await import(pathToFileURL(join(outDir, 'command.mjs')).href);
