// Compares the dropouts and the onsets that Sweepbench reports with the virtual card's recording, on each host API.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '../support/api-client';
import {
  cli,
  firstLine,
  rigOf,
  scratch,
  sessionOf,
  sleep,
  startCli,
  tone,
  writeJson,
} from '../support/project';
import { bursts, DITHER_PEAK, soundNear, withoutDither } from '../support/signal';
import { VirtualCard } from '../support/virtual-card';
import { HOST_APIS, WindowsPc, windowsRig } from '../support/windows-pc';
import { windowsPath } from '../support/wine';
import { playRequest } from '../support/workstation';
import { median, quantile, report } from './report';

const MINUTES = Number(process.env.TIMING_MINUTES ?? 10);
const [SOUND_MS, TRIALS] = [2000, 30];
/** No whole number of its cycles fits a buffer, so a block that is lost or repeated breaks the wave. */
const FREQUENCY_HZ = 1237;
const pc = new WindowsPc();

/** Runs the command line and the browser host: under Wine, or for ALSA on Linux itself. */
function systemFor(hostApi: string, card: VirtualCard) {
  if (hostApi === 'ALSA') {
    return {
      rig: rigOf({ bufferMs: 50 }),
      path: (path: string) => path,
      run: (args: string[]) => cli(args, card.env),
      async serve(home: string) {
        const child = startCli(['serve'], { ...card.env, SWEEPBENCH_HOME: home });
        return { child, url: await firstLine(child) };
      },
    };
  }
  return {
    rig: windowsRig(hostApi),
    path: windowsPath,
    run: (args: string[]) => pc.sweepbench(args, card.wineEnv).outcome,
    async serve(home: string) {
      const server = pc.sweepbench(['serve'], { ...card.wineEnv, SWEEPBENCH_HOME: windowsPath(home) });
      return { child: server.child, url: await server.url() };
    },
  };
}

/** How much longer or shorter than designed the recorded tone is, and whether its wave is unbroken. */
function damageOf(samples: Float32Array) {
  const [{ start, end }] = bursts(withoutDither(samples), Infinity);
  const twiceCosine = 2 * Math.cos((2 * Math.PI * FREQUENCY_HZ) / 48_000);
  let whole = Math.abs(end - start - 48 * SOUND_MS) < 3;
  for (let i = start + 2; i < end; i++) {
    whole &&= Math.abs(samples[i] - twiceCosine * samples[i - 1] + samples[i - 2]) < 8 * DITHER_PEAK;
  }
  return { whole, lostMs: Math.abs((end - start) / 48 - SOUND_MS) };
}

async function measureDropouts(hostApi: string, card: VirtualCard) {
  const system = systemFor(hostApi, card);
  const home = scratch();
  mkdirSync(join(home, 'rigs'));
  writeJson(join(home, 'rigs'), 'Booth.json', system.rig);
  writeJson(home, 'settings.json', { rigId: 'Booth.json', silent: false });
  const { child, url } = await system.serve(home);
  const { call, events } = await connect(url);
  await call('app.start');
  const stimulus = tone({
    frequencyHz: FREQUENCY_HZ,
    levelDb: 85,
    durationMs: SOUND_MS,
    rampMs: 0,
    phaseDeg: 90,
  });
  const sounds = [];
  for (const endMs = Date.now() + MINUTES * 60_000; Date.now() < endMs;) {
    const recorder = await card.record();
    const noticesBefore = events('notice').length;
    await call('sound.play', playRequest(stimulus));
    const [left] = await recorder.stop(100);
    sounds.push({ ...damageOf(left), reported: events('notice').length > noticesBefore });
  }
  child.kill('SIGKILL');
  const count = (test: (sound) => boolean) => sounds.filter(test).length;
  const large = count(({ lostMs }) => lostMs >= 10);
  const small = `${count(({ whole, lostMs }) => !whole && lostMs < 10)} lost less, ${count(({ whole, lostMs, reported }) => !whole && lostMs < 10 && reported)} of them reported`;
  report(
    `${hostApi}: unreported losses of 10 ms or more`,
    count(({ lostMs, reported }) => lostMs >= 10 && !reported),
    '',
    0,
    `${large} of ${sounds.length} sounds lost that much; ${small}`,
  );
  report(
    `${hostApi}: false alarms`,
    count(({ whole, reported }) => whole && reported),
    '',
    0,
    `${count(({ whole }) => whole)} sounds were whole`,
  );
}

async function measureOnsets(hostApi: string, card: VirtualCard) {
  const system = systemFor(hostApi, card);
  const folder = scratch();
  const experiment = {
    name: 'x',
    procedure: 'constant',
    target: 'tone',
    reference: 'tone',
    gapMs: 200,
    pauseMs: 200,
    feedback: false,
    trialsPerValue: TRIALS,
  };
  const stimuli = [tone({ durationMs: 60, rampMs: 0, phaseDeg: 90 })];
  const session = system.path(
    writeJson(folder, 's.sweepbench', sessionOf(stimuli, { experiments: [experiment] })),
  );
  const rig = system.path(writeJson(folder, 'rig.json', system.rig));
  const recorder = await card.record();
  const { stdout } = await system.run([
    'run',
    session,
    '--rig',
    rig,
    '--experiment',
    'x',
    '--participant',
    'P',
    '--json',
  ]);
  const [left] = await recorder.stop();
  const errorsMs = JSON.parse(stdout).trials.map(({ onsetAt }) => {
    const frame = recorder.frameAt(Date.parse(onsetAt));
    return (frame - soundNear(left, frame).start) / 48;
  });
  const [middle, least, most] = [median(errorsMs), quantile(errorsMs, 0), quantile(errorsMs, 1)].map((ms) =>
    ms.toFixed(1),
  );
  console.log(
    `       ${hostApi}: logged onset less recorded onset: median ${middle} ms, from ${least} to ${most} ms`,
  );
}

// One at a time: together they load two cores so much that a third of the sounds really drop out.
const hostApis = ['ALSA', ...HOST_APIS].filter((hostApi) =>
  hostApi.includes(process.env.TIMING_HOST_API ?? ''),
);
try {
  for (const hostApi of hostApis) {
    const card = await new VirtualCard().plugIn();
    try {
      await sleep(2000);
      await measureOnsets(hostApi, card);
      await measureDropouts(hostApi, card);
    } finally {
      await card.pullOut();
    }
  }
} finally {
  pc.shutDown();
}
