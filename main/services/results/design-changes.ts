// Compares the design of a stored run with that of another run, or with the session's.
import { describeDifferences, designDifferences } from '../../../shared/model/designs/design-differences';
import {
  designValues,
  stimuliOfDesign,
  type ExperimentDesign,
} from '../../../shared/model/designs/design-values';
import {
  conditionsOf,
  isPlaylist,
  type Condition,
  type Experiment,
} from '../../../shared/model/experiments/experiment';
import {
  designInSession,
  designOfRun,
  type SessionDesigns,
} from '../../../shared/model/designs/experiment-design';
import { idOf } from '../../../shared/model/identity';
import { soundPathsOf } from '../../../shared/model/stimuli/sound-paths';
import { readJournal } from '../../storage/journal';
import type { SessionFolder } from '../../storage/session-folder';
import { corpusChangeWarnings } from './corpus-changes';
import { latestRealRunOf, otherDesignWarning } from './earlier-runs';
import { listRuns } from './run-list';
import { hashOfValues } from './run-summary';
import { readRun } from './stored-runs';

/** The places in a design that decide which sound a threshold is about. */
const SOUND_PLACES = [
  'stimuli',
  'conditions',
  'set',
  'variables',
  'vary',
  'target',
  'reference',
  'background',
];

/** Returns how the design of each of the other runs differs from that of the run `id`, in words. */
export async function describeOtherDesigns(
  folder: SessionFolder,
  session: SessionDesigns,
  id: string,
  otherIds: readonly string[],
): Promise<string[]> {
  const designOf = async (each: string): Promise<ExperimentDesign> => {
    const { run } = await readRun(folder, each, session);
    return designOfRun(run.header);
  };
  const base = await designOf(id);
  const texts: string[] = [];
  for (const otherId of otherIds) {
    texts.push(describeDifferences(designDifferences(await designOf(otherId), base)));
  }
  return texts;
}

function withOneCondition(design: ExperimentDesign, conditionId: string): ExperimentDesign {
  const { experiment } = design;
  if (isPlaylist(experiment)) return design;
  const conditions = conditionsOf(experiment).filter((each) => idOf(each) === conditionId);
  return {
    ...design,
    experiment: { ...experiment, conditions: conditions.map((each) => ({ ...each, rules: {} })) },
  };
}

/** True for the value that a stimulus has of its own in the field that the procedure sets. */
function isVariedField([group, index, ...field]: (string | number)[], design: ExperimentDesign): boolean {
  const { vary } = design.experiment;
  if (group !== 'stimuli' || !vary || !('stimulus' in vary)) return false;
  return stimuliOfDesign(design).at(Number(index))?.name === vary.stimulus && field.join('.') === vary.field;
}

/** Returns an experiment's design, with each sound file known by its content, as it is in a run. */
async function designWithFiles(
  folder: SessionFolder,
  session: SessionDesigns,
  experiment: Experiment,
): Promise<ExperimentDesign> {
  const copyNames = new Map<string, string>();
  for (const path of soundPathsOf(stimuliOfDesign({ ...session, experiment }), [experiment])) {
    // A missing file is reported when that experiment is checked.
    copyNames.set(path, await folder.copyNameOf(path).catch(() => path));
  }
  return designInSession(session, experiment, (path) => copyNames.get(path) ?? path);
}

/** Returns the `designHash` that a run of the experiment would get now. */
export async function presentDesignHash(
  folder: SessionFolder,
  session: SessionDesigns,
  experiment: Experiment,
): Promise<string> {
  return hashOfValues(designValues(await designWithFiles(folder, session, experiment)));
}

/** Returns a warning if the experiment has real runs that are not excluded, and the latest had another design. */
export async function designChangeWarnings(
  folder: SessionFolder,
  session: SessionDesigns,
  experiment: Experiment,
): Promise<string[]> {
  const { runs } = await listRuns(folder);
  const latest = latestRealRunOf(runs, experiment);
  if (!latest) return [];
  const design = await designWithFiles(folder, session, experiment);
  if (hashOfValues(designValues(design)) === latest.designHash) return [];
  const { header } = await readJournal(folder.journalPath(latest.id));
  const differences = describeDifferences(designDifferences(design, designOfRun(header)));
  return [
    `${otherDesignWarning(latest)} ${differences}`,
    ...(await corpusChangeWarnings(folder, design, latest)),
  ];
}

/** Says how the sounds of a condition in a run differ from those that it has in the session. Null if they do not. */
export async function describeOtherSounds(
  folder: SessionFolder,
  session: SessionDesigns,
  present: { experiment: Experiment; condition: Condition },
  ran: { id: string; conditionId: string },
): Promise<string | null> {
  const { header } = await readJournal(folder.journalPath(ran.id));
  const inSession = await designWithFiles(folder, session, present.experiment);
  const now = withOneCondition(inSession, idOf(present.condition));
  const differences = designDifferences(withOneCondition(designOfRun(header), ran.conditionId), now).filter(
    ({ path }) => SOUND_PLACES.includes(String(path[0])) && !isVariedField(path, now),
  );
  return differences.length > 0 ? describeDifferences(differences) : null;
}
