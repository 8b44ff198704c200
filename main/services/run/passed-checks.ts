// Remembers the checks that an experiment's form has passed, so that Start need not make them again.
import { createHash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { RunCheckReport } from '../../../shared/api/results';
import { valueText } from '../../../shared/model/designs/design-values';
import type { Experiment } from '../../../shared/model/experiments/experiment';
import { isCalibrated } from '../../../shared/model/rigs/rig';
import { soundPathsOf } from '../../../shared/model/stimuli/sound-paths';
import { cached } from '../../../shared/util/lazy';
import type { Work } from '../../../shared/util/pacing';
import type { RenderContext } from '../../experiment/render-context';
import { SessionFolder } from '../../storage/session-folder';

const MOST_CHECKS = 16;
/** Stands for any rig that is not calibrated, on which a check only makes the sounds. */
const NO_RIG = {};

/** Every change of a rig makes a new object, so a check for an older one is never found. */
const reportsByRig = new WeakMap<object, LRUCache<string, RunCheckReport>>();

/** All that the result of a check depends on, but for the content of the sound files. */
type CheckInputs = Pick<RenderContext, 'sampleRateHz' | 'stimuli' | 'rig' | 'thresholds' | 'formValues'>;

function reportsFor({ rig }: CheckInputs): LRUCache<string, RunCheckReport> {
  return cached(reportsByRig, isCalibrated(rig) ? rig : NO_RIG, () => new LRUCache({ max: MOST_CHECKS }));
}

/** Returns null if a sound file cannot be read. */
async function keyOf(
  folder: SessionFolder,
  inputs: CheckInputs,
  experiment: Experiment,
  work: Work = {},
): Promise<string | null> {
  const { sampleRateHz, stimuli, thresholds = [], formValues = [] } = inputs;
  const copyNames = await Promise.all(
    soundPathsOf(stimuli, [experiment]).map((path) => folder.copyNameOf(path, work).catch(() => null)),
  );
  if (copyNames.includes(null)) return null;
  const text = valueText([sampleRateHz, stimuli, experiment, thresholds, formValues, copyNames]);
  return createHash('sha256').update(text).digest('hex');
}

/** Keeps a report of `checkRun` if it has no problems. */
export async function rememberCheck(
  folder: SessionFolder,
  inputs: CheckInputs,
  experiment: Experiment,
  report: RunCheckReport,
): Promise<void> {
  const key = report.problems.length === 0 ? await keyOf(folder, inputs, experiment) : null;
  if (key !== null) reportsFor(inputs).set(key, structuredClone(report));
}

/** Returns the report that a check of a new run would give, if one has passed with the same design, rig and files. */
export async function passedCheck(
  folder: SessionFolder,
  inputs: CheckInputs,
  experiment: Experiment,
  work: Work,
): Promise<RunCheckReport | undefined> {
  const reports = reportsFor(inputs);
  const key = reports.size > 0 ? await keyOf(folder, inputs, experiment, work) : null;
  return key === null ? undefined : structuredClone(reports.get(key));
}
