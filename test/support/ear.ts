// What a rig's response makes of the card's samples. It uses one FFT of the whole sound, and no code of the product.
import FFT from 'fft.js';

type Samples = ArrayLike<number>;
interface Point {
  frequencyHz: number;
  gainDb: number;
  phaseDeg?: number;
}

/** The phases must be unwrapped. */
function responseAt(points: Point[], hz: number) {
  const above = points.findIndex((point) => point.frequencyHz >= hz);
  if (above <= 0) return { phaseDeg: 0, ...points.at(above) };
  const [a, b] = [points[above - 1], points[above]];
  const logShare = Math.log(hz / a.frequencyHz) / Math.log(b.frequencyHz / a.frequencyHz);
  const share = (hz - a.frequencyHz) / (b.frequencyHz - a.frequencyHz);
  return {
    gainDb: a.gainDb + logShare * (b.gainDb - a.gainDb),
    phaseDeg: (1 - share) * (a.phaseDeg ?? 0) + share * (b.phaseDeg ?? 0),
  };
}

/** The samples at the ear, from `padFrames` before the card's first to as many after its last, or more. */
export function atEar(card: Samples, points: Point[], sampleRateHz: number, padFrames = 8192) {
  const size = 2 ** Math.ceil(Math.log2(card.length + 2 * padFrames));
  const fft = new FFT(size);
  const padded = new Float64Array(size);
  padded.set(card, padFrames);
  const [bins, out] = [new Float64Array(2 * size), new Float64Array(2 * size)];
  fft.realTransform(bins, padded);
  const referenceDb = responseAt(points, 1000).gainDb;
  for (let k = 0; k <= size / 2; k++) {
    const { gainDb, phaseDeg } = responseAt(points, (k * sampleRateHz) / size);
    const gain = 10 ** ((gainDb - referenceDb) / 20);
    const [re, im] = [Math.cos, Math.sin].map((part) => gain * part((phaseDeg * Math.PI) / 180));
    [bins[2 * k], bins[2 * k + 1]] = [
      bins[2 * k] * re - bins[2 * k + 1] * im,
      bins[2 * k] * im + bins[2 * k + 1] * re,
    ];
  }
  fft.completeSpectrum(bins);
  fft.inverseTransform(out, bins);
  return new Float64Array(size).map((_, i) => out[2 * i]);
}

/** The level of the loudest 50 ms, in dB re a sine of amplitude 1. */
export function loudestDbFs(samples: Samples, sampleRateHz: number) {
  const windowFrames = Math.round(sampleRateHz / 20);
  const sums = new Float64Array(samples.length + 1);
  let energy = 0;
  for (let i = 0; i < samples.length; i++) {
    sums[i + 1] = sums[i] + samples[i] ** 2;
    energy = Math.max(energy, sums[i + 1] - sums[Math.max(0, i + 1 - windowFrames)]);
  }
  return 10 * Math.log10((2 * energy) / windowFrames);
}
