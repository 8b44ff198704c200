// The soak's background is a steady tone in the right ear, so the recording shows every loss of samples.
import { tone } from '../support/project';
import { report } from './report';
import { RATE_HZ } from './soak-test';

/** No whole number of its cycles fits a buffer, so a block that is lost or repeated breaks the wave. */
const BACKGROUND_HZ = 1237;
const SMALLEST_REPORTED_LOSS_MS = 10;
const JOINED_WITHIN_MS = 250;
const STALL_SHOWS_WITHIN_MS = 1000;

export const BACKGROUND = tone({ name: 'background', ear: 'right', frequencyHz: BACKGROUND_HZ, levelDb: 50 });

/** A stretch that the background is broken for. Its times are those at which the recording came in. */
export interface Break {
  fromMs: number;
  toMs: number;
  silentMs: number;
}

/** Follows what the card plays. It passes on the left ear's samples, and notes the breaks in the right ear. */
export function makeEars(hearLeft: (sample: number) => void) {
  const twiceCosine = 2 * Math.cos((2 * Math.PI * BACKGROUND_HZ) / RATE_HZ);
  const breaks: Break[] = [];
  let rest = Buffer.alloc(0);
  let [previous, beforePrevious] = [0, 0];
  function noteBreak(isSilent: boolean) {
    const nowMs = Date.now();
    const isNew = nowMs - (breaks.at(-1)?.toMs ?? 0) > JOINED_WITHIN_MS;
    if (isNew) breaks.push({ fromMs: nowMs, toMs: nowMs, silentMs: 0 });
    breaks.at(-1)!.toMs = nowMs;
    if (isSilent) breaks.at(-1)!.silentMs += 1000 / RATE_HZ;
  }
  function hear(piece: Buffer) {
    const bytes = Buffer.concat([rest, piece]);
    const wholeBytes = bytes.length - (bytes.length % 8);
    rest = bytes.subarray(wholeBytes);
    for (let at = 0; at < wholeBytes; at += 8) {
      hearLeft(bytes.readFloatLE(at));
      const sample = bytes.readFloatLE(at + 4);
      const isSilent = sample === 0 && previous === 0;
      if (isSilent || Math.abs(sample - twiceCosine * previous + beforePrevious) > 1e-6) noteBreak(isSilent);
      [previous, beforePrevious] = [sample, previous];
    }
  }
  return { breaks, hear };
}

function isNear({ fromMs, toMs }: Break, timeMs: number, withinMs: number) {
  return timeMs >= fromMs - withinMs && timeMs <= toMs + withinMs;
}

/** Compares the recorded breaks with the dropouts that the run has logged, and with those that the soak has caused. */
export function reportDropouts(
  breaks: Break[],
  loggedMs: number[],
  stallTimesMs: number[],
  reportWithinMs: number,
) {
  const large = breaks.filter(({ silentMs }) => silentMs >= SMALLEST_REPORTED_LOSS_MS);
  const unheard = stallTimesMs.filter((ms) => !large.some((each) => isNear(each, ms, STALL_SHOWS_WITHIN_MS)));
  report('Stalls that the recording does not show', unheard.length, '', 0, `of ${stallTimesMs.length}`);
  const unreported = large.filter((each) => !loggedMs.some((ms) => isNear(each, ms, reportWithinMs)));
  const counts = `${breaks.length} breaks were recorded, ${large.length} of that size; ${loggedMs.length} were logged`;
  report(`Unreported losses of ${SMALLEST_REPORTED_LOSS_MS} ms or more`, unreported.length, '', 0, counts);
}
