// Lists all that decides what a run presents and asks, with no names in it. Equal lists are the same design.
import { z } from 'zod';
import { cached } from '../../util/lazy';
import { rulesOf } from '../experiments/condition-rules';
import {
  addressesOf,
  conditionSchema,
  experimentSchema,
  isPlaylist,
  mapStimulusNames,
  stimulusNamesOf,
  type Condition,
  type Experiment,
} from '../experiments/experiment';
import { PROCEDURES } from '../experiments/procedure-table';
import { renameFieldsIn } from '../experiments/field-names';
import type { ThresholdReference } from '../formulas/formula';
import { mapFormulaNames } from '../formulas/formula-names';
import { wordsOf, DEFAULT_WORDS, type WordKey } from '../listener/listener-words';
import { parameterField, usedParameters } from '../stimuli/parameter-fields';
import { followingParameters } from '../stimuli/parameters';
import type { Design } from '../session';
import { withPartsRenamed } from '../session-edits';
import { isPathSetting, mapStimulusPaths } from '../stimuli/sound-paths';
import { STEP_SCHEMAS } from '../stimuli/steps';
import { KIND_SCHEMAS, mixPartSchema, type Components, type Stimulus } from '../stimuli/stimulus';
import { inOrderOfUse, partsOf, stepsOf } from '../stimuli/stimulus-lookup';
import { isFresh } from '../stimuli/stimulus-traits';
import { replaceThresholds } from '../experiments/threshold-names';
import { variableSchema, type Address } from '../experiments/variables';

/** An experiment with its stimuli, as a session or a run holds them. */
export interface ExperimentDesign extends Design {
  experiment: Experiment;
  /** Returns a text that is the same for two paths only if their files are. */
  soundKeyOf(path: string): string;
  /** Returns a text that is the same for two references only if they mean the same result. */
  thresholdKeyOf(reference: ThresholdReference): string;
  /** Returns the id of the field of a form that has this name. */
  fieldIdOf(name: string): string;
}

type Fields = Record<string, unknown>;

/** A value and its place, such as ["stimuli", 0, "levelDb"]. */
export interface DesignValue {
  path: (string | number)[];
  value: unknown;
  /** True if a file may leave it out. A field that a later release adds must not change a stored run's design. */
  isDefault: boolean;
}

const NOT_OF_THE_DESIGN = ['id', 'name', 'notes', 'labels'];
const defaultsBySchema = new WeakMap<z.ZodObject, Map<string, string | undefined>>();

function defaultsOf(schema: z.ZodObject): Map<string, string | undefined> {
  return cached(defaultsBySchema, schema, () => {
    const fields = Object.entries<z.ZodType>(schema.shape);
    return new Map(fields.map(([field, type]) => [field, JSON.stringify(z.safeParse(type, undefined).data)]));
  });
}

/** Returns the fields of an object, apart from those that are listed separately. */
function valuesOf(
  place: DesignValue['path'],
  fields: Fields,
  schema: z.ZodObject,
  separate: string[] = [],
): DesignValue[] {
  const defaults = defaultsOf(schema);
  return Object.entries(fields)
    .filter(([field]) => !NOT_OF_THE_DESIGN.includes(field) && !separate.includes(field))
    .map(([field, value]) => ({
      path: [...place, field],
      value,
      isDefault: JSON.stringify(value) === defaults.get(field),
    }));
}

function given(path: DesignValue['path'], value: unknown): DesignValue {
  return { path, value, isDefault: false };
}

/** A parameter is known by its place in the order of use, so that its name is no part of the design. */
function parameterKeys(stimulus: Components): Map<string, string> {
  return new Map(usedParameters(stimulus).map((name, i) => [name, String(i)]));
}

function formulaValues(stimulus: Components): DesignValue[] {
  const keys = parameterKeys(stimulus);
  const names = [...keys.keys()].map((name) => ({ name }));
  return [
    ...[...keys].map(([name, key]) => given([parameterField(key)], stimulus.parameters[name])),
    ...Object.entries(stimulus.formulas ?? {}).map(([field, formula]) =>
      given(
        ['formulas', field],
        mapFormulaNames(formula, names, (name) => `@${keys.get(name)}`),
      ),
    ),
  ];
}

function withParameterKeys(experiment: Experiment, stimuli: Stimulus[]): Experiment {
  let keyed = experiment;
  for (const stimulus of stimuli) {
    if (stimulus.kind === 'components') {
      keyed = followingParameters(keyed, stimulus.name, parameterKeys(stimulus));
    }
  }
  return keyed;
}

/** Returns the values of one stimulus, with the names of its parts as they are. */
function stimulusValues(stimulus: Stimulus, soundKeyOf: ExperimentDesign['soundKeyOf']): DesignValue[] {
  const [fields] = mapStimulusPaths([stimulus], soundKeyOf);
  const steps = stepsOf(fields);
  const parts = partsOf(stimulus);
  return [
    ...valuesOf([], fields, KIND_SCHEMAS[stimulus.kind], ['parts', 'steps', 'parameters', 'formulas']),
    ...(stimulus.kind === 'components' ? formulaValues(stimulus) : []),
    ...parts.flatMap((part, i) => valuesOf(['parts', i], part, mixPartSchema)),
    ...steps.flatMap((step, i) => valuesOf(['steps', i], step, STEP_SCHEMAS[step.type])),
  ];
}

/** A weighted staircase has always been 1-down 1-up, whatever an earlier run's header says. */
function idleRulesOf(rules: Fields): string[] {
  return typeof rules.targetProportion === 'number' ? ['down', 'up'] : [];
}

