import { group } from 'd3-array';
import type { Factor, RunSummary } from '../../../shared/api/results';
import type { ParticipantView } from '../../../shared/api/study';

/**
 * Returns a function that gives the answers of a run's participant, apart from private ones. If a form was filled in
 * several times, they are the latest up to the run's own visit, or else the latest of all.
 */
export function formFactorsOf(participants: readonly ParticipantView[]): (run: RunSummary) => Factor[] {
  const byId = group(participants, ({ id }) => id);
  return ({ participant, simulated, step }) => {
    const alike = byId.get(participant)?.filter((each) => each.simulated === simulated) ?? [];
    const owner = alike.length === 1 ? alike[0] : alike.find(({ key }) => key === step?.participantKey);
    const answers = owner?.answers.filter(({ isPrivate }) => !isPrivate) ?? [];
    const visitIds = owner?.steps.map(({ visitId }) => visitId) ?? [];
    const untilRun = new Set(visitIds.slice(0, visitIds.indexOf(step?.visitId ?? '') + 1));
    return [...group(answers, ({ field }) => field)].map(([field, given]) => {
      const { value } = given.findLast(({ visitId }) => untilRun.has(visitId)) ?? given[given.length - 1];
      return { name: `Participant’s ${field}`, unit: '', value };
    });
  };
}
