// Times Play to first sample for ten-minute periodic sounds, beside the same sounds at one second.
import { complex, outcomeOf, rigOf, scratch, sessionOf, startCli, tone, writeJson } from '../support/project';
import { VirtualCard } from '../support/virtual-card';
import { playRequest, startWorkstation } from '../support/workstation';
import { median, report } from './report';

/** A listener cannot tell a start that is this much later. */
const MOST_EXTRA_MS = 50;
const TURNS = 5;
const SOUNDS = {
  'a tapered complex at 5 Hz': complex({ rateHz: 5 }),
  'the same at 5.003 Hz': complex({ rateHz: 5.003 }),
  'a modulated tone': tone({ amRateHz: 40, amDepth: 1 }),
};

const card = await new VirtualCard().plugIn();
const rig = rigOf({ bufferMs: 50 });

/** `start` begins a sound, and returns a function that stops it. */
async function firstSampleMs(start: () => () => Promise<unknown>) {
  const recorder = await card.record();
  const startMs = performance.now();
  const stop = start();
  await recorder.hearsSound();
  const ms = performance.now() - startMs;
  await stop();
  await recorder.stop();
  return ms;
}

async function compare(where: string, starter: (stimulus: object) => () => () => Promise<unknown>) {
  for (const [name, stimulus] of Object.entries(SOUNDS)) {
    const timesMs: number[][] = [[], []];
    for (let turn = 0; turn < TURNS; turn++) {
      for (const [i, durationMs] of [1000, 600_000].entries()) {
        timesMs[i].push(await firstSampleMs(starter({ ...stimulus, durationMs })));
      }
    }
    const [shortMs, longMs] = timesMs.map(median);
    const detail = `${shortMs.toFixed(0)} ms, then ${longMs.toFixed(0)} ms`;
    report(`Later start of ten minutes of ${name}, ${where}`, longMs - shortMs, ' ms', MOST_EXTRA_MS, detail);
  }
}

const workstation = await startWorkstation({ rig, env: card.env });
try {
  await workstation.call('sound.play', playRequest(tone()));
  await compare('in the window', (stimulus) => () => {
    const playing = workstation.call('sound.play', playRequest(stimulus));
    return () => workstation.call('sound.stop').then(() => playing);
  });
  await compare('on the command line', (stimulus) => {
    const folder = scratch();
    const session = writeJson(folder, 's.sweepbench', sessionOf([stimulus]));
    const args = ['play', session, '--rig', writeJson(folder, 'rig.json', rig)];
    return () => {
      const child = startCli(args, card.env);
      const ended = outcomeOf(child);
      return () => {
        child.kill('SIGINT');
        return ended;
      };
    };
  });
} finally {
  await workstation.close();
  await card.pullOut();
}
