import type { Design } from '../../shared/model/session';
import { EARS, type ByEar, type Processed, type Source, type Stimulus } from '../../shared/model/stimulus';
import { byName, namesWithParts } from '../../shared/model/stimulus-lookup';
import { cached, lazy } from '../../shared/util/lazy';
import { subtaskOf, type Work } from '../../shared/util/pacing';
import { withStimulusContext, Refusal } from '../../shared/util/refusal';
import { closestName } from '../../shared/util/validation';
import { amplitudeModulated } from './amplitude-modulation';
import type { SoundContext } from './design';
import { ANY_PATHS, type EarPath } from './ear-path';
import type { SoundGenerator } from './generator';
import { makeGenerator } from './make-generator';
import { layersOf, type Layer, type MixContext } from './mix';
import { withLongestPeriod } from './noise';
import type { Chain } from './processing/chain';
import { ChainCache } from './processing/chain-cache';
import { processedGenerator } from './processing/processed';
import { channelsOf, type OpenSoundFile } from './sound-file';

/** The stimuli of one session, and the generators of their sources. `designSound` turns one into signals. */
export class Synthesizer implements MixContext, SoundContext {
  readonly sampleRateHz: number;
  private readonly generators = new WeakMap<Source, SoundGenerator>();
  private readonly chains = new ChainCache(this);
  private readonly onePass = lazy(
    () => new Synthesizer(this.design, this.openSoundFile, this.freshSeed, false, this.stimuli),
  );

  constructor(
    private readonly design: Design,
    readonly openSoundFile: OpenSoundFile,
    readonly freshSeed: number | undefined = undefined,
    readonly isForBackground = false,
    private readonly stimuli: ReadonlyMap<string, Stimulus> = byName(design.stimuli),
  ) {
    this.sampleRateHz = design.sampleRateHz;
  }

  /**
   * Returns the same synthesizer without the sounds that this one has made and keeps. A loop over many stimuli
   * takes one for each, so that its memory does not grow. It takes no longer for a large design.
   */
  withEmptyCache(): Synthesizer {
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

  forOnePass(): Synthesizer {
    return this.isForBackground ? this.onePass() : this;
  }

  /** Returns the stimulus of this name. Throws a Refusal if there is none. */
  find(name: string): Stimulus {
    const stimulus = this.stimuli.get(name);
    if (stimulus) return stimulus;
    const guess = closestName(name, this.stimuli.keys());
    const remedy = guess ? `Did you mean "${guess}"?` : 'Choose one of the session’s stimuli.';
    throw new Refusal(`There is no stimulus called "${name}". ${remedy}`, { field: 'parts' });
  }

  /**
   * Returns the source’s generator. The samples of a processed source can depend on `paths`, and its length cannot.
   * Throws a Refusal if the source cannot be made.
   */
  generator(source: Source, paths: ByEar<EarPath> = ANY_PATHS): SoundGenerator {
    const { sampleRateHz } = this;
    return withStimulusContext(source.name, () => {
      if (source.kind === 'processed') {
        const generator = processedGenerator(source, this.chain(source, paths), sampleRateHz);
        return amplitudeModulated(generator, source, sampleRateHz);
      }
      return cached(this.generators, source, () => {
        const isLengthened = this.isForBackground && source.kind === 'noise';
        const made = isLengthened ? withLongestPeriod(source, sampleRateHz) : source;
        const generator = makeGenerator(made, sampleRateHz, this.openSoundFile, this.freshSeed);
        return amplitudeModulated(generator, made, sampleRateHz);
      });
    });
  }

  /** Returns the input of a processed stimulus with its steps applied. Throws a Refusal if it cannot be made. */
  chain(processed: Processed, paths: ByEar<EarPath> = ANY_PATHS): Chain {
    return withStimulusContext(processed.name, () => this.chains.chainOf(processed, paths));
  }

  /** Returns the named stimuli and everything that they are made from. */
  withParts(names: Iterable<string>): Stimulus[] {
    return [...namesWithParts(this.stimuli, names)].flatMap((name) => this.stimuli.get(name) ?? []);
  }

  /**
   * Measures the sound files and the processed sounds of these stimuli in small steps. Without this, the first use of
   * one does it all at once, and delays Stop. One that cannot be made is refused later, at its use.
   */
  async measureAhead(names: Iterable<string>, paths: ByEar<EarPath>, work: Work): Promise<void> {
    const used = this.withParts(names).reverse();
    const sources = [
      ...used.filter((each) => each.kind === 'file'),
      ...used.filter((each) => each.kind === 'processed'),
    ];
    for (const [index, source] of sources.entries()) {
      const withSpectrum =
        EARS.some((ear) => paths[ear].isCorrected) || source.amDepth > 0 || source.levelUnit === 'a';
      try {
        const measured =
          source.kind === 'file'
            ? Object.values(channelsOf(source, this.sampleRateHz, this.openSoundFile))
            : [this.chain(source, paths)];
        for (const each of measured) {
          await each.measureAhead(withSpectrum, subtaskOf(work, index, sources.length));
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
}
