// What the runs that a session has already mean for a new one.
import { greatest } from 'd3-array';
import type { RunSummary } from '../../../shared/api/results';
import { idOf, type Identified } from '../../../shared/model/identity';
import { similarParticipant } from '../../../shared/model/participant';
import type { RunHeader } from '../../../shared/model/run';
import { plural } from '../../../shared/util/units';
import { designHashOf } from './run-summary';

/** The clocks of two PCs that share a folder may differ by this much. */
const CLOCK_TOLERANCE_MS = 60_000;

/** Returns the `order` of a run that starts now. It comes after these runs, whatever the clock says. */
export function nextOrder(runs: readonly RunSummary[], startedAt: string): number {
  const latestOrder = greatest(runs, ({ order }) => order)?.order ?? -Infinity;
  return Math.max(Date.parse(startedAt), latestOrder + 1);
}

/** Returns the latest real run of an experiment that is not excluded. The runs must be in order. */
export function latestRealRunOf(runs: readonly RunSummary[], experiment: Identified): RunSummary | undefined {
  return runs.findLast((run) => run.experimentId === idOf(experiment) && !run.simulated && !run.excluded);
}

/** Returns how many participants have a run of this experiment, among the real runs or among the rehearsals. */
export function countPeopleWhoRan(
  runs: readonly RunSummary[],
  experiment: Identified,
  simulated: boolean,
): number {
  const alike = runs.filter((run) => run.experimentId === idOf(experiment) && run.simulated === simulated);
  return new Set(alike.map(({ participant }) => participant)).size;
}

export function otherDesignWarning({ participant }: RunSummary): string {
  return `The design is not that of this experiment’s latest run, by "${participant}".`;
}

/**
 * Returns a warning if the ID looks mistyped, if it has done the experiment before, if a real run has another design
 * than the last, and if the clock seems wrong.
 */
export function earlierRunWarnings(runs: readonly RunSummary[], header: RunHeader): string[] {
  const { participant, simulated, experiment, startedAt } = header;
  const warnings: string[] = [];
  const alike = runs.filter((run) => run.simulated === simulated);
  const similar = similarParticipant(
    participant,
    alike.map((run) => run.participant),
  );
  if (similar !== null) {
    warnings.push(
      `"${participant}" differs from the participant "${similar}" only in case, and counts as another person.`,
    );
  }
  const own = alike.filter((run) => run.participant === participant && run.experimentId === idOf(experiment));
  if (own.length > 0 && !header.step) {
    warnings.push(`"${participant}" already has ${plural(own.length, 'run')} of "${experiment.name}".`);
  }
  const previous = simulated ? undefined : latestRealRunOf(runs, experiment);
  if (previous && previous.designHash !== designHashOf(header)) warnings.push(otherDesignWarning(previous));
  const latest = runs.at(-1);
  if (latest && Date.parse(latest.startedAt) > Date.parse(startedAt) + CLOCK_TOLERANCE_MS) {
    warnings.push(
      `The clock says that it is earlier than the start of the run ${latest.id}. Check the date and the time.`,
    );
  }
  return warnings;
}
