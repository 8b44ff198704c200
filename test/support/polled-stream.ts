import { execFileSync } from 'node:child_process';
import { DacClock } from '../../main/audio/dac-clock';
import { SimulatedCard } from './simulated-card';

const RATE_HZ = 48_000;
const START_S = 1000;

/**
 * Runs the real clock on a WASAPI stream of the simulated PortAudio, in simulated time. `logger` comes from
 * `buildCallbackLogger`. Returns what the clock reported, beside what the card really lost.
 */
export function runPolled(
  logger: string,
  { blockFrames, bufferMs = 50, seconds = 600, hasMixer, ...timing },
) {
  const card = new SimulatedCard();
  card.setTiming({ jitterMs: 0.5, ...timing });
  const bytes = execFileSync(logger, [blockFrames, bufferMs / 1000, seconds].map(String), {
    env: { SIMULATED_FOLDER: card.folder },
    maxBuffer: Infinity,
  });
  const rows = new Float64Array(new Uint8Array(bytes).buffer);
  const latencyMs = bufferMs + (1000 * blockFrames) / RATE_HZ;
  const clock = new DacClock({
    sampleRateHz: RATE_HZ,
    latencyMs,
    hasDacTime: true,
    isPolled: true,
    hasMixer,
  });
  const dropouts = [];
  const losses = [];
  for (let call = 0; call < rows.length / 3; call++) {
    const streamFrame = call * blockFrames;
    const lostS = rows[3 * call + 2] - (rows[3 * call - 1] ?? 0);
    // A queue that has just lasted is empty too, and PortAudio cannot tell that from a loss.
    const ranEmpty = call > 0 && rows[3 * call + 1] === 0;
    if (lostS > 0 || ranEmpty) losses.push({ frame: streamFrame, lostS });
    // A sound ends, and is scored, once the clock vouches for it. A report after that comes too late.
    const vouchedFrame = clock.checkedFrame;
    const entry = { clockS: START_S + rows[3 * call], leadS: rows[3 * call + 1], streamFrame };
    const found = clock.add({ ...entry, frames: blockFrames, flagged: false });
    dropouts.push(...found.map((dropout) => ({ ...dropout, vouchedFrame })));
  }
  const queuedFrames = (latencyMs * RATE_HZ) / 1000;
  const covers = ({ fromFrame, toFrame, vouchedFrame }, { frame }) =>
    Math.max(fromFrame, vouchedFrame) - queuedFrames <= frame && frame <= toFrame + queuedFrames;
  const isSettled = ({ frame }) => frame < clock.checkedFrame;
  const large = losses.filter((loss) => loss.lostS > 0.01 - 1e-9 && isSettled(loss));
  const isNear = ({ fromFrame }, { frame }) => Math.abs(fromFrame - frame) < RATE_HZ / 2;
  return {
    largeLosses: large.length,
    missed: large.filter((loss) => !dropouts.some((dropout) => covers(dropout, loss))).length,
    falseAlarms: dropouts.filter((dropout) => !losses.some((loss) => isNear(dropout, loss))).length,
  };
}
