import { complex, rigOf, sleep, tone } from '../support/project';
import { VirtualCard } from '../support/virtual-card';
import { playRequest, startWorkstation } from '../support/workstation';
import { median, memoryMb, report } from './report';

const MINUTES = Number(process.env.SOAK_MINUTES ?? 30);
const card = await new VirtualCard().plugIn();
const bench = await startWorkstation({ rig: rigOf(), env: card.env });
const samples: { heldMb: number; mainMb: number; audioMb: number }[] = [];
const audioPids = new Set<number>();
try {
  let count = 0;
  for (const endMs = Date.now() + MINUTES * 60_000; Date.now() < endMs; count++) {
    // No two sounds are alike, so that a cache that grows would show.
    const stimuli = [
      complex({ rateHz: 20 + count / 37 }),
      tone({ frequencyHz: 300 + count }),
      { name: 'noise', kind: 'noise', seed: count, levelDb: 60 },
    ];
    await bench.call('sound.play', playRequest(stimuli[count % 3]));
    audioPids.add(bench.services.player.audioPid!);
    if (count % 30 > 0) continue;
    // Resident memory swings by tens of megabytes with the garbage that awaits collection.
    globalThis.gc!();
    await sleep(50);
    const { heapUsed, external } = process.memoryUsage();
    samples.push({
      heldMb: (heapUsed + external) / 2 ** 20,
      mainMb: memoryMb(process.pid),
      audioMb: memoryMb(bench.services.player.audioPid!),
    });
  }
  console.log(`${count} sounds in ${MINUTES} min, ${bench.events('notice').length} with an underflow`);
  const fifth = Math.floor(samples.length / 5);
  for (const [key, what] of [
    ['heldMb', 'what main holds'],
    ['mainMb', 'main, resident'],
    ['audioMb', 'the audio process, resident'],
  ] as const) {
    const fifthsMb = [0, 1, 2, 3, 4].map((i) =>
      median(samples.slice(i * fifth, (i + 1) * fifth).map((sample) => sample[key])),
    );
    report(
      `Growth of ${what}, second fifth to last`,
      fifthsMb[4] - fifthsMb[1],
      ' MB',
      10,
      `by fifths: ${fifthsMb.map((mb) => mb.toFixed(1)).join(', ')}`,
    );
  }
  report('Audio processes used', audioPids.size, '', 1);
} finally {
  await bench.close();
  await card.pullOut();
}
