// A channel vocoder that works on one block's FFT. Each band is shifted down to 0 Hz, where few samples describe it.
import { TWO_PI } from '../../shared/util/units';
import { fftPlan, powerOfTwoAtLeast, realForward, realInverse } from './fft';
import { phaseAtFrameRad, read, type Signal } from './signal';

export interface VocoderBand {
  /** Its gain is 0 outside these frequencies. */
  fromHz: number;
  toHz: number;
  gainAt(frequencyHz: number): number;
  /** The frequency of a sine carrier. */
  centreHz: number;
}

export interface VocoderSetup {
  bands: VocoderBand[];
  envelopeHz: number;
  /** White noise that begins `marginFrames` before the input, or null for sine carriers. */
  noise: Signal | null;
  /** Longer than any filter rings, and a power of two. A block is twice as long, and has a margin on each side. */
  marginFrames: number;
  sampleRateHz: number;
}

/** Where a band lies among the bins of a block. Its own complex samples are re, im, re, im… */
interface Layout {
  firstBin: number;
  points: number;
  gains: Float64Array;
  envelopeGains: Float64Array;
}

/** One band of one block. */
interface VocodedBand {
  bins: Float64Array;
  inputEnergy: number;
}

/** The envelope filter has fallen by 56 dB at this multiple of its cutoff. */
const ENVELOPE_REACH = 5;
const ENVELOPE_ORDER = 4;

function forward(samples: Float64Array): Float64Array {
  const bins = new Float64Array(samples.length);
  fftPlan(samples.length / 2).transform(bins, samples);
  return bins;
}

function inverse(bins: Float64Array): Float64Array {
  const samples = new Float64Array(bins.length);
  fftPlan(bins.length / 2).inverseTransform(samples, bins);
  return samples;
}

/** Multiplies each complex value by a real gain, in place. */
function weigh(values: Float64Array, gains: Float64Array): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] *= gains[i >> 1];
  return values;
}

export class ChannelVocoder {
  readonly blockFrames: number;
  private readonly size: number;
  private readonly layouts: Layout[];

  constructor(
    private readonly input: Signal,
    private readonly setup: VocoderSetup,
  ) {
    this.blockFrames = 2 * setup.marginFrames;
    this.size = 4 * setup.marginFrames;
    this.layouts = setup.bands.map((band) => this.layoutOf(band));
  }

  /** Returns each band's energy before and after vocoding, in the block from `startFrame` on and up to `endFrame`. */
  energies(startFrame: number, endFrame: number): { input: number; output: number }[] {
    const frames = Math.min(this.blockFrames, endFrame - startFrame);
    return this.vocode(startFrame, frames).map(({ bins, inputEnergy }) => ({
      input: inputEnergy,
      output: this.energyOf(inverse(bins), frames),
    }));
  }

  /** Returns the block from `startFrame` on, with a gain for each band. */
  block(startFrame: number, gains: number[]): Float64Array {
    const { size } = this;
    const total = new Float64Array(size + 2);
    for (const [index, { bins }] of this.vocode(startFrame, 0).entries()) {
      const { firstBin, points } = this.layouts[index];
      for (let i = 0; i < points && firstBin + i < size / 2; i++) {
        // A sideband below 0 Hz sounds at the positive frequency, with the opposite phase.
        const k = Math.abs(firstBin + i);
        total[2 * k] += gains[index] * bins[2 * i];
        total[2 * k + 1] += gains[index] * bins[2 * i + 1] * Math.sign(firstBin + i);
      }
    }
    const { marginFrames } = this.setup;
    return realInverse(total).subarray(marginFrames, marginFrames + this.blockFrames);
  }

