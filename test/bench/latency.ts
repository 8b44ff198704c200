import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { ALSA, DEFAULT_BUFFER_MS, hostApiOf } from '../../shared/model/rigs/host-apis';
import { BUFFER_CHOICES_MS } from '../../shared/model/rigs/rig';
import { outcomeOf, rigOf, ROOT, sleep, tone } from '../support/project';
import { bursts, deinterleave } from '../support/signal';
import { VirtualCard } from '../support/virtual-card';
import { playRequest, startWorkstation } from '../support/workstation';
import { median, report, reportRatio } from './report';
import { playFromPython } from './script-player';

/** The players take turns, so that a busy moment hits them alike. The first sound of a turn opens the card, and is left out. */
const [TURNS, SOUNDS_A_TURN] = [12, 26];
const NEW_RIG_BUFFER_MS = hostApiOf({ hostApi: ALSA }).bufferMs;
const TARGETS = [
  { bufferMs: BUFFER_CHOICES_MS[0], ratio: undefined },
  { bufferMs: NEW_RIG_BUFFER_MS, ratio: 0.8 },
  { bufferMs: DEFAULT_BUFFER_MS, ratio: undefined },
];
const nowMs = () => performance.timeOrigin + performance.now();
const card = await new VirtualCard().plugIn();

/** For each command that `play` gives: how long until its first sample came, and whether all of it did. */
async function listen(play: () => Promise<number[]>) {
  const pieces: { bytes: Buffer; atMs: number }[] = [];
  const end = await card.tap('lab', (bytes) => pieces.push({ bytes, atMs: nowMs() }));
  const commandsMs = await play();
  await sleep(200);
  end();
  const arrivalsMs = pieces.flatMap(({ bytes, atMs }) => Array(bytes.length / 8).fill(atMs));
  const sounds = bursts(deinterleave(Buffer.concat(pieces.map(({ bytes }) => bytes)), 2)[0], 4800);
  return commandsMs.slice(1).map((commandMs) => {
    const sound = sounds.find(({ start }) => arrivalsMs[start] > commandMs);
    return {
      latencyMs: sound ? arrivalsMs[sound.start] - commandMs : Infinity,
      whole: sound !== undefined && sound.end - sound.start === 4800,
    };
  });
}

/** As in the window, the stimulus is selected first, which checks its level. */
async function sweepbench(bufferMs: number) {
  const bench = await startWorkstation({ rig: rigOf({ bufferMs }), env: card.env });
  const request = playRequest(tone({ durationMs: 100, rampMs: 0, phaseDeg: 90 }));
  await bench.call('stimulus.verdict', request);
  const commandsMs = [];
  for (let i = 0; i < SOUNDS_A_TURN; i++) {
    await sleep(150 + 20 * Math.random());
    commandsMs.push(nowMs());
    await bench.call('sound.play', request);
  }
  await bench.close();
  return commandsMs;
}

async function psychPortAudio() {
  const env = { ...process.env, ...card.env, HOME: card.folder, COUNT: String(SOUNDS_A_TURN) };
  const { stdout, stderr } = await outcomeOf(
    spawn('octave', ['--no-gui', '--quiet', join(ROOT, 'test', 'bench', 'peer.m')], { env }),
  );
  const commandsMs = [...stdout.matchAll(/^command (\S+)/gm)].map((match) => Number(match[1]));
  if (commandsMs.length !== SOUNDS_A_TURN) throw new Error(`PsychPortAudio failed: ${stdout} ${stderr}`);
  return commandsMs;
}

try {
  const players = [
    psychPortAudio,
    ...TARGETS.map(
      ({ bufferMs }) =>
        () =>
          sweepbench(bufferMs),
    ),
    () => playFromPython(card, SOUNDS_A_TURN, 100, 0.15),
  ];
  const results: Awaited<ReturnType<typeof listen>>[] = players.map(() => []);
  for (let turn = 0; turn < TURNS; turn++)
    for (const [i, play] of players.entries()) results[i].push(...(await listen(play)));
  const [peer, ...ours] = results.map((sounds) => ({
    ms: median(sounds.map((sound) => sound.latencyMs)),
    broken: sounds.filter((sound) => !sound.whole).length,
  }));
  for (const [i, { bufferMs, ratio }] of TARGETS.entries()) {
    const { ms, broken } = ours[i];
    const start = `Play to first sample, ${bufferMs} ms buffer`;
    reportRatio(start, ms, 'PsychPortAudio', peer.ms, ratio);
    const work = `Sounds with a dropout, of ${results[0].length}`;
    if (bufferMs === NEW_RIG_BUFFER_MS) report(work, broken, '', peer.broken, 'that is the peer’s count');
    else console.log(`       ${work}: ${broken}`);
  }
  const script = ours[TARGETS.length];
  reportRatio('From Python, a prepared sound, 6 ms buffer', script.ms, 'PsychPortAudio', peer.ms, 1.3);
  console.log(`       Sounds with a dropout: ${script.broken}, and ${peer.broken} of the peer’s`);
} finally {
  await card.pullOut();
}
