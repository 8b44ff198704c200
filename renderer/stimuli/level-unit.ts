// Changes what the level of a stimulus means, its unit or what it is the level of, and keeps the sound as it is.
import { FIELDS, getField, LEVEL_UNIT_LABELS, setField } from '../../shared/model/stimuli/fields';
import { doubtsAboutHeldLevels, withHeldLevelsShifted } from '../../shared/model/experiments/held-levels';
import { startLevelDb } from '../../shared/model/session-edits';
import {
  EARS,
  type Ear,
  type LevelUnit,
  type Source,
  type Corpus,
} from '../../shared/model/stimuli/stimulus';
import { inputsOf, partsOf, withParts } from '../../shared/model/stimuli/stimulus-lookup';
import { hasOwnSettings } from '../../shared/model/stimuli/stimulus-traits';
import { totalAboveLevelDb } from '../../shared/model/stimuli/total-level';
import { Refusal } from '../../shared/util/refusal';
import { roundOffFloatError } from '../../shared/util/units';
import { call } from '../api';
import { formatValue } from '../format';
import { app } from '../state/app.svelte';
import { editor } from '../state/editor.svelte';
import { confirmedDespiteRisk } from '../state/prompts';
import { selectedStimuli } from './actions';

export const LEVEL_MEANING_FIELDS = ['levelUnit', 'levelPer'];
/** Two ears whose levels would change by less than this against each other are not worth a notice. */
const EAR_TOLERANCE_DB = 0.5;
const MOST_DOUBTS_SHOWN = 5;
/** No conversion depends on these. */
const UNRELATED_FIELDS = ['levelDb', 'ildDb', 'itdUs', 'polarity', 'rampMs'];

/** A stimulus with a level unit of its own. */
type Levelled = Source | Corpus;

interface Conversion {
  shiftDb: number;
  doubts: string[];
  /** By how much the sound gets softer in one of its ears, because the two ears' calibrations differ. */
  earDifferenceDb: number;
}

function levelOf({ kind, levelDb, levelUnit }: Levelled): number {
  return levelDb ?? startLevelDb(kind, levelUnit);
}

/** Returns the ears that a stimulus is played in, alone or as the part of a mix. */
function earsPlaying({ name, ear }: Levelled): Ear[] {
  const parts = editor.session.stimuli.flatMap(partsOf);
  const used = [
    ear,
    ...parts.filter((part) => part.stimulus === name && part.ear !== 'both').map((part) => part.ear),
  ];
  return EARS.filter((each) => used.includes(each) || used.includes('both'));
}

/** Returns what must be added to the level for the same sound in one ear, or null if no level gives that. */
async function shiftInEarDb(source: Levelled, changed: Levelled, ear: Ear): Promise<number | null> {
  const { sampleRateHz } = editor.session;
  const { levelUnit } = changed;
  if (levelUnit === source.levelUnit) {
    const [beforeDb, afterDb] = [source, changed].map((each) => totalAboveLevelDb(each, sampleRateHz));
    return beforeDb === null || afterDb === null ? null : beforeDb - afterDb;
  }
  if ([source.levelUnit, levelUnit].every((unit) => unit === 'spl' || unit === 'fs')) {
    const fullScaleDbSpl = app.calibrated ? app.rigState.rig?.[ear].fullScaleDbSpl : undefined;
    return fullScaleDbSpl === undefined ? null : (levelUnit === 'spl' ? 1 : -1) * fullScaleDbSpl;
  }
  const inputs = withParts(editor.session.stimuli, inputsOf(source)).filter(
    ({ name }) => name !== source.name,
  );
  // A processed stimulus with no level of its own can still be given one by a mix or an experiment.
  const design = { sampleRateHz, stimuli: [{ ...source, ear, levelDb: levelOf(source) }, ...inputs] };
  const levelDb = await call('stimulus.convertLevel', { design, name: source.name, levelUnit });
  return levelDb === null ? null : levelDb - levelOf(source);
}

function whyNotConverted(source: Levelled, changed: Levelled): string {
  const units: LevelUnit[] = [source.levelUnit, changed.levelUnit];
  if (units.includes('fs') && units[0] !== units[1] && !app.calibrated) return 'without a calibrated rig';
  if (units.includes('hl') && !app.rigState.rig?.referenceThresholds) {
    return 'without a rig that has a table for dB HL';
  }
  return 'with its present settings';
}

