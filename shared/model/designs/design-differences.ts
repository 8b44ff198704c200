// Says in words how two designs of an experiment differ.
import {
  designValues,
  stimuliOfDesign,
  valueText,
  type DesignValue,
  type ExperimentDesign,
} from './design-values';
import { conditionsOf } from '../experiments/experiment';
import { fieldInfo, unitOf } from '../stimuli/fields';
import { parameterField, parameterIn } from '../stimuli/parameter-fields';
import type { Stimulus } from '../stimuli/stimulus';
import { parametersUsedBy } from '../stimuli/stimulus-traits';

export interface DesignDifference {
  /** Its place, as in a DesignValue. */
  path: DesignValue['path'];
  /** Such as: Level of “masker” is 70 dB SPL, not 60 dB SPL. */
  sentence: string;
}

/** The labels of the form, where a field's own name is not clear. */
const LABELS: Record<string, string> = {
  sampleRateHz: 'sample rate',
  conditionCount: 'number of conditions',
  intervals: 'number of intervals',
  repeats: 'number of repeats',
  trials: 'number of trials',
  practiceTrials: 'number of practice trials',
  vary: 'varied quantity',
  stimuli: 'list of stimuli',
  instructions: 'text of the instructions',
  steps: 'list of steps',
  reversals: 'list of reversals',
  values: 'list of values',
  cues: 'list of cues',
  choices: 'list of choices',
  counts: 'list of counts',
  keys: 'list of keys',
  min: 'minimum',
  max: 'maximum',
  down: '“Harder after”',
  up: '“Easier after”',
  pauseMs: 'pause after an answer',
  roveDb: 'level rove range',
  stimulus: 'sound',
  points: 'list of points',
  like: 'matched stimulus',
  enabled: 'switch',
  spaced: 'list of spaced stimuli',
  stopAtAnswer: 'rating that stops a track',
  valueOrder: 'order of the values',
  upFactor: '“Easier step is”',
  where: 'choice of items',
  unlike: 'list of picks to differ from',
  labels: 'list of labels',
  ask: 'list of what is asked',
  table: 'the table of components',
};
const UNITS: Record<string, string> = { Hz: ' Hz', Ms: ' ms', Db: ' dB', Deg: '°' };
const UNIT_SUFFIX = /(Hz|Ms|Db|Deg)$/;
const LONGEST_VALUE = 40;
const MOST_LISTED = 4;

/** Puts the values of one design into words. */
class Wording {
  private readonly stimuli: Stimulus[];

  constructor(private readonly design: ExperimentDesign) {
    this.stimuli = stimuliOfDesign(design);
  }

  subjectOf(path: DesignValue['path']): string {
    const [group, index, field] = path;
    const last = String(path.at(-1));
    if (path.length === 1 || group === 'rules') return `the ${labelOf(last)}`;
    if (group === 'words') return 'a text in the listener’s window';
    if (group === 'set') return `the formula for ${this.withNames(last)}`;
    if (group === 'variables') return `the ${labelOf(last)} of ${this.withNames(`$${index}`)}`;
    if (group === 'conditions') {
      const subject = field === 'set' ? this.withNames(last) : `the ${labelOf(last)}`;
      return `${subject} in the condition “${conditionsOf(this.design.experiment)[Number(index)].name}”`;
    }
    const owner = this.withNames(`#${index}`);
    if (field === 'parts') return `the ${labelOf(last)} of part ${Number(path[3]) + 1} of ${owner}`;
    if (field === 'steps') return `the ${labelOf(last)} of step ${Number(path[3]) + 1} of ${owner}`;
    if (field === 'formulas') return `the formula for the ${labelOf(last)} of ${owner}`;
    return `${this.fieldLabel(Number(index), last) ?? labelOf(last)} of ${owner}`;
  }

