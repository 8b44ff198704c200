// A script adds to its last trial in later records. This joins them.
import type { Run, ScriptTrial } from '../../../shared/model/run';
import { isScript, type LoggedValues, type Question } from '../../../shared/model/script';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import type { Variable } from '../../../shared/model/experiments/variables';

export interface WholeScriptTrial extends ScriptTrial {
  /** Null if nothing was asked. */
  question: Question | null;
  response: number | null;
  responseMs: number | null;
  afterPause?: true;
  values: LoggedValues;
}

/** Returns a script's trials, each with its answer and its logged values. It is empty for any other run. */
export function wholeScriptTrials({ records }: Run): WholeScriptTrial[] {
  const trials: WholeScriptTrial[] = [];
  for (const record of records) {
    if (record.type === 'script-trial') {
      trials.push({ ...record, question: null, response: null, responseMs: null, values: {} });
    } else if (record.type === 'script-answer') {
      const { text, buttons, timeoutMs, response, responseMs, afterPause } = record;
      Object.assign(trials[record.index], {
        question: { text, buttons, timeoutMs },
        response,
        responseMs,
        afterPause,
      });
    } else if (record.type === 'script-values') {
      Object.assign(trials[record.index].values, record.values);
    }
  }
  return trials;
}

/** Returns the names of the stimuli that a trial played, which stand for its condition in a table. */
export function playedNamesOf({ intervals }: ScriptTrial): string {
  return intervals.map((interval) => interval?.stimulus ?? '').join(' | ');
}

/** Returns the variables of a run's experiment, or the values that its script has logged. */
export function variablesOfRun({ header: { experiment }, records }: Run): Omit<Variable, 'formula'>[] {
  if (!isScript(experiment)) return experiment.variables;
  const names = records.flatMap((record) =>
    record.type === 'script-values' ? Object.keys(record.values) : [],
  );
  return [...new Set(names)].map((name) => ({ name, unit: '', per: 'trial' }));
}

/** Returns the stimuli that a script's run has defined. A trial names them by their places in this list. */
export function definedStimuli({ records }: Run): Stimulus[] {
  return records.flatMap((record) => (record.type === 'definition' ? record.stimulus : []));
}
