// Times the start of a speech test on a corpus of 5,000 files, and the wait from an answer to the next sentence.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '../support/api-client';
import {
  firstLine,
  readJson,
  rigOf,
  scratch,
  sleep,
  startCli,
  template,
  until,
  writeJson,
} from '../support/project';
import { VirtualCard } from '../support/virtual-card';
import { median, memoryMb, report } from './report';

const FILE_COUNT = 5000;
const TRIAL_COUNT = 12;
const ANSWER_MS = 1500;

/** Each file is two seconds of the same noise at 44.1 kHz and 16 bits, with its own first sample. */
function writeCorpus(folder: string) {
  mkdirSync(folder);
  const noise = ['synth', '2', 'pinknoise', 'sinc', '100-8000', 'gain', '-12'];
  execFileSync('sox', ['-V0', '-n', '-r', '44100', '-b', '16', join(folder, '0.wav'), ...noise]);
  const bytes = readFileSync(join(folder, '0.wav'));
  const rows = ['file,text'];
  for (let i = 0; i < FILE_COUNT; i++) {
    bytes.writeInt16LE(i, 44);
    writeFileSync(join(folder, `${i}.wav`), bytes);
    rows.push(`${i}.wav,sentence number ${i}`);
  }
  writeFileSync(join(folder, 'corpus.csv'), rows.join('\n'));
  execFileSync('sync');
}

/** The template of the matrix test, with whole sentences that the listener types. The files are converted to 48 kHz. */
function writeSession(folder: string) {
  const { stimuli, experiments, ...rest } = readJson(template('matrix-sentences'));
  const corpus = { ...stimuli[0], path: 'corpus/corpus.csv' };
  const sentence = { name: 'sentence', kind: 'pick', corpus: corpus.name };
  const experiment = {
    ...experiments[0],
    entry: 'typed',
    ask: [{ pick: 'sentence', label: 'text' }],
    pauseMs: 0,
  };
  return writeJson(folder, 's.sweepbench', {
    ...rest,
    stimuli: [corpus, sentence, ...stimuli.slice(-3)],
    experiments: [experiment],
  });
}

async function withHost<T>(
  session: string,
  card: VirtualCard,
  checksFirst: boolean,
  use: (host) => Promise<T>,
) {
  const home = scratch();
  mkdirSync(join(home, 'rigs'));
  writeJson(join(home, 'rigs'), 'Booth.json', rigOf());
  writeJson(home, 'settings.json', { rigId: 'Booth.json' });
  const child = startCli(['serve', session], { ...card.env, SWEEPBENCH_HOME: home });
  try {
    const api = await connect((await firstLine(child)).match(/http\S+/)![0]);
    const { document } = await api.call('app.start');
    const request = {
      design: document.session,
      experiment: document.session.experiments[0],
      participant: 'P',
      mode: 'real',
      listener: { midpoint: null, spread: null },
    };
    const listener = await connect(await api.call('host.openListener'));
    const checkStartMs = performance.now();
    if (checksFirst) await api.call('experiment.check', request);
    const startMs = performance.now();
    await api.call('run.start', request);
    const tookMs = performance.now() - startMs;
    return await use({
      api: listener,
      checkMs: startMs - checkStartMs,
      tookMs,
      pid: child.pid,
      startMb: memoryMb(child.pid, 'VmHWM'),
    });
  } finally {
    child.kill();
    await sleep(500);
  }
}

/** Returns the median time from an answer until the next sentence sounds, if the listener takes this long to give it. */
async function waitAfterAnswerMs({ api }, thinkingMs: number) {
  const phase = async (wanted: string) => {
    await until(() => api.events('listener').at(-1)?.phase === wanted, wanted);
    return api.events('listener').at(-1);
  };
  const waitsMs = [];
  for (let i = 0; i < TRIAL_COUNT / 2; i++) {
    const { turn } = await phase('answer');
    await sleep(thinkingMs);
    const answeredMs = performance.now();
    await api.call('listener.press', { turn, response: [i % 2 ? 'sentence' : 'sentence number'] });
    await phase('playing');
    waitsMs.push(performance.now() - answeredMs);
  }
  return median(waitsMs);
}

const folder = scratch();
writeCorpus(join(folder, 'corpus'));
const session = writeSession(folder);
const card = await new VirtualCard().plugIn();
try {
  const peerStartMs = performance.now();
  execFileSync('sh', ['-c', 'sha256sum corpus/* > sums && cp -r corpus copy && sync'], { cwd: folder });
  const peerMs = performance.now() - peerStartMs;
  await withHost(session, card, false, async ({ tookMs, pid }) => {
    report(
      'First start on 5,000 files',
      tookMs / 1000,
      ' s',
      10,
      `sha256sum, cp and sync took ${(peerMs / 1000).toFixed(1)} s`,
    );
    report('Its peak memory', memoryMb(pid, 'VmHWM'), ' MB', 300);
  });
  for (const checksFirst of [true, false]) {
    const hosts = [];
    for (let i = 0; i < 3; i++) hosts.push(await withHost(session, card, checksFirst, async (host) => host));
    const [checkS, startS] = ['checkMs', 'tookMs'].map(
      (key) => median(hosts.map((host) => host[key])) / 1000,
    );
    if (checksFirst)
      report('A later Start in the window', startS, ' s', 1, `the form’s check took ${checkS.toFixed(2)} s`);
    else report('A later start with its check, in a new process', startS, ' s', 1);
    report('Its peak memory', median(hosts.map(({ startMb }) => startMb)), ' MB', 300);
  }
  await withHost(session, card, true, async (host) => {
    await host.api.call('listener.press', { turn: (await host.api.call('listener.view')).turn });
    const [atOnceMs, usualMs] = [await waitAfterAnswerMs(host, 0), await waitAfterAnswerMs(host, ANSWER_MS)];
    const detail = `${atOnceMs.toFixed(0)} ms after an answer that is given at once`;
    report('From an answer to the next sentence, with no pause', usualMs, ' ms', 300, detail);
    console.log(`Peak memory after ${TRIAL_COUNT} trials: ${memoryMb(host.pid, 'VmHWM').toFixed(0)} MB`);
  });
} finally {
  await card.pullOut();
}
process.exit();
