// The rows of the trial table for the run of a script.
import { isScored, type Run } from '../../shared/model/run';
import type { Stimulus } from '../../shared/model/stimuli/stimulus';
import {
  definedStimuli,
  playedNamesOf,
  wholeScriptTrials,
  type WholeScriptTrial,
} from '../experiment/scripts/script-trials';
import { cellOfList, itemCells } from './item-cells';
import {
  AFTER_PAUSE_COLUMN,
  QUESTION_COLUMN,
  RESPONSE_COLUMN,
  SETTING_PREFIX,
  variableColumn,
  type Row,
} from './result-columns';

function answerCells({ question, response, responseMs, afterPause }: WholeScriptTrial): Row {
  if (!question) return {};
  return {
    answer: response,
    answer_label: response === null ? null : question.buttons[response - 1],
    response_time: responseMs === null ? null : Number((responseMs / 1000).toFixed(4)),
    [RESPONSE_COLUMN]: response,
    [QUESTION_COLUMN]: question.text,
    [AFTER_PAUSE_COLUMN]: afterPause === true,
  };
}

function ownCells({ set, values }: WholeScriptTrial): Row {
  const cells: Row = {};
  for (const { stimulus, field, value } of set) {
    cells[`${SETTING_PREFIX}${stimulus}_${field}`] = Array.isArray(value) ? cellOfList(value) : value;
  }
  for (const [name, value] of Object.entries(values)) cells[variableColumn(name)] = value;
  return cells;
}

function labelCells({ intervals }: WholeScriptTrial, defined: Stimulus[]): Row {
  const played = intervals.flatMap(
    (each) =>
      each?.definitions.map((number) => defined[number]).filter(({ name }) => name === each.stimulus) ?? [],
  );
  const names = new Set(played.flatMap(({ labels }) => Object.keys(labels)));
  const textsOf = (name: string): (string | null)[] =>
    played.map(({ labels }) => (Object.hasOwn(labels, name) ? labels[name] : null));
  return Object.fromEntries([...names].map((name) => [`label_${name}`, cellOfList(textsOf(name))]));
}

/** Returns a row for each trial. Onsets count from the first one. */
export function scriptRows(run: Run): Row[] {
  const trials = wholeScriptTrials(run);
  const defined = definedStimuli(run);
  const firstMs = Date.parse(trials.at(0)?.onsetAt ?? '');
  return trials.map((trial) => ({
    trial: trial.index + 1,
    onset: (Date.parse(trial.onsetAt) - firstMs) / 1000,
    duration: trial.durationS,
    condition: playedNamesOf(trial),
    scored: isScored(trial),
    underflow: trial.underflow,
    time: trial.onsetAt,
    sample_hash: trial.hash,
    ...answerCells(trial),
    ...ownCells(trial),
    ...labelCells(trial, defined),
    ...itemCells(trial),
  }));
}
