// `npm test`: sets the machine up as far as it may, runs every suite, and says which tests were skipped.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from '../main/setup/tools.js';
import { ensureSystemPackages, TEST_PACKAGES } from './support/system-packages.js';

/** The one test that CI may skip: Electron's binary comes from outside the package registries. */
const MAY_BE_SKIPPED = 'the window runs in real Electron';

ensureSystemPackages(TEST_PACKAGES);
if (spawnSync('micromamba', ['--version']).error) {
  console.log('The tests under Wine are skipped. They need micromamba, which fetches Windows’ Node.');
}
const temporary = mkdtempSync(join(tmpdir(), 'sb-'));
const reportPath = (name) => join(temporary, `${name}.json`);
/** Each of Playwright's projects, with its number of workers. */
const WINDOW_PROJECTS = { 'side-by-side': '100%', 'real-time': '1' };
const env = {
  ...process.env,
  TMPDIR: temporary,
  TEMP: temporary,
  TMP: temporary,
  SWEEPBENCH_REPEATS_LOG: join(temporary, 'repeats.txt'),
};
writeFileSync(env.SWEEPBENCH_REPEATS_LOG, '');
const node = (script, ...args) =>
  spawnSync(process.execPath, [script, ...args], { cwd: ROOT, env, stdio: 'inherit' }).status === 0;
const read = (path) => JSON.parse(readFileSync(path, 'utf8'));

function runWindowTests([project, workers]) {
  env.PLAYWRIGHT_JSON_OUTPUT_NAME = reportPath(project);
  const options = [`--project=${project}`, `--workers=${workers}`, `--output=test-results/${project}`];
  return node('node_modules/@playwright/test/cli.js', 'test', '--reporter=list,json', ...options);
}

function playwrightTests({ suites = [], specs = [] }) {
  const status = { expected: 'passed', skipped: 'skipped' };
  return [
    ...specs.map(({ title, tests }) => ({ title, status: status[tests[0].status] ?? 'failed' })),
    ...suites.flatMap(playwrightTests),
  ];
}

try {
  if (!node('main/setup/build.js', '--require-sound')) throw new Error('The build failed.');
  const exits = [
    node(
      'node_modules/vitest/vitest.mjs',
      'run',
      '--reporter=default',
      '--reporter=json',
      `--outputFile=${reportPath('vitest')}`,
    ),
    ...Object.entries(WINDOW_PROJECTS).map(runWindowTests),
  ];
  const tests = [
    ...read(reportPath('vitest')).testResults.flatMap((file) =>
      file.assertionResults.map(({ fullName, status }) => ({ title: fullName, status })),
    ),
    ...Object.keys(WINDOW_PROJECTS).flatMap((project) => playwrightTests(read(reportPath(project)))),
  ];
  const count = (status) => tests.filter((test) => test.status === status).length;
  const skipped = tests.filter(({ status }) => status !== 'passed' && status !== 'failed');
  for (const { title } of skipped) console.log(`Skipped: ${title}`);
  const forbidden = process.env.CI && skipped.some(({ title }) => title !== MAY_BE_SKIPPED);
  if (forbidden) console.log('In CI a skipped test is a failure.');
  const repeats = readFileSync(env.SWEEPBENCH_REPEATS_LOG, 'utf8').split('\n').filter(Boolean);
  for (const line of repeats) console.log(line);
  console.log(`Repeats after a dropout of the virtual card: ${repeats.length}`);
  console.log(`${count('passed')} passed, ${count('failed')} failed, ${skipped.length} skipped`);
  process.exitCode = exits.every(Boolean) && !forbidden ? 0 : 1;
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
} finally {
  rmSync(temporary, { recursive: true, force: true });
}
