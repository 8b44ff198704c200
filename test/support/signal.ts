// Measurements by the plainest route, sharing no code with the product.
type Samples = ArrayLike<number> & Iterable<number>;

export const db = (ratio: number) => 20 * Math.log10(ratio);

/** In dB re a sine of amplitude 1. */
export function levelDbFs(samples: Samples) {
  let energy = 0;
  for (const sample of samples) energy += sample * sample;
  return 10 * Math.log10((2 * energy) / samples.length);
}

export function largest(samples: Samples) {
  let most = 0;
  for (const sample of samples) most = Math.max(most, Math.abs(sample));
  return most;
}

export function largestDifference(a: Samples, b: Samples) {
  if (a.length !== b.length) throw new Error(`The lengths differ: ${a.length} and ${b.length}.`);
  return largest(Array.from(a, (value, i) => value - b[i]));
}

export const largestStep = (samples: Samples) =>
  largest(Array.from(samples, (value, i) => (i ? value - samples[i - 1] : 0)));

/** The amplitude and starting phase of the sine at one frequency, over whole cycles. */
export function component(samples: Samples, frequencyHz: number, sampleRateHz: number) {
  let [sine, cosine] = [0, 0];
  for (let i = 0; i < samples.length; i++) {
    sine += samples[i] * Math.sin((2 * Math.PI * frequencyHz * i) / sampleRateHz);
    cosine += samples[i] * Math.cos((2 * Math.PI * frequencyHz * i) / sampleRateHz);
  }
  return {
    amplitude: (2 * Math.hypot(sine, cosine)) / samples.length,
    phaseDeg: (Math.atan2(cosine, sine) * 180) / Math.PI,
  };
}

export const wrapDeg = (deg: number) => deg - 360 * Math.round(deg / 360);

/** The stretches that hold sound, split where at least `gapFrames` zeros follow one another. */
export function bursts(samples: Samples, gapFrames = 200) {
  const found: { start: number; end: number }[] = [];
  for (let i = 0; i < samples.length; i++) {
    if (samples[i] === 0) continue;
    if (found.length > 0 && i - found.at(-1)!.end < gapFrames) found.at(-1)!.end = i + 1;
    else found.push({ start: i, end: i + 1 });
  }
  return found;
}

/** Dithered silence reaches one step of 16 bits, and no further. */
export const DITHER_PEAK = 1.01 / 32_768;

export const withoutDither = (samples: Samples) =>
  Float64Array.from(samples, (sample) => (Math.abs(sample) > DITHER_PEAK ? sample : 0));

/** The stretch of sound whose start lies nearest to a frame. */
export const soundNear = (samples: Samples, frame: number) =>
  bursts(withoutDither(samples), 2400).sort(
    (a, b) => Math.abs(a.start - frame) - Math.abs(b.start - frame),
  )[0];

/** How much of `guide` there is in `samples`, in dB, by least squares. Noise averages out. */
export function relativeLevelDb(samples: Samples, guide: Samples) {
  let [product, energy] = [0, 0];
  for (let i = 0; i < guide.length; i++) {
    product += samples[i] * guide[i];
    energy += guide[i] ** 2;
  }
  return db(product / energy);
}

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** Without the zeros before and after. */
export function trimmed(samples: Float32Array) {
  const [whole] = bursts(samples, Infinity);
  return whole ? samples.slice(whole.start, whole.end) : new Float32Array(0);
}

export function deinterleave(bytes: Uint8Array, channels: number) {
  const all = new Float32Array(
    Uint8Array.from(bytes.subarray(0, bytes.length - (bytes.length % (4 * channels)))).buffer,
  );
  return Array.from({ length: channels }, (_, channel) =>
    new Float32Array(all.length / channels).map((_, i) => all[i * channels + channel]),
  );
}

/** The two channels of a float32 WAV file. */
export const wavChannels = (bytes: Buffer) => deinterleave(bytes.subarray(bytes.indexOf('data') + 8), 2);

/** The Bessel function Jₙ(x), from Bessel's integral by the midpoint rule. */
export function besselJ(order: number, x: number) {
  const steps = 4000;
  let total = 0;
  for (let i = 0; i < steps; i++) {
    const angle = (Math.PI * (i + 0.5)) / steps;
    total += Math.cos(order * angle - x * Math.sin(angle));
  }
  return total / steps;
}

export function correlationOf(a: Samples, b: Samples) {
  let [ab, aa, bb] = [0, 0, 0];
  for (let i = 0; i < a.length; i++) [ab, aa, bb] = [ab + a[i] * b[i], aa + a[i] ** 2, bb + b[i] ** 2];
  return ab / Math.sqrt(aa * bb);
}

/** The group delay at a frequency, from the phases 1 Hz to either side. */
export function groupDelayMs(samples: Samples, frequencyHz: number, sampleRateHz: number) {
  const [below, above] = [-1, 1].map((step) => component(samples, frequencyHz + step, sampleRateHz).phaseDeg);
  return (-1000 * wrapDeg(above - below)) / 360 / 2;
}

export function peakToPeak(samples: Samples) {
  let [lowest, highest] = [0, 0];
  for (const sample of samples) [lowest, highest] = [Math.min(lowest, sample), Math.max(highest, sample)];
  return highest - lowest;
}
