// `npm run bench [names]`: measures Sweepbench and its peers in one run, and prints the ratios.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from '../../main/setup/tools.js';
import { BENCH_PACKAGES, ensureSystemPackages } from '../support/system-packages.js';

const USUAL = [
  'compute',
  'components',
  'processing',
  'fft',
  'experiments',
  'memory',
  'checks',
  'latency',
  'long-start',
  'window',
  'study',
  'speech',
];
const names = process.argv.length > 2 ? process.argv.slice(2) : USUAL;
const unknown = names.find((name) => ![...USUAL, 'scale', 'scripts', 'soak', 'timing'].includes(name));
if (unknown) {
  console.error(
    `There is no benchmark "${unknown}". Choose from ${USUAL.join(', ')}, scale, scripts, soak and timing.`,
  );
  process.exit(1);
}

ensureSystemPackages(BENCH_PACKAGES);
const temporary = mkdtempSync(join(tmpdir(), 'sb-'));
// With these, the C library reuses freed memory. Otherwise the times mostly show what a page fault costs.
const reuseMemory = { MALLOC_TRIM_THRESHOLD_: '1000000000', MALLOC_MMAP_THRESHOLD_: '30000000' };
const env = { ...process.env, TMPDIR: temporary, SWEEPBENCH_ROOT: ROOT };
const node = (args, extraEnv = {}) =>
  spawnSync(process.execPath, args, { cwd: ROOT, env: { ...env, ...extraEnv }, stdio: 'inherit' }).status ===
  0;
if (!node(['main/setup/build.js', '--require-sound'])) process.exit(1);

// Bundled as the product is, so that what is timed is the code that users run.
const { build } = await import('vite');
for (const name of names) {
  const outDir = join(ROOT, 'node_modules', '.cache', 'bench', name);
  const output = { entryFileNames: 'bench.mjs' };
  const ssr = { noExternal: true, external: ['@playwright/test', '@echogarden/pffft-wasm'] };
  await build({
    configFile: false,
    logLevel: 'warn',
    root: ROOT,
    ssr,
    build: { ssr: `test/bench/${name}.ts`, outDir, target: 'node20', rolldownOptions: { output } },
  });
  const extraEnv = name === 'compute' ? reuseMemory : {};
  if (!node(['--expose-gc', join(outDir, 'bench.mjs')], extraEnv)) process.exitCode = 1;
}
rmSync(temporary, { recursive: true, force: true });
