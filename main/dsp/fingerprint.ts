// A few numbers that tell two sounds apart, unless they differ only in the last bits of their samples. Stored runs
// hold them, so the way in which they are computed must never change.

const SUM_COUNT = 4;
const TEXT_FORM = /^[A-Za-z0-9+/]{32}$/;
/** −100 dB. */
const TOLERANCE = 1e-5;

/**
 * The number of samples, their norm, and four sums. Each sample goes into one of them, with a sign, as a fixed random sequence
 * says. So the distance between the sums of two sounds is about the norm of their difference (Charikar et al. 2002).
 */
export class Fingerprint {
  private count = 0;
  private energy = 0;
  /** The samples with a plus come first, and then those with a minus. */
  private readonly sums = new Float64Array(2 * SUM_COUNT);
  private state = 1;

  /** The six numbers as little-endian float32, in base64. That is short, and quick to read past. */
  get text(): string {
    const sums = Array.from({ length: SUM_COUNT }, (_, i) => this.sums[i] - this.sums[i + SUM_COUNT]);
    const { buffer } = Float32Array.of(this.count, Math.sqrt(this.energy), ...sums);
    return btoa(String.fromCharCode(...new Uint8Array(buffer)));
  }

  /** Takes the next samples. Where one call ends and the next begins makes no difference. */
  add(samples: Float32Array): void {
    const { sums } = this;
    let { state, energy } = this;
    for (let i = 0; i < samples.length; i++) {
      // The top three bits of a linear congruential generator, with the constants of Numerical Recipes.
      state = (Math.imul(state, 1664525) + 1013904223) | 0;
      sums[state >>> 29] += samples[i];
      energy += samples[i] * samples[i];
    }
    this.state = state;
    this.energy = energy;
    this.count += samples.length;
  }
}

function valuesIn(text: string): number[] {
  const { buffer } = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  return [...new Float32Array(buffer)];
}

/** True if two fingerprints are of sounds that differ by less than about −100 dB. A damaged one agrees with none. */
export function fingerprintsAgree(first: string, second: string): boolean {
  if (!TEXT_FORM.test(first) || !TEXT_FORM.test(second)) return false;
  const [firstCount, ...a] = valuesIn(first);
  const [secondCount, ...b] = valuesIn(second);
  if (firstCount !== secondCount) return false;
  return Math.hypot(...a.map((value, i) => value - b[i])) <= TOLERANCE * Math.min(a[0], b[0]);
}
