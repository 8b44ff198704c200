import { isUnusedExtra } from '../../../shared/model/stimuli/fields';
import { takeSeed } from '../../../shared/model/stimuli/noise-seeds';
import { KIND_SCHEMAS, KINDS, stimulusSchema, type Kind } from '../../../shared/model/stimuli/stimulus';
import { describeIssue } from '../../../shared/util/validation';
import { levelScaleNamed } from '../tables/level-scale';
import { quote, type Row } from '../tables/table';
import type { Column } from './columns';
import { inferKind, convertAlternativeFields, kindHasField, type Draft, type DraftError } from './draft';
import { convertCentreAndBandwidth, applyImpliedSettings } from './implied-settings';
import { holdsPlaceholder, labelNumber, readFields, readLabels } from './row-cells';
import { addProblem, type RowContext, type RowReading, type RowState } from './row-state';

/** Ignoring one of these would play a sound louder, or in another ear, than the list says. */
const NEVER_DROPPED = ['levelDb', 'ear', 'ildDb'];

/** Returns the fields that the row could have given, and did not. */
function lackingFields(kind: Kind, draft: Draft, hasKind: boolean): Set<string> {
  const lacks = new Set(Object.keys(KIND_SCHEMAS[kind].shape).filter((field) => draft[field] === undefined));
  if (!hasKind) lacks.add('kind');
  if (kind === 'schroeder' && lacks.has('curvature')) lacks.add('direction');
  if (kind === 'noise' && (lacks.has('lowHz') || lacks.has('highHz'))) {
    if (draft.centreHz === undefined) lacks.add('centreHz');
    if (draft.bandwidthHz === undefined) lacks.add('bandwidthHz');
  }
  return lacks;
}

/** Returns a field's value. A Schroeder complex stores no direction, so that comes from its curvature. */
function valueIn(fields: Draft, field: string): unknown {
  if (field !== 'direction' || fields.kind !== 'schroeder') return fields[field];
  return Number(fields.curvature) > 0 ? 'falling' : 'rising';
}

/** Returns the fields that the row gives, including those whose cell could not be read. */
function fieldsInRow({ source, origins, failures }: RowState): Set<string> {
  const fields = new Set(origins.keys());
  for (const { from } of failures) {
    if (!holdsPlaceholder(source, from)) fields.add(from.readAs);
  }
  return fields;
}

/**
 * Reports the cells that could not be read. A placeholder is allowed in a field that the kind does not have.
 */
function reportFailures(state: RowState, kind: Kind | undefined): void {
  for (const { from, message, ...details } of state.failures) {
    const isHarmless = kind && holdsPlaceholder(state.source, from) && !kindHasField(kind, from.readAs);
    if (!isHarmless) addProblem(state, from, message, details);
  }
}

function reportUnknownKind(state: RowState, given: ReadonlySet<string>): void {
  const mainFields = ['kind', 'path', 'frequencyHz', 'rateHz', 'levelDb'];
  state.result.lacks = new Set(mainFields.filter((field) => !given.has(field)));
  const isAlreadyReported = state.failures.some(
    ({ from }) => from.readAs === 'kind' && !holdsPlaceholder(state.source, from),
  );
  if (isAlreadyReported) return;
  const message = `Nothing says what kind of stimulus this is. Give kind: ${KINDS.join(', ')}.`;
  addProblem(state, undefined, message, { option: 'fill', field: 'kind' });
}

/** Reads a noise's frequency as the centre of its band, if it has a bandwidth or is a band without edges. */
function useFrequencyAsCentre({ draft, origins }: RowState, given: ReadonlySet<string>): void {
  const hasBandwidth = given.has('bandwidthHz') || given.has('bandwidthOctaves');
  const lacksEdges = draft.spectrum === 'band' && !given.has('lowHz') && !given.has('highHz');
  if (origins.has('frequencyHz') && draft.centreHz === undefined && (hasBandwidth || lacksEdges)) {
    draft.centreHz = draft.frequencyHz;
    origins.delete('frequencyHz');
  }
}

