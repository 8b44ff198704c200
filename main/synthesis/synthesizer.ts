import type { Design } from '../../shared/model/session';
import type { ByEar, Processed, Sound, Source, Stimulus, Stretch } from '../../shared/model/stimuli/stimulus';
import { byName, namesWithParts } from '../../shared/model/stimuli/stimulus-lookup';
import { isPooled } from '../../shared/model/stimuli/stimulus-traits';
import { cached, lazy } from '../../shared/util/lazy';
import type { Work } from '../../shared/util/pacing';
import { nullIfRefused, withStimulusContext } from '../../shared/util/refusal';
import { amplitudeModulated } from './generators/amplitude-modulation';
import type { SoundContext } from './design';
import { ANY_PATHS, type EarPath } from './ear-path';
import type { SoundGenerator } from './generators/generator';
import { itemSound } from './items/item-sound';
import { Pools } from './items/pools';
import { makeGenerator } from './generators/make-generator';
import { measureAhead } from './measure-ahead';
import { layersOf, withStretch, type Layer, type MixContext } from './mix';
import { withLongestPeriod } from './generators/noise';
import type { Chain } from './processing/chain';
import { ChainCache } from './processing/chain-cache';
import { processedGenerator } from './processing/processed';
import type { OpenSoundFile } from './generators/sound-file';

/** The stimuli of one session, and the generators of their sources. `designSound` turns one into signals. */
export class Synthesizer implements MixContext, SoundContext {
  readonly sampleRateHz: number;
  readonly pools: Pools;
  private readonly itemSounds = new Map<string, Sound>();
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
    this.pools = new Pools(stimuli, openSoundFile);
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

  /** Returns the stimulus of this name, or for a corpus or a pick its item. Throws a Refusal if there is none. */
  find(name: string): Sound {
    const stimulus = this.pools.stored(name);
    if (!isPooled(stimulus)) return stimulus;
    return cached(this.itemSounds, name, () => itemSound(this.pools, stimulus));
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

  /** Returns the named stimuli and everything that they are made from, as `find` gives them. It skips what that refuses. */
  withParts(names: Iterable<string>): Sound[] {
    const get = (name: string): Sound | undefined =>
      this.stimuli.has(name) ? (nullIfRefused(() => this.find(name)) ?? undefined) : undefined;
    return [...namesWithParts({ get }, names)].flatMap((name) => get(name) ?? []);
  }

  /** Like `withParts`, for the stimuli as they are stored. */
  storedWithParts(names: Iterable<string>): Stimulus[] {
    return [...namesWithParts(this.stimuli, names)].flatMap((name) => this.stimuli.get(name) ?? []);
  }

  /**
   * Measures the sound files and the processed sounds of these stimuli in small steps. Without this, the first use of
   * one does it all at once, and delays Stop. One that cannot be made is refused later, at its use.
   */
  measureAhead(names: Iterable<string>, paths: ByEar<EarPath>, work: Work): Promise<void> {
    return measureAhead(this, [...names], paths, work);
  }

  /**
   * Returns a flat list of the sources in a stimulus. With a `stretch`, each lasts until that ends. Throws a Refusal if
   * a mix in it is not valid.
   */
  layers(name: string, stretch?: Stretch): Layer[] {
    const layers = layersOf(this.find(name), this);
    return stretch ? withStretch(layers, stretch, this.sampleRateHz) : layers;
  }
}
