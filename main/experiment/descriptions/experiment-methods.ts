// Writes an experiment as a paragraph for a paper's Methods section.
import { group } from 'd3-array';
import {
  conditionsOf,
  isPlaylist,
  type Condition,
  type Experiment,
  type Playlist,
  type TrialExperiment,
} from '../../../shared/model/experiments/experiment';
import { PROCEDURES } from '../../../shared/model/experiments/procedure-table';
import { fieldInfo, unitOf } from '../../../shared/model/stimuli/fields';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { byName } from '../../../shared/model/stimuli/stimulus-lookup';
import { isSameAddress, type Address, type Setting } from '../../../shared/model/experiments/variables';
import { plural } from '../../../shared/util/units';
import { countsOf, lengthOf } from '../playlists/playlist-order';
import { proceduresOf } from '../procedures';
import type { Procedure } from '../procedures/procedure';
import { taskOf } from '../tasks';
import type { Task } from '../tasks/task';
import { expectedTrials } from '../trials/trial-sequence';
import { Formulas } from '../variables/formulas';
import { variedUnit } from '../variables/varied-quantity';
import { withShortNumbers } from './merge-sentences';

const CODING_TEXTS = {
  none: '',
  length: ', times the stimulus’s number',
  height: ', with a height in proportion to the stimulus’s number',
};

const ORDER_TEXTS = {
  fixed: 'this order',
  shuffled: 'random order',
  balanced: 'an order that was balanced across participants by a Williams design',
};

function addressText(address: Address): string {
  if ('variable' in address) return address.variable;
  const label = fieldInfo(address.field)?.label ?? address.field;
  // An abbreviation, as in "AM depth", keeps its capitals.
  const words = label.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase());
  return `${words} of “${address.stimulus}”`;
}

function playlistSentences(playlist: Playlist, stimuli: Stimulus[]): string[] {
  const {
    background,
    conditions,
    spaced,
    noRepeats,
    triggerCodesPolarity,
    repeats,
    order,
    minBetween,
    gapMs,
    jitterMs,
    alternatePolarity,
    trigger,
    triggerMs,
    triggerCoding,
  } = playlist;
  const items = [...countsOf(playlist)].map(([name, count]) => `“${name}” (${plural(count, 'time')})`);
  const jitter = jitterMs > 0 ? `, plus a uniform draw of up to ${jitterMs} ms` : '';
  return [
    `Sounds were presented passively, in ${plural(repeats, 'repeat')} of ${items.join(', ')}, in ${order === 'fixed' ? 'a fixed' : 'random'} order.`,
    minBetween > 0
      ? `At least ${minBetween} others came between two of ${spaced.length > 0 ? spaced.map((name) => `“${name}”`).join(', ') : 'the rarest'}.`
      : '',
    noRepeats ? 'No stimulus came twice in a row.' : '',
    `The silence between sounds lasted ${gapMs} ms${jitter}.`,
    alternatePolarity ? 'Each stimulus alternated in polarity.' : '',
    trigger
      ? `Each onset was marked by a trigger pulse of ${triggerMs} ms${CODING_TEXTS[triggerCoding]}.`
      : '',
    trigger && triggerCodesPolarity && triggerCoding !== 'none'
      ? 'The number of stimulus k was 2k − 1, and 2k when it was inverted.'
      : '',
    background === null ? '' : `“${background}” sounded continuously, whatever its duration below.`,
    ...variableSentences(playlist),
    conditions.length > 0
      ? `Each repeat played them in each of the conditions ${conditions.map((each) => conditionText(each, stimuli)).join(', ')}, in ${ORDER_TEXTS[order]}.`
      : '',
    `A run had ${plural(lengthOf(playlist), 'presentation')} in all.`,
  ];
}

/** Returns null if no condition has a stimulus in this role. */
function roleText(experiment: TrialExperiment, role: 'target' | 'reference'): string | null {
  const names = [
    ...new Set(conditionsOf(experiment).map((condition) => condition[role] ?? experiment[role])),
  ];
  if (names.length === 1) return names[0] === null ? null : `“${names[0]}”`;
  const usual = experiment[role] === null ? 'silence' : `“${experiment[role]}”`;
  return names.includes(experiment[role])
    ? `${usual} unless the condition gave another`
    : 'given by the condition';
}

/** Returns the text of a formula, unless every condition gives its value instead. */
function unlessGiven(text: string, address: Address, { conditions }: Experiment): string[] {
  const givers = conditions.filter(({ set }) => set.some((setting) => isSameAddress(setting, address)));
  if (givers.length === 0) return [text];
  return givers.length < conditions.length ? [`${text} unless the condition gave it`] : [];
}

