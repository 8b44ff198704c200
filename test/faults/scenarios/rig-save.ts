import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { rigOf, writeJson } from '../../support/project';
import type { Lab } from '../lab';
import { requireConfirmedOrNext, saveScenario } from '../save-steps';

const RIG_ID = 'Booth.json';
const NOTES = ['As imported.', 'New cushions.', 'New cable.'];
const { left, right } = rigOf();

/** Has the product read the rig from the disk, and returns its notes. Returns null if there is no file. */
async function readNotes(lab: Lab) {
  if (!existsSync(join(lab.home, 'rigs', RIG_ID))) return null;
  await lab.call('rig.select', { id: RIG_ID, silent: false });
  const { rig } = (await lab.call('app.start')).bench;
  const calibrationDbSpl = [rig!.left.fullScaleDbSpl, rig!.right.fullScaleDbSpl];
  assert.deepEqual(calibrationDbSpl, [left.fullScaleDbSpl, right.fullScaleDbSpl]);
  return rig!.notes;
}

/** A rig is imported, which also changes the settings, and is then changed twice. */
export const rigSave = saveScenario(async (lab, fault) => {
  const path = writeJson(lab.folder, 'rig.json', rigOf({ notes: NOTES[0] }));
  const importRig = () => lab.call('rig.import', { path, raiseConfirmed: false });
  const revise = (notes: string) => lab.call('rig.revise', { change: { notes }, raiseConfirmed: false });

  let confirmedCount = 0;
  const observation = await lab.observe({ fault }, async () => {
    await importRig();
    confirmedCount += 1;
    for (const notes of NOTES.slice(1)) {
      await revise(notes);
      confirmedCount += 1;
    }
  });

  await lab.restartIfKilled();
  const found = await readNotes(lab);
  requireConfirmedOrNext(found, [null, ...NOTES], confirmedCount, 'The rig');
  if (found === null) await importRig();
  await revise('After the fault.');
  assert.equal(await readNotes(lab), 'After the fault.');
  return observation;
});
