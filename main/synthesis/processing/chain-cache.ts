// A chain is measured before it can sound, which takes seconds for a long one. So equal chains are made once.
import { LRUCache } from 'lru-cache';
import { soundPathsOf } from '../../../shared/model/sound-paths';
import type { ByEar, Processed } from '../../../shared/model/stimulus';
import { inputsOf } from '../../../shared/model/stimulus-lookup';
import { hasFreshSound } from '../../../shared/model/stimulus-traits';
import { cached } from '../../../shared/util/lazy';
import { Refusal } from '../../../shared/util/refusal';
import type { SoundContext } from '../design';
import type { EarPath } from '../ear-path';
import { Chain } from './chain';
import { inputPaths, requireSoundInputs } from './inputs';

/** A chain keeps some megabytes of recent samples, however long it is. */
export const REMEMBERED_CHAINS = 6;
const recentChains = new LRUCache<string, Chain>({ max: REMEMBERED_CHAINS });
const numbers = new WeakMap<object, number>();
let objectCount = 0;

function numberOf(object: object): number {
  return cached(numbers, object, () => ++objectCount);
}

/** A file that cannot be opened is refused by the step that uses it, unless that is switched off. */
function fileNumberOf({ openSoundFile }: SoundContext, path: string): number | null {
  try {
    return numberOf(openSoundFile(path));
  } catch (error) {
    if (error instanceof Refusal) return null;
    throw error;
  }
}

/** Holds the chains of one synthesizer for as long as it exists. */
export class ChainCache {
  private readonly chains = new Map<string, Chain>();

  constructor(private readonly context: SoundContext) {}

  /** Throws a Refusal if the stimulus cannot be made. */
  chainOf(processed: Processed, paths: ByEar<EarPath>): Chain {
    const { context } = this;
    requireSoundInputs(context, processed);
    const names = inputsOf(processed);
    const inputs = context.withParts(names);
    const freshSeed = hasFreshSound([processed, ...inputs]) ? context.freshSeed : undefined;
    const files = soundPathsOf([processed, ...inputs]).map((path) => fileNumberOf(context, path));
    const scales = names.map((name) => inputPaths(context, name, paths));
    const key = JSON.stringify(
      [processed.steps, inputs, files, scales, freshSeed, context.sampleRateHz, context.isForBackground],
      (field, value: unknown) =>
        field === 'headphone' && typeof value === 'object' ? numberOf(value as object) : value,
    );
    const make = (): Chain => new Chain(context, processed, paths);
    // A fresh one is never wanted again.
    return cached(this.chains, key, () =>
      freshSeed === undefined ? cached(recentChains, key, make) : make(),
    );
  }
}
