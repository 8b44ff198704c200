import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = process.env.SWEEPBENCH_ROOT ?? fileURLToPath(new URL('../..', import.meta.url));
export const BIN = join(ROOT, 'main', 'setup', 'sweepbench.js');
export const FIXTURES = join(ROOT, 'test', 'fixtures');
export const template = (id: string) => join(ROOT, 'assets', 'templates', `${id}.sweepbench`);

/** A folder that goes when the tests end: test/run.js gives them a temporary folder of their own. */
export const scratch = () => mkdtempSync(join(tmpdir(), 'sb-'));
export const readJson = (path: string) => JSON.parse(readFileSync(path, 'utf8'));
export const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

export function writeJson(folder: string, name: string, content: object) {
  writeFileSync(join(folder, name), JSON.stringify(content, null, 2));
  return join(folder, name);
}

export const sessionOf = (stimuli: object[], rest: object = {}) => ({
  format: 'sweepbench-session',
  version: 1,
  sampleRateHz: 48_000,
  stimuli,
  ...rest,
});

export const rigOf = (rest: object = {}) => ({
  format: 'sweepbench-rig',
  version: 1,
  name: 'Booth',
  device: { hostApi: 'ALSA', name: 'labcard' },
  left: { channel: 1, fullScaleDbSpl: 100 },
  right: { channel: 2, fullScaleDbSpl: 106 },
  ...rest,
});

export const tone = (rest: object = {}) => ({
  name: 'tone',
  kind: 'tone',
  frequencyHz: 1000,
  levelDb: 70,
  ...rest,
});
export const complex = (rest: object = {}) => ({
  name: 'complex',
  kind: 'schroeder',
  rateHz: 50,
  lowHz: 1600,
  highHz: 6400,
  levelDb: 70,
  ...rest,
});

/** The staircase that the manual works through by hand. */
export const WORKED = {
  answers: '111101111011',
  values: [70, 70, 62, 62, 54, 62, 62, 60, 60, 58, 60, 60],
  stimuli: [tone({ durationMs: 60, rampMs: 5 })],
  experiment: {
    name: 'worked',
    procedure: 'staircase',
    intervals: 2,
    gapMs: 40,
    pauseMs: 20,
    target: 'tone',
    vary: { stimulus: 'tone', field: 'levelDb' },
    staircase: { start: 70, down: 2, up: 1, steps: [8, 2], reversals: [2, 2], min: 0, max: 85 },
  },
};

export function outcomeOf(child: ChildProcess) {
  let [stdout, stderr] = ['', ''];
  child.stdout!.setEncoding('utf8').on('data', (text) => (stdout += text));
  child.stderr!.setEncoding('utf8').on('data', (text) => (stderr += text));
  return new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) =>
    child.on('close', (code) => resolve({ code, stdout, stderr })),
  );
}

export const startCli = (args: string[], env: object = {}, options: SpawnOptions = {}, bin = BIN) =>
  spawn(process.execPath, [bin, ...args], {
    env: { ...process.env, SWEEPBENCH_HOME: scratch(), ...env },
    ...options,
  });

export const cli = (args: string[], env: object = {}) => outcomeOf(startCli(args, env));

export const firstLine = (child: ChildProcess) =>
  new Promise<string>((resolve, reject) => {
    child.stdout!.once('data', (text) => resolve(String(text).split('\n')[0]));
    void outcomeOf(child).then(({ stderr }) => reject(new Error(`It ended first: ${stderr}`)));
  });

export async function until(condition: () => unknown, what: string, limitMs = 20_000) {
  for (const startMs = Date.now(); !(await condition()); await sleep(5)) {
    if (Date.now() - startMs > limitMs) throw new Error(`Gave up waiting for ${what}.`);
  }
}
