// The self-test: streams silence as a sound is streamed, and counts the dropouts.
import type { Response } from '../../../shared/api/contract';
import { BUFFER_CHOICES_MS, type Rig } from '../../../shared/model/rigs/rig';
import { Refusal } from '../../../shared/util/refusal';
import { CheckedSound } from '../../calibration/check/checked-sound';
import { silence } from '../../calibration/measuring/signals';
import type { Transport } from '../playback/transport';
import { requireRateHz } from './calibration-setup';

export const PASS_S = 5;
/** A buffer that fails about once in ten seconds often gets through one pass. */
const PASSES_OF_A_SAFE_BUFFER = 4;

/** Returns the number of dropouts in one pass with this buffer. Throws a Refusal if it is stopped. */
export async function countDropouts(rig: Rig, transport: Transport, bufferMs: number): Promise<number> {
  const sound = silence(requireRateHz(rig), 1000 * PASS_S);
  const check = (): Promise<CheckedSound> => CheckedSound.check(sound, { rig, purpose: 'listening' });
  const name = `Self-test of the ${bufferMs} ms buffer`;
  const outcome = await transport.play(name, check, { bufferMs, expectsDropouts: true });
  if (!outcome || outcome.stopped) throw new Refusal('The self-test was stopped.');
  return outcome.underflowFrames.length;
}

/** Tries the buffers from the shortest up, until one has no dropout. `runPass` counts those of one pass. */
export async function findShortestBuffer(
  runPass: (bufferMs: number) => Promise<number>,
): Promise<Response<'rig.findBuffer'>> {
  const tried: Response<'rig.findBuffer'>['tried'] = [];
  for (const bufferMs of BUFFER_CHOICES_MS) {
    const result = { bufferMs, dropouts: 0, durationS: 0 };
    tried.push(result);
    for (let pass = 0; pass < PASSES_OF_A_SAFE_BUFFER && result.dropouts === 0; pass++) {
      result.dropouts = await runPass(bufferMs);
      result.durationS += PASS_S;
    }
    if (result.dropouts === 0) return { tried, safeMs: bufferMs };
  }
  return { tried, safeMs: null };
}
