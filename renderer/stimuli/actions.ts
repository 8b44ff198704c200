import { getField, setField, type FieldValue } from '../../shared/model/fields';
import { withNewSeeds } from '../../shared/model/noise-seeds';
import {
  addStimuli,
  moved,
  newStimulus,
  removeStimuli,
  START_LEVELS_DB,
  usersOf,
} from '../../shared/model/session-edits';
import type { Kind, Stimulus } from '../../shared/model/stimulus';
import { roundOffFloatError } from '../../shared/util/units';
import { call } from '../api';
import { app } from '../state/app.svelte';
import { editor } from '../state/editor.svelte';
import { chooseFile, confirmed } from '../state/prompts';

export function selected(): Stimulus[] {
  const names = new Set(editor.selection);
  return editor.session.stimuli.filter(({ name }) => names.has(name));
}

/** Adds after the selection, and selects what was added. */
export function add(stimuli: Stimulus[]): void {
  const { session, names } = addStimuli(editor.session, stimuli, selected().at(-1)?.name);
  editor.edit(session, { selection: names.toReversed() });
}

/** Changes each selected stimulus. `key` joins quick edits into one undo step. */
export function change(key: string, revise: (stimulus: Stimulus) => Stimulus): void {
  const names = new Set(editor.selection);
  const stimuli = editor.session.stimuli.map((stimulus) =>
    names.has(stimulus.name) ? revise(stimulus) : stimulus,
  );
  editor.edit({ ...editor.session, stimuli }, { key: key && `${key} of ${editor.selection.at(-1)}` });
}

/** The same number in another unit is another loudness, so the level is converted, or starts afresh. */
function withLevelUnit(stimulus: Stimulus, unit: 'spl' | 'fs'): Stimulus {
  if (stimulus.kind === 'mix' || stimulus.levelUnit === unit) return stimulus;
  const fullScaleDbSpl = app.calibrated
    ? app.rigState.rig?.[stimulus.ear === 'right' ? 'right' : 'left'].fullScaleDbSpl
    : undefined;
  const converted =
    fullScaleDbSpl &&
    Math.round(10 * (stimulus.levelDb + (unit === 'spl' ? fullScaleDbSpl : -fullScaleDbSpl))) / 10;
  return setField({ ...stimulus, levelUnit: unit }, 'levelDb', converted ?? START_LEVELS_DB[unit]);
}

/** Sets a field, and with it those that the new value needs. */
export function withField(stimulus: Stimulus, field: string, value: FieldValue): Stimulus {
  if (field === 'levelUnit') return withLevelUnit(stimulus, value as 'spl' | 'fs');
  const next = setField(stimulus, field, value);
  if (next.kind !== 'schroeder' || field !== 'trajectory') return next;
  const line = [
    { frequencyHz: next.lowHz, delayMs: 0 },
    {
      frequencyHz: next.highHz,
      delayMs: roundOffFloatError(Math.min(10_000, Math.round(10_000 / next.rateHz) / 10)),
    },
  ];
  const delayTable = value === 'table' && next.delayTable.length === 0 ? line : next.delayTable;
  return { ...next, delayTable, matchBandwidth: value === 'linear' };
}

/** The value that all these stimuli share, if they do. */
export function commonValue<T>(stimuli: Stimulus[], valueOf: (stimulus: Stimulus) => T): T | undefined {
  return stimuli.every((stimulus) => valueOf(stimulus) === valueOf(stimuli[0]))
    ? valueOf(stimuli[0])
    : undefined;
}

export function commonField(stimuli: Stimulus[], field: string): FieldValue | undefined {
  return commonValue(stimuli, (stimulus) => getField(stimulus, field));
}

/** Asks for a WAV file, and for consent where it must be converted. */
export async function chooseSound(): Promise<{ name: string; path: string; resample: boolean } | null> {
  const chosen = await chooseFile('open', 'Choose a sound', ['wav']);
  if (chosen === null) return null;
  const { path, sampleRateHz } = await call('stimulus.adoptSound', { path: chosen });
  const sessionHz = editor.session.sampleRateHz;
  const detail = `The file is at ${sampleRateHz} Hz and the session at ${sessionHz} Hz. A conversion is recorded with the stimulus; without one it cannot play.`;
  const resample =
    sampleRateHz !== sessionHz && (await confirmed('Convert the sample rate?', detail, 'Convert'));
  return { name: path.replace(/-\w+\.wav$/, ''), path, resample };
}

export async function addNew(kind: Kind): Promise<void> {
  const stimulus = newStimulus(
    kind,
    app.calibrated ? 'spl' : 'fs',
    selected()
      .slice(0, 8)
      .map(({ name }) => name),
  );
  const sound = kind === 'file' ? await chooseSound() : {};
  if (sound) add(withNewSeeds([{ ...stimulus, ...sound }], editor.session.stimuli));
}

export function duplicate(): void {
  if (editor.current) add(withNewSeeds(selected(), editor.session.stimuli));
}

export async function remove(): Promise<void> {
  const names = new Set(editor.selection);
  const users = usersOf(editor.session, names);
  const detail = `In use by: ${users.slice(0, 8).join(', ')}. Undo brings it back.`;
  if (
    names.size === 0 ||
    (users.length > 0 && !(await confirmed('Delete what is in use?', detail, 'Delete')))
  ) {
    return;
  }
  const at = editor.session.stimuli.findIndex(({ name }) => names.has(name));
  const session = removeStimuli(editor.session, names);
  const next = session.stimuli[at] ?? session.stimuli.at(-1);
  editor.edit(session, { selection: next ? [next.name] : [] });
}

export function moveTo(index: number): void {
  const stimuli = moved(editor.session.stimuli, new Set(editor.selection), index);
  if (stimuli.some((stimulus, i) => stimulus !== editor.session.stimuli[i])) {
    editor.edit({ ...editor.session, stimuli });
  }
}

export function moveBy(direction: 1 | -1): void {
  const names = new Set(editor.selection);
  const isChosen = ({ name }: Stimulus): boolean => names.has(name);
  const { stimuli } = editor.session;
  moveTo(direction < 0 ? stimuli.findIndex(isChosen) - 1 : stimuli.findLastIndex(isChosen) + 2);
}
