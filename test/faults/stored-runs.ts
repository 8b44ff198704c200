import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { RunSummary } from '../../shared/api/results';
import { isScored, type RunRecord, type Trial } from '../../shared/model/run';
import type { Lab } from './lab';

/** What depends on the clock, or on where a playlist was interrupted. */
const TIME_FIELDS = ['at', 'onsetAt', 'endAt', 'responseMs', 'segment', 'onsetFrame', 'onsetS'];
const TRIAL_TYPES = ['trial', 'presentation', 'script-trial'];

export interface StoredRun {
  id: string;
  result: Pick<RunSummary, 'status' | 'trialCount' | 'threshold' | 'conditions'>;
  /** The answered trials, or a playlist's whole presentations, without their times. */
  trials: Record<string, unknown>[];
  /** The whole lines of its file, after the header. */
  records: RunRecord[];
}

function readRecords(path: string): RunRecord[] {
  const lines = readFileSync(path, 'utf8').split('\n');
  const lastLine = lines.pop()!;
  if (isJson(lastLine)) lines.push(lastLine);
  return lines.slice(1).map((line) => JSON.parse(line));
}

function scoredTrialsOf(records: RunRecord[]) {
  const trials = records.filter(({ type }) => TRIAL_TYPES.includes(type)) as Trial[];
  return trials.filter(isScored).map((trial) => without(TIME_FIELDS, trial));
}

/** A record that has lost only its line end is whole. */
function isJson(text: string) {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function without(fields: string[], trial: object) {
  return Object.fromEntries(Object.entries(trial).filter(([field]) => !fields.includes(field)));
}

/** Returns the open session's runs. Fails unless the product reads each, and rebuilds the sounds that it played. */
export async function openRuns(lab: Lab): Promise<StoredRun[]> {
  const { runs, problems, folder } = await lab.call('results.list');
  assert.deepEqual(problems, [], 'A run does not open.');
  const stored: StoredRun[] = [];
  for (const { id, status, trialCount, threshold, conditions } of runs) {
    const { checked, differing } = await lab.call('results.verify', { id });
    assert.deepEqual(differing, [], 'Some trials do not rebuild to the sound that was played.');
    const records = readRecords(join(folder, 'runs', `${id}.jsonl`));
    const trials = scoredTrialsOf(records);
    assert.ok(checked >= trials.length, `Only ${checked} of ${trials.length} trials were rebuilt.`);
    stored.push({ id, result: { status, trialCount, threshold, conditions }, trials, records });
  }
  return stored;
}

/** Opens a session, and returns its run. It has none if a fault came before the run's file was made. */
export async function openOnlyRun(lab: Lab, path: string): Promise<StoredRun | undefined> {
  await lab.call('document.open', { path });
  const runs = await openRuns(lab);
  assert.ok(runs.length <= 1, 'One run has become several.');
  return runs[0];
}

/** Fails unless the run has the trials and the result of the undisturbed one. */
export function requireSameRun(
  run: StoredRun | undefined,
  expected: StoredRun,
  ignoredFields: string[] = [],
) {
  assert.ok(run, 'The run is missing.');
  const trialsOf = ({ trials }: StoredRun) => trials.map((trial) => without(ignoredFields, trial));
  assert.deepEqual(trialsOf(run), trialsOf(expected));
  assert.deepEqual(run.result, expected.result);
}
