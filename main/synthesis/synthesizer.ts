import type { ReferenceThreshold } from '../../shared/model/reference-thresholds';
import type { Design } from '../../shared/model/session';
import {
  byEar,
  byName,
  EARS,
  namesWithParts,
  type ByEar,
  type Ear,
  type Source,
  type Stimulus,
} from '../../shared/model/stimulus';
import { cached } from '../../shared/util/lazy';
import { LIMITS } from '../../shared/util/limits';
import { subtaskOf, type Work } from '../../shared/util/pacing';
import { withStimulusContext, Refusal } from '../../shared/util/refusal';
import { dbToGain, framesToMs, gainToDb, msToFrames, formatNumber } from '../../shared/util/units';
import { closestName } from '../../shared/util/validation';
import type { Filter, PowerSpectrum } from '../dsp/frequency-domain';
import { gated, repeat, SILENCE, sum, type Fill, type Placed, type Signal } from '../dsp/signal';
import { spectraOf, type Headphone, type SoundGenerator } from './generator';
import { lagFrames } from './interaural-delay';
import { offsetToSplDb } from './level';
import { makeGenerator } from './make-generator';
import { layersOf, type Layer, type MixContext } from './mix';
import { withLongestPeriod } from './noise';
import { channelsOf, type OpenSoundFile } from './sound-file';

export interface Correction {
  filter: Filter;
  /** Throws a Refusal if too much of the power lies at frequencies that cannot be corrected. */
  requireCorrectable(spectra: PowerSpectrum[], remedy?: string): void;
}

/** The calibration of one ear, as far as synthesis needs it. */
export interface EarPath {
  fullScaleDbSpl: number;
  /** Left out for the sound as it reaches the ear. */
  correction?: Correction;
  headphone?: Headphone;
  referenceThresholds?: readonly ReferenceThreshold[];
}

export interface Sound extends ByEar<Signal> {
  frames: number;
  /** The steady level as the amplitude of an equally strong sine. A mix adds its parts' powers. */
  amplitude: ByEar<number>;
}

/** For finding a sound's length, which no calibration changes. Its table lets dB HL pass at any frequency. */
const ANY_PATH: EarPath = {
  fullScaleDbSpl: 100,
  referenceThresholds: [Number.MIN_VALUE, Number.MAX_VALUE].map((frequencyHz) => ({
    frequencyHz,
    levelDbSpl: 0,
  })),
};

/** A loop’s onset ramp is at least this long, so that switching between loops makes no click. */
const LOOP_ONSET_MS = 10;

/** How long a layer sounds: for its duration, on and on after its onset ramp, or again and again with its ramps. */
type Extent = 'once' | 'endless' | 'repeated';

/** Repeats a signal without end, once every `periodFrames`, after an onset ramp. */
function loopOf(signal: Signal, periodFrames: number, sampleRateHz: number): Signal {
  // `sum` gives zeros past the end of a signal that is shorter than the period.
  const { fill } = sum([{ content: signal, onsetFrame: 0, gain: 1 }]);
  return gated(repeat({ frames: periodFrames, fill }), Infinity, msToFrames(LOOP_ONSET_MS, sampleRateHz));
}

/** Repeats a layer without end. It gets an onset ramp only if its own is too short for a loop. */
function repeatedLayer(pass: Signal, { rampMs }: Source, sampleRateHz: number): Signal {
  if (rampMs < LOOP_ONSET_MS) return loopOf(pass, pass.frames, sampleRateHz);
  return { frames: Infinity, fill: repeat(pass) };
}

/** Turns the stimuli of one design into sounds. */
export class Synthesizer implements MixContext {
  readonly sampleRateHz: number;
  private readonly generators = new WeakMap<Source, SoundGenerator>();

  constructor(
    private readonly design: Design,
    readonly openSoundFile: OpenSoundFile,
    private readonly freshSeed?: number,
    private readonly isForBackground = false,
    private readonly stimuli: ReadonlyMap<string, Stimulus> = byName(design.stimuli),
  ) {
    this.sampleRateHz = design.sampleRateHz;
  }

  /**
   * Returns the same synthesizer without the sounds that this one has made and keeps. A loop over many stimuli
   * takes one for each, so that its memory does not grow. It takes no longer for a large design.
   */
  renewed(): Synthesizer {
    return new Synthesizer(
      this.design,
      this.openSoundFile,
      this.freshSeed,
      this.isForBackground,
      this.stimuli,
    );
  }