function trialSentences(experiment: TrialExperiment, task: Task): string[] {
  const { background, gapMs, pauseMs, roveDb, feedback, trigger, triggerMs } = experiment;
  const intervalCount = task.intervals(conditionsOf(experiment)[0], task.exampleDraws[0]).length;
  const playsReference = intervalCount > 1 || task.catchProportion > 0;
  const target = roleText(experiment, 'target');
  const reference = roleText(experiment, 'reference') ?? 'silence';
  return [
    task.description,
    target === null
      ? ''
      : `The target was ${target}${playsReference ? `, and the reference was ${reference}` : ''}.`,
    background === null
      ? ''
      : `“${background}” sounded continuously through each block, whatever its duration below.`,
    intervalCount > 1 ? `Intervals were ${gapMs} ms apart.` : '',
    `A pause of ${pauseMs} ms came before each trial.`,
    roveDb > 0 ? `The level of each interval was roved uniformly over a range of ${roveDb} dB.` : '',
    feedback && task.hasRightAnswer ? 'Feedback followed each answer.' : 'No feedback was given.',
    trigger ? `Each interval’s onset was marked by a trigger pulse of ${triggerMs} ms.` : '',
  ];
}

function variableSentences(experiment: Experiment): string[] {
  const { vary, variables, set } = experiment;
  const { variedName } = Formulas.of(experiment);
  const computed = variables.filter(({ name }) => name !== variedName);
  const definitions = computed.flatMap(({ name, formula, per }) =>
    unlessGiven(
      `${name} = ${formula}${per === 'interval' ? ' (for each interval)' : ''}`,
      { variable: name },
      experiment,
    ),
  );
  const settings = set.flatMap((entry) =>
    unlessGiven(`the ${addressText(entry)} to ${entry.formula}`, entry, experiment),
  );
  return [
    vary ? `The procedure varied ${'variable' in vary ? '' : 'the '}${addressText(vary)}.` : '',
    definitions.length > 0 ? `Each trial computed ${definitions.join('; ')}.` : '',
    settings.length > 0 ? `Each trial set ${settings.join('; ')}.` : '',
  ];
}

function settingText(setting: Setting, stimuli: Stimulus[]): string {
  const unit = 'stimulus' in setting ? unitOf(byName(stimuli).get(setting.stimulus), setting.field) : '';
  const suffix = unit && setting.value !== null ? ` ${unit}` : '';
  return `${addressText(setting)} = ${setting.value}${suffix}`;
}

function conditionText({ name, target, reference, set }: Condition, stimuli: Stimulus[]): string {
  const changes = set.map((setting) => settingText(setting, stimuli));
  if (reference !== null) changes.unshift(`reference “${reference}”`);
  if (target !== null) changes.unshift(`target “${target}”`);
  return changes.length > 0 ? `“${name}” (${changes.join(', ')})` : `“${name}”`;
}

/** It is empty if the number of trials depends on the answers. */
function totalSentence(experiment: TrialExperiment, task: Task, procedures: Procedure[]): string {
  const hasDrawnCatchTrials = task.catchProportion > 0 && PROCEDURES[experiment.procedure].isAdaptive;
  if (hasDrawnCatchTrials || !procedures.every(({ hasFixedLength }) => hasFixedLength)) return '';
  const count = expectedTrials(experiment, task, procedures) - experiment.practiceTrials;
  const mayEndEarly = 'stopAtAnswer' in experiment && experiment.stopAtAnswer !== null;
  const withCatchTrials = task.catchProportion > 0 ? ', with the catch trials' : '';
  const afterPractice = experiment.practiceTrials > 0 ? ' after the practice' : '';
  return `A run had ${mayEndEarly ? 'at most ' : ''}${plural(count, 'trial')} in all${afterPractice}${withCatchTrials}.`;
}

function procedureSentences(experiment: TrialExperiment, task: Task, stimuli: Stimulus[]): string[] {
  const { conditions, repeats, interleave, order, practiceTrials } = experiment;
  const unit = variedUnit(experiment, stimuli);
  const procedures = proceduresOf(experiment, task);
  const byProcedure = group(conditionsOf(experiment), (_, i) => procedures[i]);
  const rules = [...byProcedure].map(([procedure, users]) => {
    const text = procedure.describe(unit && ` ${unit}`);
    return byProcedure.size > 1 ? `For ${users.map(({ name }) => `“${name}”`).join(', ')}: ${text}` : text;
  });
  const arrangement = interleave
    ? 'interleaved trial by trial'
    : `run in separate blocks, in ${ORDER_TEXTS[order]}`;
  return [
    ...rules,
    conditions.length > 0
      ? `The conditions were ${conditions.map((each) => conditionText(each, stimuli)).join(', ')}.`
      : '',
    conditions.length > 1 ? `They were ${arrangement}.` : '',
    repeats > 1
      ? `Each condition was run ${repeats === 2 ? 'twice' : `${repeats} times`}, and its result combined those runs.`
      : '',
    practiceTrials > 0
      ? `The run began with ${plural(practiceTrials, 'practice trial')}, with no part in the result.`
      : '',
    totalSentence(experiment, task, procedures),
  ];
}

function taskSentences(experiment: TrialExperiment, stimuli: Stimulus[]): string[] {
  const task = taskOf(experiment);
  return [
    ...trialSentences(experiment, task),
    ...variableSentences(experiment),
    ...procedureSentences(experiment, task, stimuli),
  ];
}

/** Returns the paragraph on the task and the procedure. The experiment must have no faults. */
export function experimentMethods(experiment: Experiment, stimuli: Stimulus[]): string {
  const sentences = isPlaylist(experiment)
    ? playlistSentences(experiment, stimuli)
    : taskSentences(experiment, stimuli);
  return withShortNumbers(sentences.filter(Boolean).join(' '));
}
