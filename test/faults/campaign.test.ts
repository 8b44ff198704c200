import { expect, it } from 'vitest';
import { hasVirtualCard } from '../support/programs';
import { runCases } from './campaign';
import { SCENARIOS } from './cases';
import { FAULT_KINDS } from './fault';

/** Its first hung card comes well before the last sound of the run. */
const SEED = 2;
/** The hung card, and every scenario at least twice. */
const FEWEST_CASES = 23;
/** A fault can come after its work is over. These reach the second hung card. */
const MOST_CASES = 54;

it.skipIf(!hasVirtualCard)(
  'loses nothing in a short campaign with every kind of fault and every scenario',
  { tags: 'long', timeout: 240_000 },
  async () => {
    const notYetStruck = new Set<string>([...FAULT_KINDS, ...Object.keys(SCENARIOS)]);
    for await (const { caseNumber, scenarioName, fault, struckAt, failure } of runCases(SEED)) {
      if (failure) expect.fail(failure);
      if (struckAt) {
        notYetStruck.delete(fault.kind);
        notYetStruck.delete(scenarioName);
      }
      const isComplete = caseNumber >= FEWEST_CASES && notYetStruck.size === 0;
      if (isComplete || caseNumber === MOST_CASES) break;
    }
    expect([...notYetStruck]).toEqual([]);
  },
);
