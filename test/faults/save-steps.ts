import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import { aim, type AimedFault, type Operation } from './fault';
import type { Lab } from './lab';
import type { Observation } from './product-process';
import type { Draw, Scenario } from './scenario';

/**
 * Makes a scenario of work that is the same in every case. The work is first done once with no fault, to
 * learn its disk operations.
 */
export function saveScenario(
  work: (lab: Lab, fault?: AimedFault, draw?: Draw) => Promise<Observation>,
): Scenario {
  let operations: Operation[] | undefined;
  return async (lab, draw) => {
    if (!operations) {
      await lab.reset();
      operations = (await work(lab)).operations;
    }
    await lab.reset();
    const { struckAt } = await work(lab, aim(draw.fault, operations), draw);
    return struckAt;
  };
}

/**
 * `versions` are a file's states in turn, and the product has confirmed the one at `confirmedIndex`. Fails
 * unless `found` is that one or the next, which was being written.
 */
export function requireConfirmedOrNext<T>(found: T, versions: T[], confirmedIndex: number, what: string) {
  const allowed = versions.slice(confirmedIndex, confirmedIndex + 2);
  const isAllowed = allowed.some((version) => isDeepStrictEqual(version, found));
  assert.ok(isAllowed, `${what} is neither version ${confirmedIndex}, which was confirmed, nor the next.`);
}

/** Recovers the unsaved work that a new host offers, and returns its session. Returns null if it offers none. */
export async function recoverDraft(lab: Lab) {
  const { recoverable } = await lab.call('app.start');
  assert.ok(recoverable.length <= 1, 'Several drafts are offered for one session.');
  if (recoverable.length === 0) return null;
  const { session } = await lab.call('document.recover', { id: recoverable[0].id });
  return session;
}