  /**
   * Returns a synthesizer of the same design whose looped sounds have no seam. Each layer of a mix continues on
   * its own from its onset. A noise has its longest period, a file is repeated with a crossfade, and a chirp
   * or a single click is repeated whole.
   */
  forBackground(): Synthesizer {
    return new Synthesizer(this.design, this.openSoundFile, this.freshSeed, true, this.stimuli);
  }

  /** Returns the stimulus of this name. Throws a Refusal if there is none. */
  find(name: string): Stimulus {
    const stimulus = this.stimuli.get(name);
    if (stimulus) return stimulus;
    const guess = closestName(name, this.stimuli.keys());
    const remedy = guess ? `Did you mean "${guess}"?` : 'Choose one of the session’s stimuli.';
    throw new Refusal(`There is no stimulus called "${name}". ${remedy}`, { field: 'parts' });
  }

  /** Returns the source’s generator, which is made once. Throws a Refusal if the source cannot be made. */
  generator(source: Source): SoundGenerator {
    return cached(this.generators, source, () =>
      withStimulusContext(source.name, () => {
        const isLengthened = this.isForBackground && source.kind === 'noise';
        const made = isLengthened ? withLongestPeriod(source, this.sampleRateHz) : source;
        return makeGenerator(made, this.sampleRateHz, this.openSoundFile, this.freshSeed);
      }),
    );
  }

  /** Returns the named stimuli and everything that their mixes use. */
  withParts(names: Iterable<string>): Stimulus[] {
    return [...namesWithParts(this.stimuli, names)].flatMap((name) => this.stimuli.get(name) ?? []);
  }

  /**
   * Reads and converts the sound files of these stimuli in small steps. Without this, the first use of
   * a file does it all at once, and delays Stop. A file that cannot be used is refused later, at its use.
   */
  async prepareFiles(names: Iterable<string>, paths: ByEar<EarPath>, work: Work): Promise<void> {
    const files = this.withParts(names).filter((stimulus) => stimulus.kind === 'file');
    const isCorrected = EARS.some((ear) => paths[ear].correction);
    for (const [index, file] of files.entries()) {
      try {
        const channels = channelsOf(file, this.sampleRateHz, this.openSoundFile);
        for (const ear of EARS) {
          await channels[ear].measureAhead(
            isCorrected || file.amDepth > 0,
            subtaskOf(work, index, files.length),
          );
        }
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      }
      work.signal?.throwIfAborted();
    }
  }

  /** Returns a flat list of the sources in a stimulus. Throws a Refusal if a mix in it is not valid. */
  layers(name: string): Layer[] {
    return layersOf(this.find(name), this);
  }

  /** Returns the level of each source of a stimulus in each ear, in dBFS before correction. Silence is −∞. */
  layerLevelsDbFs(name: string, paths: ByEar<EarPath>): ByEar<number>[] {
    return this.layers(name).map(({ source, gains }) =>
      byEar((ear) => {
        const gain = gains[ear] * this.earGain(source, ear, paths[ear]);
        return gainToDb(Math.abs(gain) * this.generator(source).totalGain(ear));
      }),
    );
  }

  /**
   * Returns a stimulus as a signal for each ear. If it is `looped`, a single endless source continues after
   * its onset ramp, and any other sound is repeated whole. Throws a Refusal if it cannot be made.
   */
  sound(name: string, paths: ByEar<EarPath>, looped = false): Sound {
    const layers = this.layers(name);
    const extents = layers.map(({ source }) => (looped ? this.extentInLoop(name, source) : 'once'));
    const isEndless = !extents.includes('once');
    const parts = byEar((): Placed<Signal>[] => []);
    const power = { left: 0, right: 0 };
    let frames = 0;
    for (const [index, layer] of layers.entries()) {
      const sound = withStimulusContext(layer.source.name, () =>
        this.layerSound(layer, paths, extents[index]),
      );
      frames = Math.max(frames, layer.onsetFrame + sound.frames);
      for (const ear of EARS) {
        parts[ear].push({ content: sound[ear], onsetFrame: layer.onsetFrame, gain: 1 });
        power[ear] += sound.amplitude[ear] ** 2;
      }
    }
    if (!isEndless && framesToMs(frames, this.sampleRateHz) > LIMITS.durationMs + 100) {
      throw new Refusal(
        `It is longer than the limit of ${LIMITS.durationMs / 60_000} minutes. Make it shorter.`,
        {
          stimulus: name,
        },
      );
    }
    const needsSum = layers.length !== 1 || layers[0].onsetFrame !== 0;
    const signals = byEar((ear) => {
      const whole = needsSum ? sum(parts[ear]) : parts[ear][0].content;
      return looped && !isEndless ? loopOf(whole, frames, this.sampleRateHz) : whole;
    });
    return {
      ...signals,
      frames: looped ? Infinity : frames,
      amplitude: byEar((ear) => Math.sqrt(power[ear])),
    };
  }