/** Removes the fields that the kind does not have. Returns their columns, which become labels in this row. */
function removeInapplicableFields(state: RowState, kind: Kind): Column[] {
  const { draft, origins, result } = state;
  const labelColumns: Column[] = [];
  for (const [field, column] of origins) {
    if (kindHasField(kind, field)) continue;
    const isPerLevel = field === 'levelPer' && column.readAs !== 'levelPer' && kind !== 'mix';
    // A tone has one component, so a level per component is its level.
    const equalsTotalLevel = kind === 'tone' && draft.levelPer === 'component';
    if (isPerLevel && !equalsTotalLevel) {
      addProblem(state, column, `A ${kind} has no level per ${draft.levelPer}. Give its total level.`);
    }
    draft[field] = undefined;
    if (field !== column.readAs) continue;
    if (NEVER_DROPPED.includes(field)) {
      addProblem(state, column, `A ${kind} has no ${field}. Set it in its parts.`);
    }
    result.notes.push(
      `A ${kind} has no ${field}, so in such rows ${quote(column.title)} is kept as a label.`,
    );
    labelColumns.push(column);
  }
  return labelColumns;
}

function reportDraftErrors(state: RowState, errors: DraftError[]): void {
  for (const { field, message, isMissing } of errors) {
    addProblem(state, state.origins.get(field), message, isMissing ? { option: 'fill', field } : {});
  }
}

/** A row that calls itself a click train must not silently become one click. */
function requireRateOfTrain(state: RowState): void {
  const kindColumn = state.origins.get('kind');
  const word = kindColumn ? String(state.source.cells[kindColumn.index]) : '';
  if (!/train/i.test(word) || state.draft.rateHz !== undefined) return;
  reportDraftErrors(state, [
    { field: 'rateHz', message: 'A click train needs rateHz, which is missing.', isMissing: true },
  ]);
}

/** A periodic FM sweep is linear, so a chirp with a rate must not lose another trajectory. */
function requireLinearSweep(state: RowState): void {
  const { trajectory } = state.draft;
  if (trajectory === undefined || trajectory === 'linear') return;
  const message =
    `A chirp with a rate is a periodic FM sweep, which is linear and not ${trajectory}. ` +
    'For single chirps, keep the rate as a label, and repeat them in a playlist.';
  addProblem(state, state.origins.get('trajectory'), message);
}

/** Applies each fill value whose field the row lacks. */
function applyFills(state: RowState, kind: Kind): void {
  const { draft, origins, context, result } = state;
  for (const fill of context.fills) {
    const fields = Object.keys(fill);
    const [mainField] = fields;
    const applies =
      mainField === 'kind'
        ? !origins.has('kind')
        : draft[mainField] === undefined && kindHasField(kind, mainField);
    const isSetByCurvature = mainField === 'direction' && draft.curvature !== undefined;
    if (!applies || isSetByCurvature) continue;
    if (fill.levelUnit && draft.levelUnit !== undefined && draft.levelUnit !== fill.levelUnit) {
      const message = `It is ${draft.levelUnit}, but the fill level is in ${fill.levelUnit}.`;
      addProblem(state, origins.get('levelUnit'), message);
    }
    for (const field of fields) draft[field] ??= fill[field];
    result.usedFills.push(fill);
  }
}

/** Sets the values that the row implies, and the defaults that depend on the rest of the list. */
function applyDefaults({ draft, context, result }: RowState, kind: Kind): void {
  const note = context.statedSpectra && applyImpliedSettings(draft, context.statedSpectra);
  if (note) result.notes.push(note);
  if (result.lacks.has('spectrum') && draft.spectrum) {
    result.defaults.push(['spectrum', `${draft.spectrum} (from the columns)`]);
  }
  // A level that fills an empty cell is in the unit of its column.
  const levelColumn = context.columns.find(({ readAs }) => readAs === 'levelDb');
  const columnUnit = levelScaleNamed(levelColumn?.unit?.name ?? '')?.levelUnit;
  if (columnUnit !== 'spl') draft.levelUnit ??= columnUnit;
  if (draft.name === undefined) {
    draft.name = context.makeName(kind);
    result.defaults.push(['name', 'the kind and a number']);
  }
  const isRandom = kind === 'noise' || draft.phaseRule === 'random';
  if (isRandom && draft.seed === undefined) {
    draft.seed = takeSeed(String(draft.name), context.takenSeeds);
    result.defaults.push(['seed', `one of its own for each ${kind === 'noise' ? 'noise' : 'complex'}`]);
  }
}

