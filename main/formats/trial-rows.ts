import {
  conditionsOf,
  isPlaylist,
  type Experiment,
  type TrialExperiment,
} from '../../shared/model/experiments/experiment';
import { responseFormOf } from '../../shared/model/listener/listener-input';
import type { ResponseForm } from '../../shared/model/listener/responses';
import {
  isOfExperiment,
  isScored,
  responseOf,
  trialsOf,
  type ChoiceTrial,
  type ExperimentHeader,
  type PlaylistTrial,
  type Run,
} from '../../shared/model/run';
import type { Corpus, Source, Stimulus } from '../../shared/model/stimuli/stimulus';
import { byName, inputsOf, namesWithParts, withParts } from '../../shared/model/stimuli/stimulus-lookup';
import { hasOwnSettings, isPooled } from '../../shared/model/stimuli/stimulus-traits';
import { TASKS } from '../../shared/model/tasks';
import { isSameAddress } from '../../shared/model/experiments/variables';
import { cached } from '../../shared/util/lazy';
import { Refusal } from '../../shared/util/refusal';
import { reversalTestOf } from '../experiment/results/run-results';

import { cellOfList, itemCells } from './item-cells';
import type { Row } from './result-columns';
import {
  PLAYLIST_CONDITION_COLUMN,
  RESPONSE_COLUMN,
  REVERSAL_COLUMN,
  variableColumn,
} from './result-columns';
import { scriptRows } from './script-rows';

/** The cells that depend on the type of trial, and the stimulus whose labels go with it. */
interface TrialCells {
  cells: Row;
  stimulus: string;
}

const OPPOSITE_POLARITY = {
  normal: 'inverted',
  inverted: 'normal',
  'left-inverted': 'right-inverted',
  'right-inverted': 'left-inverted',
} as const;

function playedPolarity(
  { stimulus, inverted, conditionIndex = 0 }: PlaylistTrial,
  { stimuli, experiment }: ExperimentHeader,
): string {
  const sources = withParts(stimuli, [stimulus]).filter(hasOwnSettings);
  const settings = experiment.conditions.at(conditionIndex)?.set ?? [];
  const polarityOf = ({ name, polarity }: Source | Corpus): Source['polarity'] => {
    const setting = settings.findLast((each) => isSameAddress(each, { stimulus: name, field: 'polarity' }));
    return (setting?.value as Source['polarity'] | undefined) ?? polarity;
  };
  // Steps pass on the polarity of their input.
  const deciding = sources.filter((source) => source.kind !== 'processed' || polarityOf(source) !== 'normal');
  const [polarity, ...others] = new Set(deciding.map(polarityOf));
  if (others.length > 0) return 'mixed';
  return inverted ? OPPOSITE_POLARITY[polarity] : polarity;
}

function presentationCells(trial: PlaylistTrial, { conditions }: Experiment): TrialCells {
  const cells = {
    trial: trial.index + 1,
    onset: trial.onsetS,
    duration: trial.durationS,
    condition: trial.stimulus,
    scored: isScored(trial),
    inverted: trial.inverted,
    segment: trial.segment + 1,
    sample: trial.onsetFrame,
    ...(trial.triggerCode !== undefined && { trigger_code: trial.triggerCode }),
    ...variableCells(trial),
    ...(trial.conditionIndex !== undefined && {
      [PLAYLIST_CONDITION_COLUMN]: conditions[trial.conditionIndex].name,
    }),
  };
  return { cells, stimulus: trial.stimulus };
}

function playedChoice(
  { target }: ChoiceTrial,
  { task, choices }: TrialExperiment,
): TrialExperiment['choices'][number] | undefined {
  return 'choices' in TASKS[task].settings ? choices.at(Number(target) - 1) : undefined;
}

const cachedForms = new WeakMap<TrialExperiment, ResponseForm>();

