import { complex, rigOf, tone } from '../support/project';
import { VirtualCard } from '../support/virtual-card';
import { playRequest, startWorkstation } from '../support/workstation';
import { median, memoryMb, report } from './report';

const MINUTES = 30;
const card = await new VirtualCard().plugIn();
const bench = await startWorkstation({ rig: rigOf(), env: card.env });
const memoriesMb: number[] = [];
const audioPids = new Set<number>();
try {
  for (const endMs = Date.now() + MINUTES * 60_000; Date.now() < endMs;) {
    // No two sounds are alike, so that a cache that grows would show.
    const n = memoriesMb.length;
    const stimuli = [
      complex({ rateHz: 20 + n / 37 }),
      tone({ frequencyHz: 300 + n }),
      { name: 'noise', kind: 'noise', seed: n, levelDb: 60 },
    ];
    await bench.call('sound.play', playRequest(stimuli[n % 3]));
    audioPids.add(bench.services.player.audioPid!);
    memoriesMb.push(memoryMb(process.pid) + memoryMb(bench.services.player.audioPid!));
  }
  const fifth = Math.floor(memoriesMb.length / 5);
  const fifthsMb = [0, 1, 2, 3, 4].map((i) => median(memoriesMb.slice(i * fifth, (i + 1) * fifth)));
  const detail = `${memoriesMb.length} sounds in ${MINUTES} min; MB by fifths: ${fifthsMb.map(Math.round).join(', ')}; ${bench.events('notice').length} with an underflow`;
  report(
    'Growth of main and audio memory, second fifth to last',
    fifthsMb[4] - fifthsMb[1],
    ' MB',
    10,
    detail,
  );
  report('Audio processes used', audioPids.size, '', 1);
} finally {
  await bench.close();
  await card.pullOut();
}