function dependsOn(field: string, source: Levelled, changed: Levelled): boolean {
  const units = [source.levelUnit, changed.levelUnit];
  if (LEVEL_MEANING_FIELDS.includes(field)) return true;
  if (field === 'ear') return units.includes('fs') && units[0] !== units[1];
  const dependsOnSound = units[0] === units[1] || units.some((unit) => unit !== 'spl' && unit !== 'fs');
  const isUnrelatedToHearingLevel = !units.includes('pe-spl') && ['durationMs', 'phaseDeg'].includes(field);
  return dependsOnSound && !UNRELATED_FIELDS.includes(field) && !isUnrelatedToHearingLevel;
}

async function conversionOf(source: Levelled, changed: Levelled): Promise<Conversion> {
  const { name } = source;
  const levelDb = levelOf(source);
  const [oldUnit, newUnit] = [source, changed].map(({ levelUnit }) => LEVEL_UNIT_LABELS[levelUnit]);
  const shiftsDb = await Promise.all(earsPlaying(source).map((ear) => shiftInEarDb(source, changed, ear)));
  const doubts = doubtsAboutHeldLevels(editor.session, name, (field) => dependsOn(field, source, changed));
  if (shiftsDb.includes(null)) {
    const startDb = oldUnit === newUnit ? levelDb : startLevelDb(source.kind, changed.levelUnit);
    const doubt =
      `The ${formatValue(levelDb)} ${oldUnit} of “${name}” cannot be converted ${whyNotConverted(source, changed)}. It would ` +
      `be ${formatValue(startDb)} ${newUnit}, and its levels in mixes and experiments would move with it.`;
    return { shiftDb: startDb - levelDb, doubts: [doubt, ...doubts], earDifferenceDb: 0 };
  }
  // With the smaller shift, neither ear gets louder.
  const shiftDb = Math.min(...shiftsDb.map(Number));
  const earDifferenceDb = Math.max(...shiftsDb.map(Number)) - shiftDb;
  return { shiftDb: Math.round(10 * shiftDb) / 10, doubts, earDifferenceDb };
}

/**
 * Sets the unit of the selected stimuli's levels, or what they are the level of. Each level is converted so that the
 * sound stays the same, and so is each one that a mix or an experiment holds. It asks first where that cannot be done.
 */
export async function changeLevelMeaning(field: string, value: string): Promise<void> {
  const { session } = editor;
  const shiftsDb = new Map<string, number>();
  const changedByName = new Map<string, Levelled>();
  const doubts: string[] = [];
  let earDifferenceDb = 0;
  for (const source of selectedStimuli()) {
    if (!hasOwnSettings(source) || getField(source, field) === value) continue;
    const changed = setField(source, field, value) as Levelled;
    const conversion = await conversionOf(source, changed);
    const levelDb = source.levelDb === null ? null : roundOffFloatError(source.levelDb + conversion.shiftDb);
    changedByName.set(source.name, setField(changed, 'levelDb', levelDb) as Levelled);
    shiftsDb.set(source.name, conversion.shiftDb);
    doubts.push(...conversion.doubts);
    earDifferenceDb = Math.max(earDifferenceDb, conversion.earDifferenceDb);
  }
  if (doubts.length > 0) {
    const more = doubts.length > MOST_DOUBTS_SHOWN ? '\nThere are more like these.' : '';
    const detail = doubts.slice(0, MOST_DOUBTS_SHOWN).join('\n') + more;
    const isConfirmed = await confirmedDespiteRisk('This changes the sound. Continue?', detail, 'Change it');
    if (!isConfirmed) return;
  }
  if (editor.session !== session) {
    throw new Refusal(`The session was edited meanwhile. Choose “${FIELDS[field].label}” again.`);
  }
  const stimuli = session.stimuli.map((stimulus) => changedByName.get(stimulus.name) ?? stimulus);
  editor.edit(withHeldLevelsShifted({ ...session, stimuli }, shiftsDb));
  if (earDifferenceDb <= EAR_TOLERANCE_DB) return;
  const message = `The rig’s two ears differ, so in the new unit the sound is ${formatValue(earDifferenceDb)} dB softer in one of them.`;
  app.notify({ tone: 'warning', problem: { message } });
}