  private layoutOf({ fromHz, toHz, gainAt }: VocoderBand): Layout {
    const { envelopeHz, sampleRateHz } = this.setup;
    const stepHz = sampleRateHz / this.size;
    const widthHz = toHz - fromHz;
    // The magnitude has a wider spectrum than the band, and must not fold back into the envelope filter.
    const spanHz = 3 * widthHz + 2 * Math.min(ENVELOPE_REACH * envelopeHz, 3 * widthHz);
    const points = Math.min(this.size, powerOfTwoAtLeast(spanHz / stepHz));
    const firstBin = Math.round((fromHz + toHz) / 2 / stepHz) - points / 2;
    const envelopeGains = new Float64Array(points).map((_, i) => {
      const ratio = (Math.min(i, points - i) * stepHz) / envelopeHz;
      return 1 / Math.sqrt(1 + ratio ** (2 * ENVELOPE_ORDER));
    });
    const gains = new Float64Array(points).map((_, i) => gainAt((firstBin + i) * stepHz));
    return { firstBin, points, gains, envelopeGains };
  }

  private bandOf(bins: Float64Array, { firstBin, points, gains }: Layout): Float64Array {
    const shifted = new Float64Array(2 * points);
    const from = Math.max(0, firstBin);
    shifted.set(bins.subarray(2 * from, 2 * (firstBin + points)), 2 * (from - firstBin));
    return inverse(weigh(shifted, gains));
  }

  /** Sums over the first `frames` of the block, without its margin. */
  private energyOf(samples: Float64Array, frames: number): number {
    const points = samples.length / 2;
    const first = points / 4;
    const end = first + Math.ceil((frames * points) / this.size);
    let energy = 0;
    for (let i = 2 * first; i < 2 * end; i++) energy += samples[i] * samples[i];
    return energy;
  }

  private sineCarrier(index: number, firstFrame: number): Float64Array {
    const { firstBin, points } = this.layouts[index];
    const cyclesPerFrame = this.setup.bands[index].centreHz / this.setup.sampleRateHz;
    const carrier = new Float64Array(2 * points);
    for (let i = 0; i < points; i++) {
      const angleRad =
        phaseAtFrameRad(firstFrame + (i * this.size) / points, cyclesPerFrame) -
        (TWO_PI * firstBin * i) / points;
      // The sine does not fit the block, so it is faded in the outer half of each margin.
      const fade = Math.sin((Math.PI / 2) * Math.min(1, (8 * Math.min(i, points - i)) / points)) ** 2;
      carrier[2 * i] = fade * Math.sin(angleRad);
      carrier[2 * i + 1] = -fade * Math.cos(angleRad);
    }
    return carrier;
  }

  /** Neighbours share the noise where they overlap. Every other band is turned by 90°, so that their powers add. */
  private noiseCarrier(index: number, noiseBins: Float64Array): Float64Array {
    const carrier = this.bandOf(noiseBins, this.layouts[index]);
    for (let re = 0; index % 2 === 1 && re < carrier.length; re += 2) {
      const oldRe = carrier[re];
      carrier[re] = -carrier[re + 1];
      carrier[re + 1] = oldRe;
    }
    return carrier;
  }

  private vocode(startFrame: number, measuredFrames: number): VocodedBand[] {
    const { noise, marginFrames } = this.setup;
    const inputBins = realForward(read(this.input, startFrame - marginFrames, this.size));
    const noiseBins = noise && realForward(read(noise, startFrame, this.size));
    return this.layouts.map((layout, index) => {
      const band = this.bandOf(inputBins, layout);
      const magnitudes = new Float64Array(band.length);
      for (let re = 0; re < band.length; re += 2) {
        magnitudes[re] = Math.sqrt(band[re] ** 2 + band[re + 1] ** 2);
      }
      const envelope = inverse(weigh(forward(magnitudes), layout.envelopeGains));
      const product = noiseBins
        ? this.noiseCarrier(index, noiseBins)
        : this.sineCarrier(index, startFrame - marginFrames);
      for (let i = 0; i < product.length; i++) product[i] *= envelope[i & ~1];
      const bins = noiseBins ? weigh(forward(product), layout.gains) : forward(product);
      return { bins, inputEnergy: this.energyOf(band, measuredFrames) };
    });
  }
}
