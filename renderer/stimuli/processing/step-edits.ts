import type { FileSource } from '../../../shared/api/contract';
import { getField, setField, type FieldValue } from '../../../shared/model/stimuli/fields';
import { takeSeed } from '../../../shared/model/stimuli/noise-seeds';
import { withItems } from '../../../shared/model/experiments/numbered-items';
import { OptionMemory } from '../../../shared/model/option-memory';
import { namesOf, requireNoCycle } from '../../../shared/model/session-edits';
import { defaultInStep, STEP_TYPES, stepField } from '../../../shared/model/stimuli/step-fields';
import type { Step, StepOf, StepType } from '../../../shared/model/stimuli/steps';
import { stimulusSchema, type Processed } from '../../../shared/model/stimuli/stimulus';
import { withParts } from '../../../shared/model/stimuli/stimulus-lookup';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { plural } from '../../../shared/util/units';
import { parseOrRefuse } from '../../../shared/util/validation';
import { call } from '../../api';
import { app } from '../../state/app.svelte';
import { editor } from '../../state/editor.svelte';
import { ask } from '../../state/prompts';
import { changeSelected, chooseSound } from '../actions';

export type StepWithPoints = StepOf<'gains' | 'group-delay'>;

type Envelope = StepOf<'modulate'>;

const shapes = new OptionMemory<Envelope>(({ shape }) => shape);
const FIRST_DEPTH_DB = 10;
const MOST_CURVES_OFFERED = 4;

function change(stimulus: Processed, fields: Partial<Record<keyof Processed, unknown>>): void {
  changeSelected('', () => parseOrRefuse(stimulusSchema, { ...stimulus, ...fields }));
}

/** Changes several fields of a step in one undo step. Throws a Refusal for a bad value. */
export function changeStep(stimulus: Processed, index: number, fields: object): void {
  change(stimulus, { steps: stimulus.steps.with(index, { ...stimulus.steps[index], ...fields }) });
}

/** Returns the names of the stimuli that this one can be made from without a cycle. */
export function possibleInputs({ name }: Processed): string[] {
  const { stimuli } = editor.session;
  return stimuli.map((each) => each.name).filter((other) => !namesOf(withParts(stimuli, [other])).has(name));
}

export function setInput(stimulus: Processed, input: string): void {
  requireNoCycle(editor.session.stimuli, stimulus.name, input);
  change(stimulus, { input });
}

/** Moves, removes or adds steps. Experiments follow. Throws a Refusal if one of them uses a step that is removed. */
export function setSteps(stimulus: Processed, steps: object[]): void {
  editor.edit(withItems(editor.session, { stimulus, field: 'steps' }, steps));
}

/** Like `setSteps`, for the points of one step. */
export function setPoints(stimulus: Processed, index: number, points: object[]): void {
  editor.edit(withItems(editor.session, { stimulus, field: stepField(index, 'points') }, points));
}

/** Asks for the file of a step. Returns null if none was chosen. */
export async function chooseResponse(type: StepType): Promise<{ path: string; resample: boolean } | null> {
  const chosen = await (type === 'hrtf'
    ? chooseSound('Choose a SOFA file', ['sofa'])
    : chooseSound('Choose an impulse response'));
  return chosen && { path: chosen.path, resample: chosen.resample };
}

async function firstFieldsOf(stimulus: Processed, type: StepType): Promise<object | null> {
  if (type === 'hrtf' || type === 'impulse-response') return chooseResponse(type);
  if (type === 'vocoder') return { seed: takeSeed(stimulus.name, new Set()) };
  if (type !== 'match-spectrum') return {};
  return { like: possibleInputs(stimulus).find((name) => name !== stimulus.input) ?? stimulus.input };
}

/** Adds a step at the end. For one that needs a file, it first asks for that. */
export async function addStep(stimulus: Processed, type: StepType): Promise<void> {
  if (stimulus.steps.length >= LIMITS.steps) {
    throw new Refusal(`A stimulus has at most ${LIMITS.steps} steps.`);
  }
  const fields = await firstFieldsOf(stimulus, type);
  if (fields) setSteps(stimulus, [...stimulus.steps, { type, ...STEP_TYPES[type].initial, ...fields }]);
}

/** Returns the envelope with the values that this shape needs, and with none that it would leave unused. */
function withShape(step: Envelope, shape: Envelope['shape']): Envelope {
  const depths = shape === 'exponential' ? { depth: null, depthDb: FIRST_DEPTH_DB } : { depthDb: null };
  return { ...step, ...depths, shape, duty: Number(defaultInStep(step, 'duty')) };
}

/** Sets one field of a step. An envelope that gets its earlier shape again also gets the values that it had then. */
export function setStepField(stimulus: Processed, index: number, key: string, value: FieldValue): void {
  const step: Step = stimulus.steps[index];
  if (step.type === 'modulate' && key === 'shape') {
    const fitted = withShape(step, value as Envelope['shape']);
    return changeStep(
      stimulus,
      index,
      shapes.recall(`${editor.generation} ${index} ${stimulus.name}`, step, fitted),
    );
  }
  const field = stepField(index, key);
  const undoKey = typeof getField(stimulus, field) === 'number' || typeof value === 'number' ? field : '';
  changeSelected(undoKey, (each) => setField(each, field, value));
}

export function quantityOf({ type }: StepWithPoints): 'gainDb' | 'delayMs' {
  return type === 'gains' ? 'gainDb' : 'delayMs';
}

/** Replaces a step's points with those of a file or of pasted text. If it has several curves, it asks which. */
export async function readPoints(stimulus: Processed, index: number, source: FileSource): Promise<void> {
  const quantity = quantityOf(stimulus.steps[index] as StepWithPoints);
  const { curves, notes } = await call('stimulus.readPoints', { source, quantity });
  const labels = curves.slice(0, MOST_CURVES_OFFERED).map(({ label }) => label);
  const chosen =
    curves.length > 1
      ? await ask('Which curve?', 'There are several. To give each ear its own, use two steps.', ...labels)
      : 0;
  if (chosen === null || chosen >= labels.length) return;
  if (editor.current !== stimulus) {
    throw new Refusal('The stimulus was changed meanwhile. Read the points again.');
  }
  const points = curves[chosen].points.map(([frequencyHz, value]) => ({ frequencyHz, [quantity]: value }));
  setPoints(stimulus, index, points);
  const message = [`Step ${index + 1} now has ${plural(points.length, 'point')}.`, ...notes].join(' ');
  app.notify({ tone: notes.length > 0 ? 'warning' : 'info', problem: { message } });
}