  /** Returns a stimulus's length, with no need for a rig. Throws a Refusal if it cannot be made on any rig. */
  framesOf(name: string): number {
    return this.sound(
      name,
      byEar(() => ANY_PATH),
    ).frames;
  }

  private extentInLoop(name: string, source: Source): Extent {
    const { endless } = this.generator(source);
    if (this.isForBackground) return endless || source.kind === 'file' ? 'endless' : 'repeated';
    return endless && this.find(name).kind !== 'mix' ? 'endless' : 'once';
  }

  /** Returns the linear gain for a source’s level, ILD and polarity in one ear. It is 0 if that ear is not played. */
  private earGain(source: Source, ear: Ear, path: EarPath): number {
    if (source.ear !== 'both' && source.ear !== ear) return 0;
    const offsetDb = offsetToSplDb(source, this.generator(source), this.sampleRateHz, path);
    const levelDb = source.levelDb + (ear === 'right' ? source.ildDb : -source.ildDb) / 2 + offsetDb;
    const levelDbFs = source.levelUnit === 'fs' ? levelDb : levelDb - path.fullScaleDbSpl;
    const isInverted = source.polarity === 'inverted' || source.polarity === `${ear}-inverted`;
    return (isInverted ? -1 : 1) * dbToGain(levelDbFs);
  }

  private layerSound({ source, gains }: Layer, paths: ByEar<EarPath>, extent: Extent): Sound {
    const { sampleRateHz } = this;
    const isEndless = extent === 'endless';
    const generator = this.generator(source);
    if (2 * msToFrames(source.rampMs, sampleRateHz) > generator.frames + 1) {
      const halfMs = formatNumber(framesToMs(generator.frames, sampleRateHz) / 2, 2);
      throw new Refusal(`Two ramps do not fit in the duration. Use ${halfMs} ms or less.`, {
        field: 'rampMs',
      });
    }
    const frames = isEndless ? Infinity : generator.frames;
    const rampFrames = msToFrames(Math.max(source.rampMs, isEndless ? LOOP_ONSET_MS : 0), sampleRateHz);
    const gain = byEar((ear) => gains[ear] * this.earGain(source, ear, paths[ear]));
    let sharedCarrier: Fill | undefined;
    const signals = byEar((ear) => {
      if (gain[ear] === 0) return SILENCE;
      const { correction, headphone } = paths[ear];
      correction?.requireCorrectable(spectraOf(generator, ear), generator.correctionRemedy);
      const [wholeFrames, delayFrames] = lagFrames(source, ear, sampleRateHz);
      // Most sounds reach the ear as designed. The others are corrected, and then passed through the headphone.
      const passedHeadphone = generator.atEar && !correction ? headphone : undefined;
      const filter = correction?.filter ?? passedHeadphone?.correction;
      const shaping = { ear, correction: filter, delayFrames, looped: isEndless };
      let carrier: Fill;
      if (filter || delayFrames || generator.stereo) {
        carrier = generator.carrier(shaping);
      } else {
        sharedCarrier ??= generator.carrier(shaping);
        carrier = sharedCarrier;
      }
      const rampDelayFrames = generator.startsWithPulse ? 0 : delayFrames;
      const ramped = gated(carrier, frames, rampFrames, gain[ear], rampDelayFrames);
      const arrived = passedHeadphone && generator.atEar?.(ramped, shaping, passedHeadphone);
      const pass = arrived ?? ramped;
      const content = extent === 'repeated' ? repeatedLayer(pass, source, sampleRateHz) : pass;
      return wholeFrames ? sum([{ content, onsetFrame: wholeFrames, gain: 1 }]) : content;
    });
    return {
      ...signals,
      frames: Math.max(frames, signals.left.frames, signals.right.frames),
      amplitude: byEar((ear) => Math.abs(gain[ear]) * generator.totalGain(ear)),
    };
  }
}
