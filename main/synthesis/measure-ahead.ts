// Measures what a sound needs before its first sample, in steps that Stop can interrupt.
import type { ByEar, Processed, SoundFile, Stretch } from '../../shared/model/stimuli/stimulus';
import { inputsOf } from '../../shared/model/stimuli/stimulus-lookup';
import { EARS } from '../../shared/model/stimuli/value-schemas';
import { subtaskOf, type Work } from '../../shared/util/pacing';
import { nullIfRefused, Refusal } from '../../shared/util/refusal';
import type { SoundContext } from './design';
import type { EarPath } from './ear-path';
import { FileChannel } from './file-channel';
import { channelsOf } from './generators/sound-file';

/** Returns the processed sources in these stimuli, with the lengths that mixes give them, and each after its inputs. */
function processedSources(synthesizer: SoundContext, names: string[]): Processed[] {
  const seen = new Set<string>();
  const found: Processed[] = [];
  const visit = (name: string, stretch?: Stretch): void => {
    for (const { source } of nullIfRefused(() => synthesizer.layers(name, stretch)) ?? []) {
      if (source.kind !== 'processed') continue;
      const key = JSON.stringify([source.name, source.stretch]);
      if (seen.has(key)) continue;
      seen.add(key);
      const [input, ...models] = inputsOf(source);
      visit(input, source.stretch);
      for (const model of models) visit(model);
      found.push(source);
    }
  };
  for (const name of names) visit(name);
  return found;
}

/** See `Synthesizer.measureAhead`. */
export async function measureAhead(
  synthesizer: SoundContext & {
    chain(source: Processed, paths: ByEar<EarPath>): Pick<FileChannel, 'measureAhead'>;
  },
  names: string[],
  paths: ByEar<EarPath>,
  work: Work,
): Promise<void> {
  const used = synthesizer.withParts(names).reverse();
  const files = used.filter((each) => each.kind === 'file');
  const chainCount = used.filter(({ kind }) => kind === 'processed').length;

  async function measure(source: SoundFile | Processed, index: number, count: number): Promise<void> {
    const withSpectrum =
      EARS.some((ear) => paths[ear].isCorrected) || source.amDepth > 0 || source.levelUnit === 'a';
    try {
      const measured =
        source.kind === 'file'
          ? Object.values(channelsOf(source, synthesizer.sampleRateHz, synthesizer.openSoundFile))
          : [synthesizer.chain(source, paths)];
      for (const each of measured) await each.measureAhead(withSpectrum, subtaskOf(work, index, count));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
    work.signal?.throwIfAborted();
  }

  for (const [i, file] of files.entries()) await measure(file, i, files.length + chainCount);
  // The length of a part can depend on the files, so these are listed only now.
  const chains = chainCount > 0 ? processedSources(synthesizer, names) : [];
  for (const [i, chain] of chains.entries()) {
    await measure(chain, files.length + i, files.length + chains.length);
  }
}
