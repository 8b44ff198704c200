import { setField } from '../../shared/model/fields';
import { startLevelDb } from '../../shared/model/session-edits';
import type { LevelUnit, Source, Stimulus } from '../../shared/model/stimulus';
import { call } from '../api';
import { app } from '../state/app.svelte';
import { editor } from '../state/editor.svelte';
import { changeSelected, selectedStimuli } from './actions';

/** Returns the level in dB SPL or dBFS that gives the same sound, or undefined if the rig cannot tell. */
function levelInOtherRmsUnit(source: Source, unit: LevelUnit): number | undefined {
  const areRmsUnits = [source.levelUnit, unit].every((each) => each === 'spl' || each === 'fs');
  const ear = source.ear === 'right' ? 'right' : 'left';
  const fullScaleDbSpl = app.calibrated ? app.rigState.rig?.[ear].fullScaleDbSpl : undefined;
  if (!areRmsUnits || fullScaleDbSpl === undefined) return undefined;
  return source.levelDb + (unit === 'spl' ? fullScaleDbSpl : -fullScaleDbSpl);
}

function withLevel(source: Source, levelUnit: LevelUnit, levelDb: number): Stimulus {
  return setField({ ...source, levelUnit }, 'levelDb', Math.round(10 * levelDb) / 10);
}

/**
 * Gives the selected stimuli another level unit. The same number would mean another level, so each level is
 * converted. One that cannot be converted gets the starting level of the new unit.
 */
export async function changeLevelUnit(levelUnit: LevelUnit): Promise<void> {
  const sources = selectedStimuli().filter((stimulus) => stimulus.kind !== 'mix');
  const needSynthesis = sources.filter(
    (source) => source.levelUnit !== levelUnit && levelInOtherRmsUnit(source, levelUnit) === undefined,
  );
  const { sampleRateHz } = editor.session;
  const undoKey = `level unit ${performance.now()}`;
  changeSelected(undoKey, (stimulus) => {
    if (stimulus.kind === 'mix' || stimulus.levelUnit === levelUnit) return stimulus;
    const levelDb = levelInOtherRmsUnit(stimulus, levelUnit) ?? startLevelDb(stimulus.kind, levelUnit);
    return withLevel(stimulus, levelUnit, levelDb);
  });
  const sessionBefore = editor.session;
  const levelsDb = new Map<string, number>();
  for (const source of needSynthesis) {
    const design = { sampleRateHz, stimuli: [source] };
    const levelDb = await call('stimulus.convertLevel', { design, name: source.name, levelUnit });
    if (levelDb !== null) levelsDb.set(source.name, levelDb);
  }
  // A level that the user has typed meanwhile must stay.
  if (levelsDb.size === 0 || editor.session !== sessionBefore) return;
  changeSelected(undoKey, (stimulus) => {
    const levelDb = levelsDb.get(stimulus.name);
    return stimulus.kind === 'mix' || levelDb === undefined
      ? stimulus
      : withLevel(stimulus, levelUnit, levelDb);
  });
}
