// Follows the memory through 10,000 trials of a script. Its latency is in latency.ts, beside the peer.
import { VirtualCard } from '../support/virtual-card';
import { median, memoryMb, report } from './report';
import { playFromPython } from './script-player';

const [WARM_UP_TRIALS, TRIALS] = [2000, 10_000];
const card = await new VirtualCard().plugIn();
try {
  const sizesMb: number[] = [];
  await playFromPython(
    card,
    WARM_UP_TRIALS + TRIALS,
    1,
    0,
    (count, pid) => (sizesMb[count] = memoryMb(pid, 'VmRSS')),
  );
  const [beforeMb, afterMb] = [WARM_UP_TRIALS, WARM_UP_TRIALS + TRIALS].map((end) =>
    median(sizesMb.slice(end - 500, end).filter(Boolean)),
  );
  report(
    `Growth of the main process in ${TRIALS} trials`,
    afterMb - beforeMb,
    ' MB',
    10,
    `from ${beforeMb.toFixed(0)} to ${afterMb.toFixed(0)} MB`,
  );
} finally {
  await card.pullOut();
}
