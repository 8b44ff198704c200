import assert from 'node:assert/strict';
import { writeJson } from '../../support/project';
import { recoverDraft, requireConfirmedOrNext, saveScenario } from '../save-steps';
import { STUDY } from '../study';

/** Three edits that are not saved, each of which replaces the recovery copy. */
export const draft = saveScenario(async (lab, fault) => {
  const path = writeJson(lab.folder, 'study.sweepbench', STUDY);
  const { session: saved } = await lab.call('document.open', { path });
  const edits = [1, 2, 3].map((count) => ({ ...saved, experiments: saved.experiments.slice(count) }));

  let confirmedCount = 0;
  const observation = await lab.observe({ fault }, async () => {
    for (const session of edits) {
      await lab.call('document.edit', { session, dirty: true });
      confirmedCount += 1;
    }
  });

  // Only the draft of a program that has ended is offered, so a failed write is followed by a kill.
  await lab.killProduct();
  await lab.restartIfKilled();
  const recovered = await recoverDraft(lab);
  requireConfirmedOrNext(recovered, [null, ...edits], confirmedCount, 'The draft');
  if (recovered) await lab.call('document.save', { session: recovered, path: null });
  const { session } = await lab.call('document.open', { path });
  assert.deepEqual(session, recovered ?? saved);
  return observation;
});
