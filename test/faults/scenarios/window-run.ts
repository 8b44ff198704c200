import assert from 'node:assert/strict';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { ListenerResponse } from '../../../shared/model/listener/responses';
import { rigOf, writeJson } from '../../support/project';
import { aim, DISK_ERROR, type FaultKind } from '../fault';
import type { Lab } from '../lab';
import { Listener } from '../listener';
import { openStudy, resumeAfterPause, undisturbedRun } from '../run-steps';
import type { Scenario } from '../scenario';
import { openOnlyRun, requireSameRun, type StoredRun } from '../stored-runs';

const PAUSE_REASONS: Partial<Record<FaultKind, RegExp>> = {
  'failed write': DISK_ERROR,
  'hung card': /stopped responding/,
};

/** The rig is put in its place, since an imported one would need a check before a real run. */
async function chooseVirtualCard(lab: Lab) {
  const folder = join(lab.home, 'rigs');
  mkdirSync(folder, { recursive: true });
  writeJson(folder, 'Booth.json', rigOf());
  await lab.call('rig.select', { id: 'Booth.json', silent: false });
}

function requireNoLoss(stored: StoredRun | undefined, expected: StoredRun, listener: Listener) {
  const storedCount = stored?.trials.length ?? 0;
  const isPlaylist = expected.trials[0].type === 'presentation';
  const shownCount = isPlaylist
    ? Math.round(listener.progress * expected.trials.length)
    : listener.confirmedCount;
  assert.ok(storedCount >= shownCount, `${shownCount} trials were done, but ${storedCount} are stored.`);
  assert.ok(isPlaylist || storedCount <= listener.pressedCount, 'An answer is stored that nobody gave.');
}

/** A run that a listener answers in the window: a real one for a hung card, and otherwise a silent rehearsal. */
export const windowRun: Scenario = async (lab, draw) => {
  const { fault, experimentName, runSeed } = draw;
  const isOnCard = fault.kind === 'hung card';
  const mode = isOnCard ? 'real' : 'rehearsal';
  await lab.reset();
  if (isOnCard) await chooseVirtualCard(lab);
  // A simulated playlist is stored in one write, so its operations would not be those of a played one.
  const undisturbedMode = experimentName === 'playlist' ? mode : 'simulated';
  const { expected, operations } = await undisturbedRun(lab, draw, undisturbedMode);
  const answers = expected.trials.map(({ response }) => response as ListenerResponse);
  const listener = new Listener(lab, answers);

  const { path, start } = await openStudy(lab, 'disturbed', experimentName);
  let hasPausedForFault = false;
  const { struckAt } = await lab.observe({ runSeed, fault: aim(fault, operations) }, async () => {
    await start(mode);
    await listener.attend(async () => {
      const isForFault = await resumeAfterPause(lab, PAUSE_REASONS[fault.kind] ?? null);
      hasPausedForFault ||= isForFault;
    });
  });

  await lab.restartIfKilled();
  const stored = await openOnlyRun(lab, path);
  requireNoLoss(stored, expected, listener);
  if (!stored || stored.result.status === 'interrupted') {
    listener.continueAfter(stored?.trials.length ?? 0);
    await lab.observe({ runSeed }, async () => {
      await (stored ? lab.call('run.continue', { id: stored.id }) : start(mode));
      await listener.attend(async () => void (await resumeAfterPause(lab, null)));
    });
  }
  // A trial that the card interrupts is repeated with a new seed, since the listener has heard part of it.
  requireSameRun(await openOnlyRun(lab, path), expected, isOnCard ? ['seed'] : []);
  // A card that hangs after the last sound has not struck the run.
  return isOnCard && !hasPausedForFault ? null : struckAt;
};
