import { hasResponse, type Rig } from '../../shared/model/rig';
import type { Design } from '../../shared/model/session';
import { byName, EARS, namesWithParts, type Source, type Stimulus } from '../../shared/model/stimulus';
import { cached } from '../../shared/util/lazy';
import { subtaskOf, type Work } from '../../shared/util/pacing';
import { withStimulusContext, Refusal } from '../../shared/util/refusal';
import { closestName } from '../../shared/util/validation';
import type { SoundGenerator } from './generator';
import { makeGenerator } from './make-generator';
import { layersOf, type Layer, type MixContext } from './mix';
import { withLongestPeriod } from './noise';
import { channelsOf, type OpenSoundFile } from './sound-file';

/** The stimuli of one session, and the generators of their sources. `designSound` turns one into signals. */
export class Synthesizer implements MixContext {
  readonly sampleRateHz: number;
  private readonly generators = new WeakMap<Source, SoundGenerator>();

  constructor(
    private readonly design: Design,
    readonly openSoundFile: OpenSoundFile,
    private readonly freshSeed?: number,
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
  async prepareFiles(names: Iterable<string>, rig: Rig | null, work: Work): Promise<void> {
    const files = this.withParts(names).filter((stimulus) => stimulus.kind === 'file');
    for (const [index, file] of files.entries()) {
      try {
        const channels = channelsOf(file, this.sampleRateHz, this.openSoundFile);
        for (const ear of EARS) {
          await channels[ear].measureAhead(
            hasResponse(rig) || file.amDepth > 0,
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
}