function settingValues(experiment: Experiment, design: ExperimentDesign): DesignValue[] {
  const rules = isPlaylist(experiment) ? {} : rulesOf(experiment);
  const variableKey = (name: string): string =>
    `$${experiment.variables.findIndex((each) => each.name === name)}`;
  const addressKey = (address: Address): string =>
    'variable' in address ? variableKey(address.variable) : `${address.stimulus} ${address.field}`;
  const formulaKey = (formula: string): string => {
    const keyed = replaceThresholds(
      renameFieldsIn(formula, design.fieldIdOf),
      (reference) => JSON.stringify(design.thresholdKeyOf(reference)) + (reference.fallback ?? ''),
    );
    return mapFormulaNames(keyed, experiment.variables, variableKey);
  };
  const conditionValues = (condition: Condition, i: number): DesignValue[] => [
    ...valuesOf(['conditions', i], condition, conditionSchema, ['set', 'rules']),
    ...condition.set.map((setting) => {
      const value = isPathSetting(setting) ? design.soundKeyOf(setting.value) : setting.value;
      return given(['conditions', i, 'set', addressKey(setting)], value);
    }),
    ...Object.entries(condition.rules)
      .filter(([rule]) => !idleRulesOf({ ...rules, ...condition.rules }).includes(rule))
      .map(([rule, value]) => given(['conditions', i, 'rules', rule], value)),
  ];
  const { vary, variables, set, conditions, procedure } = experiment;
  const conditionCount = Math.max(1, conditions.length);
  return [
    // Stored playlists were hashed with neither this nor a count of conditions.
    { ...given(['vary'], vary && addressKey(vary)), isDefault: isPlaylist(experiment) },
    ...valuesOf(['rules'], rules, PROCEDURES[procedure].rulesSchema, idleRulesOf(rules)),
    ...variables.flatMap((variable, i) =>
      valuesOf(['variables', i], { ...variable, formula: formulaKey(variable.formula) }, variableSchema),
    ),
    ...set.map((entry) => given(['set', addressKey(entry)], formulaKey(entry.formula))),
    {
      ...given(['conditionCount'], conditionCount),
      isDefault: isPlaylist(experiment) && conditionCount === 1,
    },
    ...conditions.flatMap(conditionValues),
  ];
}

function experimentValues(experiment: Experiment, design: ExperimentDesign): DesignValue[] {
  const { rulesField, rulesSchema } = PROCEDURES[experiment.procedure];
  const [schema] = experimentSchema.options.filter(
    ({ shape }) => shape.procedure.value === experiment.procedure,
  );
  const ruleFields = rulesField === null ? Object.keys(rulesSchema.shape) : [rulesField];
  const separate = ['words', 'vary', 'variables', 'set', 'conditions', ...ruleFields];
  const words = Object.entries(wordsOf(experiment)).map(([key, value]) => ({
    path: ['words', key],
    value,
    isDefault: value === DEFAULT_WORDS[key as WordKey],
  }));
  return [...valuesOf([], experiment, schema, separate), ...words, ...settingValues(experiment, design)];
}

/** Returns the stimuli that an experiment uses. Their places in this list stand for their names. */
export function stimuliOfDesign({
  stimuli,
  experiment,
}: Pick<ExperimentDesign, 'stimuli' | 'experiment'>): Stimulus[] {
  return inOrderOfUse(stimuli, stimulusNamesOf(experiment));
}

/** Returns a design's values. In them "#0" stands for its first stimulus, and "$0" for its first variable. */
export function designValues(design: ExperimentDesign): DesignValue[] {
  const stimuli = stimuliOfDesign(design);
  const keys = new Map(stimuli.map(({ name }, i) => [name, `#${i}`]));
  const keyOf = (name: string): string => keys.get(name) ?? 'missing';
  const setsFresh = addressesOf(design.experiment).some(
    (address) => 'field' in address && address.field === 'fresh',
  );
  const listed = new Set(stimuli.flatMap((stimulus) => (stimulus.kind === 'pick' ? stimulus.stimuli : [])));
  const ofStimuli = stimuli.flatMap((stimulus, i) => {
    const values = stimulusValues(withPartsRenamed(stimulus, keyOf), design.soundKeyOf);
    // The seed of a sound that is drawn anew in each interval says nothing about it.
    const hasIdleSeed = isFresh(stimulus) && !setsFresh;
    const used = hasIdleSeed ? values.filter(({ path }) => path[0] !== 'seed') : values;
    // A pick chooses by the labels of its list, and they are the right answers.
    if (listed.has(stimulus.name)) used.push(given(['labels'], stimulus.labels));
    return used.map((each) => ({ ...each, path: ['stimuli', i, ...each.path] }));
  });
  return [
    given(['sampleRateHz'], design.sampleRateHz),
    ...ofStimuli,
    ...experimentValues(mapStimulusNames(withParameterKeys(design.experiment, stimuli), keyOf), design),
  ];
}

function withSortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Returns a text that is the same for equal values, in whatever order their fields were written. */
export function valueText(value: unknown): string {
  return JSON.stringify(value ?? null, withSortedKeys);
}

/** Returns a text that is the same for two lists of values only if they are the same design. */
export function designText(values: readonly DesignValue[]): string {
  const lines = values
    .filter(({ isDefault }) => !isDefault)
    .map(({ path, value }) => `${path.join('.')}=${valueText(value)}`);
  return lines.sort().join('\n');
}
