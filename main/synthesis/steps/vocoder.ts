import { pairs, range } from 'd3-array';
import type { StepOf } from '../../../shared/model/stimuli/steps';
import { lazy } from '../../../shared/util/lazy';
import { seededRandom } from '../../../shared/util/random';
import { Refusal } from '../../../shared/util/refusal';
import { plural } from '../../../shared/util/units';
import { ChannelVocoder, type VocoderBand } from '../../dsp/channel-vocoder';
import { powerOfTwoAtLeast } from '../../dsp/fft';
import { keepingRecentBlocks } from '../../dsp/recent-blocks';
import type { Signal } from '../../dsp/signal';
import { requireBand, seedKeysOf } from '../generators/generator';
import type { StepContext, StepResult } from './step';

type Vocoder = StepOf<'vocoder'>;

/** Greenwood's map for the human cochlea is f = A·(10^(a·x) − k), with x from 0 at the apex to 1 at the base. */
const GREENWOOD = { aHz: 165.4, exponent: 2.1, k: 0.88 };
/** Two bands cross over within this share of the lower one's width. */
const CROSSOVER_SHARE = 0.25;
const NARROWEST_BAND_HZ = 10;
/** A filter rings for about this many periods of its cutoff, or of the width of its crossover. */
const RINGING_PERIODS = 4;
const SHORTEST_MARGIN_S = 0.25;
const NOISE_BLOCK_FRAMES = 8192;

function frequencyAtHz(place: number): number {
  return GREENWOOD.aHz * (10 ** (GREENWOOD.exponent * place) - GREENWOOD.k);
}

function placeOf(frequencyHz: number): number {
  return Math.log10(frequencyHz / GREENWOOD.aHz + GREENWOOD.k) / GREENWOOD.exponent;
}

/** Returns the bands, and the width of the narrowest crossover. The squares of their gains add up to 1. */
function bandsOf({ channels, lowHz, highHz }: Vocoder): { bands: VocoderBand[]; crossoverHz: number } {
  const atShareHz = (share: number): number =>
    frequencyAtHz(placeOf(lowHz) + share * (placeOf(highHz) - placeOf(lowHz)));
  const edgesHz = range(channels + 1).map((i) => atShareHz(i / channels));
  const widthsHz = pairs(edgesHz, (low, high) => high - low);
  if (widthsHz[0] < NARROWEST_BAND_HZ) {
    throw new Refusal(
      `Its lowest band would be under ${NARROWEST_BAND_HZ} Hz wide. Use fewer channels, or a wider range.`,
      { field: 'channels' },
    );
  }
  const crossoversHz = [
    Math.min(lowHz, CROSSOVER_SHARE * widthsHz[0]),
    ...widthsHz.map((hz) => CROSSOVER_SHARE * hz),
  ];
  const crossedRad = (edge: number, hz: number): number =>
    (Math.PI / 2) * Math.max(0, Math.min(1, 0.5 + (hz - edgesHz[edge]) / crossoversHz[edge]));
  const bands = range(channels).map((i) => ({
    fromHz: edgesHz[i] - crossoversHz[i] / 2,
    toHz: edgesHz[i + 1] + crossoversHz[i + 1] / 2,
    centreHz: atShareHz((i + 0.5) / channels),
    gainAt: (hz: number) => Math.sin(crossedRad(i, hz)) * Math.sin(Math.PI / 2 - crossedRad(i + 1, hz)),
  }));
  return { bands, crossoverHz: crossoversHz[0] };
}

function whiteNoise(seedKeys: number[]): Signal {
  const fill: Signal['fill'] = (out, start) => {
    const random = seededRandom(...seedKeys, start / NOISE_BLOCK_FRAMES);
    for (let i = 0; i < out.length; i++) out[i] = random() - 0.5;
  };
  return keepingRecentBlocks({ frames: Infinity, fill }, NOISE_BLOCK_FRAMES, 16);
}

/** Replaces each band with a carrier that has its envelope and its RMS. Throws a Refusal for bands that cannot be made. */
export function vocoder(step: Vocoder, input: Signal, context: StepContext): StepResult {
  const { sampleRateHz } = context;
  const { channels, lowHz, highHz, carrier, envelopeHz } = step;
  requireBand(step, sampleRateHz);
  const { bands, crossoverHz } = bandsOf(step);
  const marginS = Math.max(SHORTEST_MARGIN_S, RINGING_PERIODS / Math.min(envelopeHz, crossoverHz));
  const marginFrames = powerOfTwoAtLeast(marginS * sampleRateHz);
  const noise = carrier === 'noise' ? whiteNoise(seedKeysOf(step, context.freshSeed)) : null;
  const getVocoder = lazy(
    () => new ChannelVocoder(input, { bands, envelopeHz, noise, marginFrames, sampleRateHz }),
  );
  const getGains = context.later(function* () {
    const { frames } = context.measuredPart(input);
    const totals = bands.map(() => ({ input: 0, output: 0 }));
    for (let start = 0; start < frames; start += getVocoder().blockFrames) {
      yield start / frames;
      for (const [i, energy] of getVocoder().energies(start, frames).entries()) {
        totals[i].input += energy.input;
        totals[i].output += energy.output;
      }
    }
    return totals.map((total) => (total.output > 0 ? Math.sqrt(total.input / total.output) : 0));
  });
  const fill: Signal['fill'] = (out, start) =>
    out.set(getVocoder().block(start, getGains()).subarray(0, out.length));
  return {
    output: keepingRecentBlocks({ frames: input.frames, fill }, 2 * marginFrames, 2),
    description:
      `vocoded with ${carrier} carriers in ${plural(channels, 'band')} from ${lowHz} to ${highHz} Hz, equally wide on ` +
      `Greenwood’s map, using Hilbert envelopes low-passed at ${envelopeHz} Hz and keeping each band’s RMS`,
  };
}
