import type { Rig } from '../../../shared/model/rigs/rig';
import type { Ear } from '../../../shared/model/stimuli/stimulus';
import type { WindowsVolume } from '../../../shared/model/rigs/windows-volume';
import { Refusal } from '../../../shared/util/refusal';
import { setupKeyOf } from './calibration-setup';

/** After this time, a knob may have been turned or the headphones moved. A curve takes longer than one reading. */
const READING_VALID_MS = 10 * 60_000;
export const CURVE_VALID_MS = 60 * 60_000;

export interface Tone {
  ear: Ear;
  levelDbFs: number;
  frequencyHz: number;
}

interface PlayedTone {
  key: string;
  /** When it last sounded, in ms since 1970. */
  atMs: number;
  volume: WindowsVolume | null;
}

function keyOf(rig: Rig, { ear, levelDbFs, frequencyHz }: Tone): string {
  return `${setupKeyOf(rig)} ${ear} ${levelDbFs} ${frequencyHz}`;
}

/** The calibration tones that have really sounded. A meter's reading is taken only for one of these. */
export class PlayedTones {
  private readonly tones = new Map<string, PlayedTone>();
  private last: PlayedTone | undefined;

  /** Returns a function to call again and again while this tone sounds, with the Windows volume. */
  begin(rig: Rig, tone: Tone): (volume: WindowsVolume | null) => void {
    const played: PlayedTone = { key: keyOf(rig, tone), atMs: -Infinity, volume: null };
    this.last = played;
    return (volume) => {
      played.atMs = Date.now();
      played.volume = volume;
      this.tones.set(played.key, played);
    };
  }

  /** Makes the next single reading need a new tone. */
  forgetLast(): void {
    this.last = undefined;
  }

  /** Returns the Windows volume that a tone had. Throws a Refusal unless it is the one that sounded last, and lately. */
  requireLast(rig: Rig, tone: Tone): WindowsVolume | null {
    const { last } = this;
    if (last?.key === keyOf(rig, tone) && Date.now() - last.atMs < READING_VALID_MS) return last.volume;
    throw new Refusal(
      `Play the tone in the ${tone.ear} ear at ${tone.levelDbFs} dBFS first: a reading is valid only for the tone that was just played.`,
    );
  }

  /**
   * Returns the Windows volume that the tones of a table had. Throws a Refusal if one of them has not sounded in the
   * last hour, or if the volume was changed between them.
   */
  requireAll(rig: Rig, ear: Ear, levelDbFs: number, frequenciesHz: number[]): WindowsVolume | null {
    const played = frequenciesHz.map((frequencyHz) =>
      this.tones.get(keyOf(rig, { ear, levelDbFs, frequencyHz })),
    );
    const missingHz = frequenciesHz.filter(
      (_, i) => !(Date.now() - Number(played[i]?.atMs) < CURVE_VALID_MS),
    );
    if (missingHz.length > 0) {
      throw new Refusal(
        `No tone of ${missingHz.slice(0, 8).join(', ')} Hz was played in the ${ear} ear at ${levelDbFs} dBFS, so there can be ` +
          'no reading of it. A tone counts for an hour, and not after a failed check. Play and read each tone of the table. ' +
          'Readings that were made elsewhere go under “Response file”.',
      );
    }
    const volumes = new Set(played.map((tone) => JSON.stringify(tone?.volume)));
    if (volumes.size <= 1) return played.at(0)?.volume ?? null;
    throw new Refusal(
      'The Windows volume was changed between the tones of this table. Play and read them again.',
    );
  }
}
