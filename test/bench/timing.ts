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
import { childrenOf, median, quantile, report } from './report';
import { stall } from './stall';

const MINUTES = Number(process.env.TIMING_MINUTES ?? 10);
const TRIALS = 30;
/** Long sounds leave few pauses, in which a reported loss may not show in the recording. */
const IDLE_SOUND_MS = 10_000;
/** Wine saves its registry 30 s after it starts, and that stalls every program in it. */
const SETTLING_MS = 35_000;
/** Sweepbench cannot place a dropout more exactly than the card's queue is long. */
const NEAR_FRAMES = 7200;
/** By chance alone, the dither is zero in both ears for this long about once a year. */
const SHORTEST_GAP_FRAMES = 48;
const STALLED_SOUND_MS = 700;
const STALLS_MS = Array.from({ length: 60 }, (_, i) => 5 + i);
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
        return { child, url: await firstLine(child), audioPid: () => childrenOf(child.pid!)[0] };
      },
    };
  }
  return {
    rig: windowsRig(hostApi),
    path: windowsPath,
    run: (args: string[]) => pc.sweepbench(args, card.wineEnv).outcome,
    async serve(home: string) {
      const server = pc.sweepbench(['serve'], { ...card.wineEnv, SWEEPBENCH_HOME: windowsPath(home) });
      const audioPid = () => Math.max(...pc.processIds('audio-process.js'));
      return { child: server.child, url: await server.url(), audioPid };
    },
  };
}

/** How much longer or shorter than designed the recorded tone is, and whether its wave is unbroken. */
function damageOf(samples: Float32Array, designedMs: number) {
  const [{ start, end }] = bursts(withoutDither(samples), Infinity);
  const twiceCosine = 2 * Math.cos((2 * Math.PI * FREQUENCY_HZ) / 48_000);
  let whole = Math.abs(end - start - 48 * designedMs) < 3;
  for (let i = start + 2; i < end; i++) {
    whole &&= Math.abs(samples[i] - twiceCosine * samples[i - 1] + samples[i - 2]) < 8 * DITHER_PEAK;
  }
  return { whole, lostMs: Math.abs((end - start) / 48 - designedMs) };
}

/** True if the dither has a gap next to the tone. A card that takes floats has no dither, and shows none. */
function hasGapBeside([left, right]: Float32Array[]) {
  const [{ start, end }] = bursts(withoutDither(left), Infinity);
  const bothEars = left.map((sample, i) => Math.abs(sample) + Math.abs(right[i]));
  const near = bothEars.subarray(Math.max(0, start - NEAR_FRAMES), end + NEAR_FRAMES);
  return bursts(near, SHORTEST_GAP_FRAMES).length > 1;
}

/** Starts a workstation. Its `play` returns what the recording shows, and whether a dropout was reported. */
async function openPlayer(hostApi: string, card: VirtualCard) {
  const system = systemFor(hostApi, card);
  const home = scratch();
  mkdirSync(join(home, 'rigs'));
  writeJson(join(home, 'rigs'), 'Booth.json', system.rig);
  writeJson(home, 'settings.json', { rigId: 'Booth.json', silent: false });
  const { child, url, audioPid } = await system.serve(home);
  const { call, events } = await connect(url);
  await call('app.start');
  // The virtual card changes its period when its last recorder leaves, and then loses sound.
  await card.tap('lab', () => undefined);
  async function play(durationMs: number, stallMs = 0) {
    const stimulus = tone({ frequencyHz: FREQUENCY_HZ, levelDb: 85, durationMs, rampMs: 0, phaseDeg: 90 });
    const recorder = await card.record();
    const noticesBefore = events('notice').length;
    const playing = call('sound.play', playRequest(stimulus));
    if (stallMs > 0) {
      await recorder.hearsSound();
      const pid = audioPid();
      await sleep(200);
      await stall(pid, stallMs);
    }
    await playing;
    const ears = await recorder.stop(100);
    const [left] = ears;
    card.takeRecorders();
    const reported = events('notice').length > noticesBefore;
    return { ...damageOf(left, durationMs), hasGapBeside: hasGapBeside(ears), reported };
  }
  return { play, close: () => child.kill('SIGKILL') };
}

type Player = Awaited<ReturnType<typeof openPlayer>>;
type Played = Awaited<ReturnType<Player['play']>>;

function reportLosses(work: string, sounds: Played[]) {
  const large = sounds.filter(({ lostMs }) => lostMs >= 10);
  const small = sounds.filter(({ whole, lostMs }) => !whole && lostMs < 10);
  const unreported = (some: Played[]) => some.filter(({ reported }) => !reported).length;
  const detail =
    `${large.length} of ${sounds.length} sounds lost that much; ` +
    `${small.length} lost less, ${unreported(small)} of them unreported`;
  report(`${work}: unreported losses of 10 ms or more`, unreported(large), '', 0, detail);
}

async function measureIdle(hostApi: string, player: Player) {
  await player.play(SETTLING_MS);
  const sounds: Played[] = [];
  const endMs = Date.now() + MINUTES * 60_000;
  do sounds.push(await player.play(IDLE_SOUND_MS));
  while (Date.now() < endMs);
  reportLosses(`${hostApi}, idle`, sounds);
  const whole = sounds.filter((sound) => sound.whole);
  const alarms = whole.filter(({ reported }) => reported);
  const gapCount = alarms.filter((sound) => sound.hasGapBeside).length;
  const detail = `${whole.length} sounds were whole; ${gapCount} more were reported for a real gap next to them`;
  report(`${hostApi}, idle: false alarms`, alarms.length - gapCount, '', 0, detail);
}

/** An idle machine loses too few sounds to show that losses are found, so the audio process is stopped. */
async function measureStalls(hostApi: string, player: Player) {
  const sounds: Played[] = [];
  for (const stallMs of STALLS_MS) sounds.push(await player.play(STALLED_SOUND_MS, stallMs));
  reportLosses(`${hostApi}, stalled`, sounds);
  const whole = sounds.filter((sound) => sound.whole);
  const alarmCount = whole.filter(({ reported }) => reported).length;
  console.log(`       ${whole.length} stalled sounds stayed whole, and ${alarmCount} of those were reported`);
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
      const player = await openPlayer(hostApi, card);
      await measureIdle(hostApi, player);
      await measureStalls(hostApi, player);
      player.close();
    } finally {
      await card.pullOut();
    }
  }
} finally {
  pc.shutDown();
}