function taskCells(trial: ChoiceTrial, experiment: TrialExperiment): Row {
  // The default words keep the column the same in every language.
  const form = cached(cachedForms, experiment, () => responseFormOf({ ...experiment, words: {} }));
  if (form.kind !== 'choice' || form.choosesInterval) return {};
  const choice = playedChoice(trial, experiment);
  return {
    target_interval: null,
    answer_label: form.buttons.find(({ answer }) => answer === trial.answer)?.label ?? null,
    ...(trial.catch !== undefined && { catch: trial.catch }),
    ...(trial.pair !== undefined && { pair: trial.pair }),
    ...(choice && { choice: choice.label }),
  };
}

function variableCells({ variables = {} }: ChoiceTrial | PlaylistTrial): Row {
  const entries = Object.entries(variables).map(([name, value]) => [
    variableColumn(name),
    Array.isArray(value) ? `[${value.join(' ')}]` : value,
  ]);
  return Object.fromEntries(entries) as Row;
}

function answeredTrialCells(trial: ChoiceTrial, experiment: Experiment): TrialCells {
  if (isPlaylist(experiment)) throw new Refusal('The run of a playlist holds a trial with an answer.');
  const conditions = conditionsOf(experiment);
  const condition = conditions[trial.track % conditions.length];
  const cells = {
    trial: trial.index + 1,
    condition: condition.name,
    repeat: Math.floor(trial.track / conditions.length) + 1,
    practice: trial.practice,
    scored: isScored(trial) && !trial.practice,
    value: trial.value,
    target_interval: trial.target ?? null,
    answer: trial.answer ?? null,
    correct: trial.correct,
    response_time: trial.responseMs === null ? null : Number((trial.responseMs / 1000).toFixed(4)),
    rove_db: experiment.roveDb ? `[${trial.roveDb.join(' ')}]` : null,
    ...taskCells(trial, experiment),
    ...variableCells(trial),
    [RESPONSE_COLUMN]: cellOfList(responseOf(trial)),
  };
  return {
    cells,
    stimulus: playedChoice(trial, experiment)?.stimulus ?? condition.target ?? experiment.target ?? '',
  };
}

/** Returns the labels of a stimulus and of its parts. If both have a label, the stimulus's own is used. */
function labelCells(run: Run, name: string): Row {
  // The labels of a pick's list are those of one item, and not of every trial.
  const partsOf = (stimulus: Stimulus): string[] => (isPooled(stimulus) ? [] : inputsOf(stimulus));
  const names = namesWithParts(byName(run.header.stimuli), [name], partsOf);
  const stimuli = run.header.stimuli.filter((stimulus) => names.has(stimulus.name));
  const parts = stimuli.filter((stimulus) => stimulus.name !== name);
  const own = stimuli.filter((stimulus) => stimulus.name === name);
  const cells: Row = {};
  for (const { labels } of [...parts, ...own]) {
    for (const [key, text] of Object.entries(labels)) cells[`label_${key}`] = text;
  }
  return cells;
}

/** Returns a row for each logged trial, with the labels of its target and of that target's parts. */
export function trialRows(run: Run): Row[] {
  const { header } = run;
  if (!isOfExperiment(header)) return scriptRows(run);
  const labelsByStimulus = new Map<string, Row>();
  const isReversal = reversalTestOf(run);
  const trials = trialsOf(run).filter((trial) => trial.type !== 'script-trial');
  return trials.map((trial) => {
    const { cells, stimulus } =
      trial.type === 'trial'
        ? answeredTrialCells(trial, header.experiment)
        : presentationCells(trial, header.experiment);
    // Spreading the cells into a new object would copy each of a million rows once more.
    cells.underflow = trial.underflow;
    cells.time = trial.at;
    cells.sample_hash = trial.hash;
    Object.assign(
      cells,
      cached(labelsByStimulus, stimulus, () => labelCells(run, stimulus)),
    );
    if (trial.items ?? trial.stretchStartsMs) Object.assign(cells, itemCells(trial));
    if (isReversal) cells[REVERSAL_COLUMN] = isReversal(trial);
    if (trial.type === 'presentation') cells.polarity = playedPolarity(trial, header);
    return cells;
  });
}
