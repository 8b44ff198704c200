// Computes what reaches the ears from the card's samples and the rig's response alone.
import type { Rig } from '../../../shared/model/rigs/rig';
import type { ByEar } from '../../../shared/model/stimuli/stimulus';
import { loadFloat32Convolution } from '../../dsp/float32-convolution';
import type { Signal } from '../../dsp/signal';
import { filterTaps, withRinging } from '../../dsp/spectral';
import { responsesOf, type EarResponse } from '../response';

/** One ear's headphone as a filter. */
export interface HeadphoneModel {
  /** The headphone can put sound this many frames before the card's, and as many after it. */
  marginFrames: number;
  /** Without a measured phase, the level at the ear is known, and the waveform only roughly. */
  hasPhase: boolean;
  /** Returns what reaches the ear. Its frame `marginFrames` is the card's frame 0. */
  arrivalOf(card: Signal): Signal;
}

/** An ear with no response gets the card's signal as it is. */
export type HeadphoneModels = ByEar<HeadphoneModel | undefined>;

async function modelOf({ response, hasPhase }: EarResponse, sampleRateHz: number): Promise<HeadphoneModel> {
  const convolve = await loadFloat32Convolution(response, sampleRateHz);
  return {
    marginFrames: filterTaps(sampleRateHz) / 2,
    hasPhase,
    arrivalOf: (card) => withRinging(card, convolve(card), sampleRateHz),
  };
}

/** Returns the model of each ear that has a response. */
export async function loadHeadphoneModels(rig: Rig | null, sampleRateHz: number): Promise<HeadphoneModels> {
  const { left, right } = responsesOf(rig);
  return {
    left: left && (await modelOf(left, sampleRateHz)),
    right: right && (await modelOf(right, sampleRateHz)),
  };
}
