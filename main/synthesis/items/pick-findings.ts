// Finds what is wrong with the pools of the picks that sound together, and with their rules.
import { labelKey } from '../../../shared/model/stimuli/pick';
import type { ItemPick, Pooled } from '../../../shared/model/stimuli/stimulus';
import { isPooled } from '../../../shared/model/stimuli/stimulus-traits';
import type { Findings } from '../checks/played-source';
import { differIn } from './choose-items';
import { listSome, type Item } from './corpus';
import { describeUnknownLabel, Pools } from './pools';

/** Returns a sentence about the items that lack a label, or null if all have it. */
export function describeLackingLabel(items: readonly Item[], label: string): string | null {
  const lacking = items.filter(({ labels }) => !labels.has(labelKey(label)));
  if (lacking.length === 0) return null;
  if (lacking.length === items.length) return describeUnknownLabel(items, label);
  const keys = listSome(lacking.map(({ key }) => key));
  return `${keys} ${lacking.length > 1 ? 'have' : 'has'} no ${label}.`;
}

function checkPool(pools: Pools, pooled: Pooled, findings: Findings): void {
  const stimulus = pooled.name;
  const { items, byKey } = pools.poolOf(pooled);
  const repeated = new Set(items.filter((item) => byKey.get(item.key) !== item).map(({ key }) => key));
  if (repeated.size > 0) {
    const message = `Its pool holds ${listSome([...repeated])} more than once. Remove the others, or keep one list of the corpus.`;
    findings.faults.push({ stimulus, field: 'where', message });
  }
  for (const label of pooled.kind === 'pick' ? Object.keys(pooled.where) : []) {
    const lacking = describeLackingLabel(pools.allItemsOf(pooled), label);
    if (lacking === null) continue;
    findings.warnings.push({ stimulus, field: 'where', message: `${lacking} Such an item is never drawn.` });
  }
}

function checkRules(pools: Pools, pick: ItemPick, sounding: readonly Pooled[], findings: Findings): void {
  const where = { stimulus: pick.name, field: 'unlike' };
  for (const rule of pick.unlike) {
    const other = pools.stored(rule.pick);
    if (!isPooled(other) || other === pick) {
      findings.faults.push({
        ...where,
        message: `It cannot differ from "${rule.pick}", which is not another pick.`,
      });
      continue;
    }
    if (!sounding.includes(other)) {
      const message = `"${rule.pick}" does not sound in the same trial, so differing from it has no effect.`;
      findings.warnings.push({ ...where, message });
      continue;
    }
    const [own, others] = [pick, other].map((each) => pools.poolOf(each).items);
    const lacking = rule.by.flatMap(
      (label) => describeLackingLabel(own, label) ?? describeLackingLabel(others, label) ?? [],
    );
    if (lacking.length > 0) {
      findings.faults.push({
        ...where,
        message: `It cannot be compared with "${rule.pick}". ${lacking.join(' ')}`,
      });
      continue;
    }
    const labels = rule.by.map(labelKey);
    const unmatched = others.filter((item) => !own.some((each) => differIn(item, each, labels)));
    if (unmatched.length === 0 || unmatched.length === others.length) continue;
    const keys = listSome(unmatched.map(({ key }) => key));
    const message = `No item of its pool differs in ${rule.by.join(' and ')} from ${keys}, so "${rule.pick}" never draws that.`;
    findings.warnings.push({ ...where, message });
  }
}

/** Returns the faults and the warnings about these picks. Throws a Refusal if a pool is empty, or cannot be read. */
export function pickFindings(pools: Pools, sounding: readonly Pooled[]): Findings {
  const findings: Findings = { faults: [], warnings: [] };
  for (const pooled of sounding) {
    checkPool(pools, pooled, findings);
    if (pooled.kind === 'pick') checkRules(pools, pooled, sounding, findings);
  }
  return findings;
}