  /** Returns null for a value that would say nothing to a reader, such as a long text or the hash of a file. */
  valueOf({ path, value }: DesignValue): string | null {
    const field = String(path.at(-1)).replace(/^#\d+ (steps\.\d+\.)?/, '');
    const isFormula = path[0] === 'set' || field === 'formula';
    if (field === 'path' || path[2] === 'formulas' || (isFormula && String(value).includes('"'))) return null;
    if (value === null) return 'none';
    if (typeof value === 'boolean') return value ? 'on' : 'off';
    if (typeof value === 'number') return `${value}${this.unitOf(path, field)}`;
    const isList = Array.isArray(value) && value.every((each) => typeof each !== 'object');
    if (typeof value !== 'string' && !isList) return null;
    const text = isList
      ? value.join(', ') || 'none'
      : (fieldInfo(field)?.choices?.[String(value)] ?? String(value));
    return text === '' || text.length > LONGEST_VALUE ? null : this.withNames(text);
  }

  private unitOf([group, index]: DesignValue['path'], field: string): string {
    const place = Number(index);
    const unit = group === 'stimuli' ? unitOf(this.stimuli[place], this.namedField(place, field)) : '';
    return unit ? ` ${unit}` : (UNITS[UNIT_SUFFIX.exec(field)?.[0] ?? ''] ?? '');
  }

  /** Returns the field, with a parameter's name in place of its number. */
  private namedField(stimulusIndex: number, field: string): string {
    const stimulus = this.stimuli.at(stimulusIndex);
    const names = stimulus ? parametersUsedBy(stimulus) : [];
    const name: string | undefined = names[Number(parameterIn(field))];
    return name ? parameterField(name) : field;
  }

  private fieldLabel(stimulusIndex: number, field: string): string | undefined {
    const label = fieldInfo(this.namedField(stimulusIndex, field))?.label;
    return parameterIn(field) ? `the parameter ${label}` : label;
  }

  private withNames(text: string): string {
    const { variables } = this.design.experiment;
    return text.replace(
      /#(\d+)(?: ([\w.]+))?|\$(\d+)/g,
      (key, stimulus?: string, field?: string, variable?: string) => {
        if (variable !== undefined) return variables.at(Number(variable))?.name ?? key;
        const name = `“${this.stimuli.at(Number(stimulus))?.name}”`;
        return field === undefined ? name : `${this.fieldLabel(Number(stimulus), field) ?? field} of ${name}`;
      },
    );
  }
}

function labelOf(field: string): string {
  return (
    LABELS[field] ??
    field.replace(UNIT_SUFFIX, '').replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`)
  );
}

function byPath(design: ExperimentDesign): Map<string, DesignValue> {
  return new Map(designValues(design).map((each) => [each.path.join('.'), each]));
}

/** Returns what `other` has in place of what `base` has, with what is in both designs first. */
export function designDifferences(other: ExperimentDesign, base: ExperimentDesign): DesignDifference[] {
  const otherWords = new Wording(other);
  const baseWords = new Wording(base);
  const otherValues = byPath(other);
  const baseValues = byPath(base);
  const changed: DesignDifference[] = [];
  const addedOrRemoved: DesignDifference[] = [];
  const add = (list: DesignDifference[], { path }: DesignValue, words: Wording, predicate: string): void => {
    const subject = words.subjectOf(path);
    list.push({ path, sentence: `${subject[0].toUpperCase()}${subject.slice(1)} ${predicate}.` });
  };
  for (const [key, own] of otherValues) {
    const inBase = baseValues.get(key);
    if (!inBase) {
      if (!own.isDefault) add(addedOrRemoved, own, otherWords, `is ${otherWords.valueOf(own) ?? 'set'}`);
    } else if (valueText(own.value) !== valueText(inBase.value)) {
      const ownText = otherWords.valueOf(own);
      const baseText = baseWords.valueOf(inBase);
      const canCompare = ownText !== null && baseText !== null && ownText !== baseText;
      add(changed, own, otherWords, canCompare ? `is ${ownText}, not ${baseText}` : 'differs');
    }
  }
  for (const [key, inBase] of baseValues) {
    if (!otherValues.has(key) && !inBase.isDefault) add(addedOrRemoved, inBase, baseWords, 'is not set');
  }
  return [...changed, ...addedOrRemoved];
}

/** Joins the first few differences, and counts the others. */
export function describeDifferences(differences: readonly DesignDifference[]): string {
  const sentences = differences.slice(0, MOST_LISTED).map(({ sentence }) => sentence);
  if (differences.length > MOST_LISTED) sentences.push(`And ${differences.length - MOST_LISTED} more.`);
  return sentences.join(' ');
}
