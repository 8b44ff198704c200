import assert from 'node:assert/strict';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadSession } from '../../../main/services/session/session-files';
import { sessionSchema } from '../../../shared/model/session';
import { tone } from '../../support/project';
import type { AimedFault } from '../fault';
import type { Lab } from '../lab';
import { Listener } from '../listener';
import { recoverDraft, requireConfirmedOrNext, saveScenario } from '../save-steps';
import { openRuns } from '../stored-runs';
import { STUDY } from '../study';

const LEVEL = { levelDb: -30, levelUnit: 'fs' };

/** Adds a sound file and a run that uses it to the open session, so that saving has both to take along. */
async function addSoundAndRun(lab: Lab) {
  const folder = join(lab.folder, 'wavs');
  const { sampleRateHz } = STUDY;
  const design = { sampleRateHz, stimuli: [tone({ name: 'a', durationMs: 20, rampMs: 0, ...LEVEL })] };
  const wavOptions = { names: ['a'], folder, format: 'float32', useRig: false, overwrite: false };
  await lab.call('export.wavs', { design, ...wavOptions });
  const { path } = await lab.call('stimulus.adoptSound', { path: join(folder, 'a.wav') });
  // With the original gone, only the session's own copy can be used.
  rmSync(folder, { recursive: true });
  const session = sessionSchema.parse({
    ...STUDY,
    stimuli: [{ name: 'word', kind: 'file', path, rampMs: 0, ...LEVEL }],
    experiments: [{ name: 'words', procedure: 'playlist', counts: { word: 3 } }],
  });
  await lab.call('run.start', {
    design: { sampleRateHz, stimuli: session.stimuli },
    experiment: session.experiments[0],
    participant: 'P',
    mode: 'simulated',
    listener: { midpoint: null, spread: null },
  });
  await new Listener(lab, []).attend(() => assert.fail('The simulated run has paused.'));
  return session;
}

/** `from` is the session's file, or null if it has none yet. `to` is the file for Save As, or null for Save. */
async function editAndSave(lab: Lab, fault: AimedFault | undefined, from: string | null, to: string | null) {
  const target = to ?? from!;
  if (from) writeFileSync(from, JSON.stringify(STUDY));
  const original = from ? (await lab.call('document.open', { path: from })).session : null;
  const edited = await addSoundAndRun(lab);
  const runs = await openRuns(lab);
  const save = () => lab.call('document.save', { session: edited, path: to });
  await lab.call('document.edit', { session: edited, dirty: true });

  let confirmedCount = 0;
  const observation = await lab.observe({ fault }, async () => {
    await save();
    confirmedCount += 1;
  });

  const left = existsSync(target) ? (await loadSession(target)).session : null;
  requireConfirmedOrNext(left, [to ? null : original, edited], confirmedCount, 'The session file');
  const wasKilled = await lab.restartIfKilled();
  if (wasKilled) {
    const recovered = await recoverDraft(lab);
    assert.deepEqual(recovered ?? left, edited, 'The edit is neither saved nor offered for recovery.');
    if (recovered) await save();
  } else if (confirmedCount === 0) {
    await save();
  }

  const { session } = await lab.call('document.open', { path: target });
  assert.deepEqual(session, edited);
  assert.deepEqual(await openRuns(lab), runs);
  // This reads the stimulus's own sound file, where the run has read its frozen copy.
  const { sampleRateHz, stimuli } = session;
  await lab.call('sound.play', { design: { sampleRateHz, stimuli }, name: 'word', looped: false });
  if (from && to) {
    assert.deepEqual((await lab.call('document.open', { path: from })).session, original);
    assert.deepEqual(await openRuns(lab), runs);
  }
  return observation;
}

const oldPath = (lab: Lab) => join(lab.folder, 'old.sweepbench');
const newPath = (lab: Lab) => join(lab.folder, 'new.sweepbench');

export const save = saveScenario((lab, fault) => editAndSave(lab, fault, oldPath(lab), null));
export const saveAs = saveScenario((lab, fault) => editAndSave(lab, fault, oldPath(lab), newPath(lab)));
export const firstSave = saveScenario((lab, fault) => editAndSave(lab, fault, null, newPath(lab)));
