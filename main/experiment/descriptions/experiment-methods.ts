// Writes an experiment as a paragraph for a paper's Methods section.
import { group } from 'd3-array';
import {
  conditionsOf,
  isPlaylist,
  type Condition,
  type Experiment,
  type Playlist,
  type TrialExperiment,
} from '../../../shared/model/experiment';
import { fieldInfo, unitOf } from '../../../shared/model/fields';
import type { Stimulus } from '../../../shared/model/stimulus';
import { byName } from '../../../shared/model/stimulus-lookup';
import type { Address, Setting } from '../../../shared/model/variables';
import { plural } from '../../../shared/util/units';
import { countsOf } from '../playlists/playlist-order';
import { proceduresOf } from '../procedures';
import { taskOf } from '../tasks';
import type { Task } from '../tasks/task';
import { Formulas } from '../variables/formulas';
import { variedUnit } from '../variables/varied-quantity';

const CODING_TEXTS = {
  none: '',
  length: ', times the stimulus’s number',
  height: ', with a height in proportion to the stimulus’s number',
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
      ? `Each repeat played them in each of the conditions ${conditions.map((each) => conditionText(each, stimuli)).join(', ')}.`
      : '',
  ];
}

function trialSentences(experiment: TrialExperiment, task: Task): string[] {
  const { target, reference, background, gapMs, pauseMs, roveDb, feedback, trigger, triggerMs } = experiment;
  const intervalCount = task.intervals(conditionsOf(experiment)[0], task.exampleDraws[0]).length;
  const playsReference = intervalCount > 1 || task.catchProportion > 0;
  const referenceText = reference === null ? 'silence' : `“${reference}”`;
  return [
    task.description,
    target === null
      ? ''
      : `The target was “${target}”${playsReference ? `, and the reference was ${referenceText}` : ''}.`,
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
  const definitions = computed.map(
    ({ name, formula, per }) => `${name} = ${formula}${per === 'interval' ? ' (for each interval)' : ''}`,
  );
  const settings = set.map((entry) => `the ${addressText(entry)} to ${entry.formula}`);
  return [
    vary ? `The procedure varied ${'variable' in vary ? '' : 'the '}${addressText(vary)}.` : '',
    definitions.length > 0 ? `Each trial computed ${definitions.join('; ')}.` : '',
    settings.length > 0 ? `It set ${settings.join('; ')}.` : '',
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
    : `run in separate blocks, in ${order === 'fixed' ? 'this' : 'random'} order`;
  return [
    ...rules,
    conditions.length > 0
      ? `The conditions were ${conditions.map((each) => conditionText(each, stimuli)).join(', ')}.`
      : '',
    conditions.length > 1 ? `They were ${arrangement}.` : '',
    repeats > 1 ? `Each condition was run ${repeats} times, and its result combined those runs.` : '',
    practiceTrials > 0
      ? `The run began with ${plural(practiceTrials, 'practice trial')}, which were not scored.`
      : '',
  ];
}

/** Returns the paragraph on the task and the procedure. The experiment must have no faults. */
export function experimentMethods(experiment: Experiment, stimuli: Stimulus[]): string {
  if (isPlaylist(experiment)) return playlistSentences(experiment, stimuli).filter(Boolean).join(' ');
  const task = taskOf(experiment);
  const changesStimuli =
    experiment.vary !== null ||
    experiment.set.length > 0 ||
    experiment.conditions.some(({ set }) => set.length > 0);
  const sentences = [
    ...trialSentences(experiment, task),
    ...variableSentences(experiment),
    ...procedureSentences(experiment, task, stimuli),
    changesStimuli ? 'Apart from these values, the stimuli were as follows.' : '',
  ];
  return sentences.filter(Boolean).join(' ');
}
