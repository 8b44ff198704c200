// A chain is measured before it can sound, which takes seconds for a long one. So equal chains are made once.
import { LRUCache } from 'lru-cache';
import { isCorpusPath, soundPathsOf } from '../../../shared/model/stimuli/sound-paths';
import type { ByEar, Processed, Stimulus } from '../../../shared/model/stimuli/stimulus';
import { heardInputsOf, inputsOf } from '../../../shared/model/stimuli/stimulus-lookup';
import { hasFreshSound, isPooled } from '../../../shared/model/stimuli/stimulus-traits';
import { cached } from '../../../shared/util/lazy';
import { objectNumber } from '../../../shared/util/object-number';
import { nullIfRefused } from '../../../shared/util/refusal';
import type { SoundContext } from '../design';
import type { EarPath } from '../ear-path';
import { Chain } from './chain';
import { inputPaths, requireValidInputs } from './inputs';

/** A chain keeps some megabytes of recent samples, however long it is. */
export const REMEMBERED_CHAINS = 6;
const recentChains = new LRUCache<string, Chain>({ max: REMEMBERED_CHAINS });
/**
 * A fresh one is wanted again if its trial was made ahead, or by the next case of the check before a run, which tries
 * the same few seeds. It must not push out the others.
 */
const recentFreshChains = new LRUCache<string, Chain>({ max: 5 });

/** A file that cannot be opened is refused by the step that uses it, unless that is switched off. */
function fileNumberOf({ openSoundFile }: SoundContext, path: string): number | null {
  return nullIfRefused(() =>
    objectNumber(isCorpusPath(path) ? openSoundFile.corpus(path) : openSoundFile(path)),
  );
}

/** The model of a spectrum counts with its whole pool, whichever item is drawn. A corpus counts at any level. */
function inputsInKey(context: SoundContext, processed: Processed): Stimulus[] {
  const { pools } = context;
  const [input, ...models] = inputsOf(processed);
  const ofModels = models.flatMap((name): Stimulus[] => {
    const model = pools.stored(name);
    if (!isPooled(model)) return context.withParts([name]);
    const corpus = pools.corpusOf(model);
    if (corpus) return [model, corpus].map((each) => ({ ...each, drawn: undefined, levelDb: 0 }));
    return [{ ...model, drawn: undefined }, ...context.withParts(heardInputsOf(model))];
  });
  return [...context.withParts([input]), ...ofModels];
}

/** Holds the chains of one synthesizer for as long as it exists. */
export class ChainCache {
  private readonly chains = new Map<string, Chain>();

  constructor(private readonly context: SoundContext) {}

  /** Throws a Refusal if the stimulus cannot be made. */
  chainOf(processed: Processed, paths: ByEar<EarPath>): Chain {
    const { context } = this;
    requireValidInputs(context, processed);
    const names = inputsOf(processed);
    const inputs = inputsInKey(context, processed);
    const freshSeed = hasFreshSound([processed, ...inputs]) ? context.freshSeed : undefined;
    const files = soundPathsOf([processed, ...inputs]).map((path) => fileNumberOf(context, path));
    const scales = names.map((name) => inputPaths(context, name, paths));
    const key = JSON.stringify(
      [
        processed.steps,
        processed.stretch,
        inputs,
        files,
        scales,
        freshSeed,
        context.sampleRateHz,
        context.isForBackground,
      ],
      (field, value: unknown) =>
        field === 'headphone' && typeof value === 'object' ? objectNumber(value as object) : value,
    );
    const make = (): Chain => new Chain(context, processed, paths);
    const recent = freshSeed === undefined ? recentChains : recentFreshChains;
    return cached(this.chains, key, () => cached(recent, key, make));
  }
}
