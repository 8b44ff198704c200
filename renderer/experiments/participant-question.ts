import { similarParticipant } from '../../shared/model/participant';
import { ask } from '../state/prompts';
import { storedRuns } from '../state/stored-runs.svelte';

/**
 * Asks which is meant if an ID differs only in case from one that has runs of this kind. Returns the ID to use, or
 * null if the user cancelled. The run `exceptRunId` is not looked at.
 */
export async function settleParticipant(
  id: string,
  simulated: boolean,
  exceptRunId?: string,
): Promise<string | null> {
  await storedRuns.refresh();
  const others = storedRuns.runs.filter((run) => run.simulated === simulated && run.id !== exceptRunId);
  const similar = similarParticipant(
    id,
    others.map(({ participant }) => participant),
  );
  if (similar === null) return id;
  const detail = `This session has runs of “${similar}”. The two IDs differ only in upper and lower case.`;
  const choice = await ask(
    `Is “${id}” the participant “${similar}”?`,
    detail,
    `Yes, use ${similar}`,
    'No, another person',
  );
  return [similar, id].at(choice) ?? null;
}
