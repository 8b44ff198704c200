// The first stage of a sound: a stimulus as the ears should get it, with its ramps and its mixes.
import {
  byEar,
  type ByEar,
  type Ear,
  type Sound,
  type Source,
  type Stretch,
} from '../../shared/model/stimuli/stimulus';
import { LIMITS } from '../../shared/util/limits';
import { Refusal, withStimulusContext } from '../../shared/util/refusal';
import { framesToMs, gainToDb } from '../../shared/util/units';
import { sum, type Signal } from '../dsp/signal';
import { DesignedSource, gainAtEar, type Extent } from './designed-source';
import { ANY_PATHS, type EarPath } from './ear-path';
import type { SoundGenerator } from './generators/generator';
import { Pools } from './items/pools';
import { loopOf } from './loops';
import type { Layer } from './mix';
import type { OpenSoundFile } from './generators/sound-file';

/** A stimulus before any correction. A sine of amplitude 1 is the ear's full scale. */
export interface DesignedSound {
  sampleRateHz: number;
  /** Infinity for a loop. */
  frames: number;
  signals: ByEar<Signal>;
  /** The steady level as the amplitude of an equally strong sine. A mix adds its parts' powers. */
  amplitude: ByEar<number>;
  sources: DesignedSource[];
  /** Returns the sound that one ear has if `passOf` gives each source's pass in place of the designed one. */
  arrange(ear: Ear, passOf: (source: DesignedSource) => Signal): Signal;
}

/** What designing a sound needs of a synthesizer. */
export interface SoundContext {
  readonly sampleRateHz: number;
  readonly isForBackground: boolean;
  readonly freshSeed: number | undefined;
  readonly openSoundFile: OpenSoundFile;
  readonly pools: Pools;
  find(name: string): Sound;
  withParts(names: Iterable<string>): Sound[];
  layers(name: string, stretch?: Stretch): Layer[];
  generator(source: Source, paths?: ByEar<EarPath>): SoundGenerator;
  /** Returns the context in which sounds have their own durations. */
  forOnePass(): SoundContext;
}

function extentInLoop(synthesizer: SoundContext, name: string, source: Source): Extent {
  const { endless } = synthesizer.generator(source);
  if (synthesizer.isForBackground) return endless || source.kind === 'file' ? 'endless' : 'repeated';
  return endless && synthesizer.find(name).kind !== 'mix' ? 'endless' : 'once';
}

function requireLengthAllowed(name: string, frames: number, sampleRateHz: number): void {
  if (framesToMs(frames, sampleRateHz) <= LIMITS.durationMs + 100) return;
  const message = `It is longer than the limit of ${LIMITS.durationMs / 60_000} minutes. Make it shorter.`;
  throw new Refusal(message, { stimulus: name });
}

/**
 * Returns a stimulus as the ears should get it. If it is `looped`, a single endless source continues after its
 * onset ramp, and any other sound is repeated whole. With a `stretch` it has that length. Throws a Refusal if it cannot be made.
 */
export function designSound(
  synthesizer: SoundContext,
  name: string,
  paths: ByEar<EarPath>,
  looped = false,
  stretch?: Stretch,
): DesignedSound {
  const { sampleRateHz } = synthesizer;
  const sources = synthesizer.layers(name, stretch).map((layer) =>
    withStimulusContext(layer.source.name, () => {
      const extent = looped ? extentInLoop(synthesizer, name, layer.source) : 'once';
      return new DesignedSource(
        layer,
        synthesizer.generator(layer.source, paths),
        extent,
        paths,
        sampleRateHz,
      );
    }),
  );
  const hasEnd = sources.some(({ extent }) => extent === 'once');
  const passFrames = Math.max(...sources.map(({ onsetFrame, frames }) => onsetFrame + frames));
  if (hasEnd) requireLengthAllowed(name, passFrames, sampleRateHz);

  const arrange: DesignedSound['arrange'] = (ear, passOf) => {
    const parts = sources.map((source) => ({
      content: source.extended(passOf(source), ear),
      onsetFrame: source.onsetFrame,
      gain: 1,
    }));
    const needsSum = parts.length !== 1 || parts[0].onsetFrame !== 0;
    const whole = needsSum ? sum(parts) : parts[0].content;
    return looped && hasEnd ? loopOf(whole, passFrames, sampleRateHz) : whole;
  };
  const powerIn = (ear: Ear): number => sources.reduce((total, each) => total + each.amplitude[ear] ** 2, 0);
  return {
    sampleRateHz,
    frames: looped ? Infinity : passFrames,
    signals: byEar((ear) => arrange(ear, (source) => source.passes[ear])),
    get amplitude() {
      return byEar((ear) => Math.sqrt(powerIn(ear)));
    },
    sources,
    arrange,
  };
}

/** Returns a stimulus's length, with no need for a rig. Throws a Refusal if it cannot be made on any rig. */
export function designedFrames(synthesizer: SoundContext, name: string): number {
  return designSound(synthesizer, name, ANY_PATHS).frames;
}

/** Returns the level of each source of a stimulus in each ear, in dBFS before correction. Silence is −∞. */
export function layerLevelsDbFs(
  synthesizer: SoundContext,
  name: string,
  paths: ByEar<EarPath>,
): ByEar<number>[] {
  return synthesizer.layers(name).map((layer) => {
    const generator = synthesizer.generator(layer.source, paths);
    return byEar((ear) => {
      const gain = gainAtEar(layer, generator, ear, paths[ear], synthesizer.sampleRateHz);
      return gainToDb(Math.abs(gain) * generator.totalGain(ear));
    });
  });
}
