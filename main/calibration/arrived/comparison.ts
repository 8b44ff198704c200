// Puts a design and its recording on one timeline and one scale.
import type { Microphone } from '../../../shared/model/rigs/rig';
import type { Ear } from '../../../shared/model/stimuli/stimulus';
import type { Work } from '../../../shared/util/pacing';
import { dbToGain, degToRad, msToFrames } from '../../../shared/util/units';
import type { Filter } from '../../dsp/frequency-domain';
import type { FrameRange } from '../../dsp/repetition';
import { read, samplesOf, signalFromSamples } from '../../dsp/signal';
import { convolved } from '../../dsp/spectral';
import type { DesignedSource } from '../../synthesis/designed-source';
import type { Presentation } from '../presentation';
import { curveOf } from '../response';
import { averageRecording } from './average';
import { spanFramesOf, type Sequence } from './sequence';
import type { Comparison } from './spectra';

/** After its ramp, a sound needs this long to be steady behind a headphone. */
const SETTLING_MS = 5;
const MIN_STEADY_SHARE = 0.5;

/** What is measured, and with what. */
export interface Setup {
  sound: Presentation;
  /** The sources that play in the measured ear. */
  sources: DesignedSource[];
  ear: Ear;
  sequence: Sequence;
  /** The level that the level bar shows for this ear. */
  designedDbSpl: number;
  earFullScaleDbSpl: number;
  microphone: Pick<Microphone, 'response'> & { fullScaleDbSpl: number };
}

/** Returns the frames of the traces in which every source is between its ramps, if that is at least half of the sound. */
function steadyFramesOf({ sound, sources, sequence }: Setup): FrameRange | null {
  if (!sources.every(({ generator }) => generator.endless)) return null;
  const starts = sources.map(
    (source) => source.onsetFrame + source.frames - source.generator.frames + source.rampFrames,
  );
  const ends = sources.map((source) => source.onsetFrame + source.generator.frames - source.rampFrames);
  const fromFrame = Math.max(...starts) + msToFrames(SETTLING_MS, sound.sampleRateHz);
  const toFrame = Math.min(...ends);
  const wholeFrames = Math.max(...sources.map(({ onsetFrame, frames }) => onsetFrame + frames));
  if (toFrame - fromFrame < MIN_STEADY_SHARE * wholeFrames) return null;
  const offsetFrames = sequence.marginFrames + sound.leadFrames;
  return [offsetFrames + fromFrame, offsetFrames + toFrame];
}

/** Returns the function that takes a trace from the microphone's input to the ear. */
function toEar({ microphone, earFullScaleDbSpl, sequence }: Setup): (trace: Float64Array) => Float64Array {
  const gainDb = microphone.fullScaleDbSpl - earFullScaleDbSpl;
  const gain = dbToGain(gainDb);
  if (!microphone.response) return (trace) => trace.map((sample) => gain * sample);
  const curve = curveOf(microphone.response);
  const inverse: Filter = (hz) => ({
    gain: dbToGain(gainDb - curve.gainDb(hz)),
    phaseRad: -degToRad(curve.phaseDeg(hz)),
  });
  return (trace) =>
    samplesOf(convolved(signalFromSamples(trace), inverse, sequence.sampleRateHz), 0, trace.length);
}

/** Averages a recording, and takes the microphone out of it. Rejects with a Refusal if it cannot be used. */
export async function compareRecording(
  setup: Setup,
  recording: Float32Array,
  work: Work,
): Promise<Comparison & { clockDriftPpm: number }> {
  const { sound, ear, sequence } = setup;
  const { marginFrames } = sequence;
  const designed = read(sound.design[ear], -marginFrames, spanFramesOf(sequence));
  const pattern = designed.subarray(marginFrames, -marginFrames);
  const { arrived, noises, clockDriftPpm } = await averageRecording(recording, pattern, sequence, work);
  const corrected = toEar(setup);
  return {
    designed,
    arrived: corrected(arrived),
    noises: noises.map(corrected),
    sequence,
    steadyFrames: steadyFramesOf(setup),
    clockDriftPpm,
  };
}
