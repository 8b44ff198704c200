// Finds the entries of `ask` that the pools cannot answer.
import { wordsIn } from '../../../shared/model/listener/answer-words';
import type { TrialExperiment } from '../../../shared/model/experiments/experiment';
import { labelKey } from '../../../shared/model/stimuli/pick';
import type { Pooled, Stimulus } from '../../../shared/model/stimuli/stimulus';
import { heardInputsOf, namesWithParts } from '../../../shared/model/stimuli/stimulus-lookup';
import { isPooled } from '../../../shared/model/stimuli/stimulus-traits';
import { LIMITS } from '../../../shared/util/limits';
import { plural } from '../../../shared/util/units';
import { listSome, type Item } from '../../synthesis/items/corpus';
import { describeLackingLabel } from '../../synthesis/items/pick-findings';
import { Pools, valuesOf } from '../../synthesis/items/pools';

export interface AskFindings {
  faults: string[];
  warnings: string[];
}

type Entry = TrialExperiment['ask'][number];

function answerFault(items: readonly Item[], label: string, entry: TrialExperiment['entry']): string | null {
  const count = valuesOf(items, label).length;
  if (entry !== 'buttons') {
    const empty = items.filter(({ labels }) => wordsIn(labels.get(labelKey(label)) ?? '').length === 0);
    return empty.length > 0
      ? `The ${label} of ${listSome(empty.map(({ key }) => key))} has no word to score.`
      : null;
  }
  if (count < 2) return `All its items have the same ${label}, so there would be one button.`;
  return count > LIMITS.itemOptions
    ? `Its items have ${count} values of ${label}, more than the limit of ${LIMITS.itemOptions} buttons. Let the listener type, or answer aloud.`
    : null;
}

function entryFault(
  pools: Pools,
  { pick, label }: Entry,
  experiment: TrialExperiment,
  target: string,
): string | null {
  const pooled = pools.stored(pick);
  if (!isPooled(pooled)) return 'That is neither a pick nor a corpus.';
  // What a pick chooses from its list need not sound in every trial.
  const partsOf = (stimulus: Stimulus): string[] => (isPooled(stimulus) ? [] : heardInputsOf(stimulus));
  if (!namesWithParts(pools.stimuli, [target], partsOf).has(pick)) {
    return `"${target}" does not play it in every trial. Ask for one of its picks.`;
  }
  const { items } = pools.poolOf(pooled);
  return describeLackingLabel(items, label) ?? answerFault(items, label, experiment.entry);
}

/** Single words come again by design, but a sentence is remembered. */
function repeatWarnings(pools: Pools, { ask, entry }: TrialExperiment, trialCount: number): string[] {
  if (entry === 'buttons') return [];
  return ask.flatMap(({ pick, label }) => {
    const { items } = pools.poolOf(pools.stored(pick) as Pooled);
    if (items.length >= trialCount || valuesOf(items, label).every((text) => wordsIn(text).length === 1)) {
      return [];
    }
    return `"${pick}" has ${plural(items.length, 'sentence')} for ${trialCount} trials, so the listener hears some again, and may remember them.`;
  });
}

/**
 * Returns the faults and the warnings about what is asked of this target, in a track of this many trials. Throws a
 * Refusal if a pool cannot be used.
 */
export function askFindings(
  pools: Pools,
  experiment: TrialExperiment,
  target: string,
  trialCount: number,
): AskFindings {
  const { ask } = experiment;
  const faults = ask.flatMap((entry) => {
    const fault = entryFault(pools, entry, experiment, target);
    return fault === null ? [] : `The ${entry.label} of "${entry.pick}" cannot be asked for. ${fault}`;
  });
  const isSame = (a: Entry, b: Entry): boolean =>
    a.pick === b.pick && labelKey(a.label) === labelKey(b.label);
  const repeated = ask.filter((entry, i) => ask.slice(0, i).some((other) => isSame(entry, other)));
  const warnings = repeated.map(
    ({ pick, label }) =>
      `The ${label} of "${pick}" is asked for twice. A pick has one item in a trial, however often it sounds.`,
  );
  return {
    faults,
    warnings: faults.length > 0 ? warnings : [...warnings, ...repeatWarnings(pools, experiment, trialCount)],
  };
}