/** Checks the draft against the schema of its kind, and sets the stimulus if the row has no problems. */
function validateDraft(state: RowState, kind: Kind): void {
  const { draft, origins, failures, context, result } = state;
  const fields = Object.keys(KIND_SCHEMAS[kind].shape);
  const candidate = Object.fromEntries(fields.map((field) => [field, draft[field]]));
  const parsed = stimulusSchema.safeParse(candidate);
  for (const issue of parsed.error?.issues ?? []) {
    const field = String(issue.path[0]);
    const column = origins.get(field) ?? context.columns.find(({ readAs }) => readAs === field);
    const isAlreadyReported = failures.some(({ from }) => from === column);
    if (isAlreadyReported) continue;
    if (draft[field] !== undefined) addProblem(state, column, `${describeIssue(issue, draft)}.`);
    else addProblem(state, column, `A ${kind} needs ${field}, which is missing.`, { option: 'fill', field });
  }
  if (!parsed.success || result.problems.length) return;
  result.stimulus = parsed.data;
  for (const [field, value] of Object.entries(parsed.data)) {
    const tookDefault = draft[field] === undefined && typeof value !== 'object';
    if (tookDefault && !isUnusedExtra(parsed.data, field)) result.defaults.push([field, String(value)]);
  }
}

/** Turns the fields of a row whose kind is known into a stimulus, or into problems. */
function buildStimulus(state: RowState, kind: Kind, isKindStated: boolean): void {
  const { draft, result } = state;
  const inapplicableColumns = removeInapplicableFields(state, kind);
  draft.kind = kind;
  // The row's own values are converted first, so that a fill value cannot contradict what they imply.
  reportDraftErrors(state, convertAlternativeFields(draft));
  applyFills(state, kind);
  if (!result.problems.length) reportDraftErrors(state, convertAlternativeFields(draft));
  if (kind === 'noise') reportDraftErrors(state, convertCentreAndBandwidth(draft));
  if (kind === 'click') requireRateOfTrain(state);
  result.lacks = lackingFields(kind, draft, isKindStated);
  result.valueOf = (field) => valueIn(result.stimulus ?? draft, field);
  applyDefaults(state, kind);
  draft.labels = readLabels(state, inapplicableColumns);
  validateDraft(state, kind);
}

/** Reads one row of a list as a stimulus. What is wrong with it is returned in `problems`, and not thrown. */
export function readRow(source: Row, context: RowContext): RowReading {
  const { cells } = source;
  const { columns, marks, fills } = context;
  const shown = columns.map(({ index }) => labelNumber(cells[index], marks[index]) ?? cells[index] ?? null);
  const result: RowReading = {
    shown,
    problems: [],
    notes: [],
    defaults: [],
    lacks: new Set(),
    valueOf: () => undefined,
    usedFills: [],
  };
  if (cells.length > columns.length) {
    const remedy = 'Give each column a header, and put a cell that holds the separator in quotes.';
    const message = `It has ${cells.length} cells, but the header has ${columns.length}. ${remedy}`;
    addProblem({ source, result }, undefined, message);
    return result;
  }

  const { draft, origins, failures } = readFields(source, context, shown);
  const state: RowState = { source, context, result, draft, origins, failures };
  const rowFields = fieldsInRow(state);
  const given = new Set([...rowFields, ...fills.flatMap((fill) => Object.keys(fill))]);
  const filledKind = fills.find((fill) => 'kind' in fill)?.kind;
  const statedKind = (draft.kind ?? filledKind) as Kind | undefined;
  // Many lists call a periodic FM sweep a chirp. A single chirp has no rate.
  const isPeriodicChirp = statedKind === 'chirp' && given.has('rateHz');
  const kind = isPeriodicChirp ? 'fm-sweep' : (statedKind ?? inferKind(rowFields) ?? inferKind(given));
  result.kind = kind;
  reportFailures(state, kind);
  if (!kind) {
    reportUnknownKind(state, given);
    return result;
  }
  if (!statedKind) result.defaults.push(['kind', `${kind} (from the columns)`]);
  if (isPeriodicChirp) requireLinearSweep(state);
  if (kind === 'noise') useFrequencyAsCentre(state, given);
  buildStimulus(state, kind, statedKind !== undefined);
  return result;
}
