// Adds up the noise dose that a participant has had today, and says what a further run would bring it to.
import type { RunSummary } from '../../../shared/api/results';
import {
  addDoses,
  formatDose,
  louderEarPercent,
  NO_DOSE,
  WARNING_DOSE_PERCENT,
  type Dose,
} from '../../../shared/model/rigs/dose';
import { isSameDay } from '../../../shared/util/days';
import type { SessionFolder } from '../../storage/session-folder';
import { listRuns } from './run-list';

export const DOSE_DEFINITION =
  'A dose of 100 % is the limit for a day: 85 dBA for 8 hours, or the same energy. Runs in other session files are not counted.';

/**
 * Returns the dose of the participant's trials of today in this session, also those of excluded runs. Silent runs
 * count only for another silent run. An ID counts as the same if only its case or its accents differ.
 */
export async function doseToday(
  folder: SessionFolder,
  { participant, silent }: Pick<RunSummary, 'participant' | 'silent'>,
): Promise<Dose> {
  const { runs } = await listRuns(folder);
  const { compare } = new Intl.Collator('en', { sensitivity: 'base' });
  const today = new Date();
  let dose = NO_DOSE;
  for (const run of runs) {
    const counts = compare(run.participant, participant) === 0 && (silent || !run.silent);
    if (counts && run.lastDay && isSameDay(run.lastDay.at, today)) {
      dose = addDoses(dose, run.lastDay.dosePercent);
    }
  }
  return dose;
}

/** Returns a warning if a run would bring the day's dose above 50 %, and otherwise null. */
export function doseWarning(estimate: Dose, earlier: Dose): string | null {
  const totalPercent = louderEarPercent(addDoses(estimate, earlier));
  if (totalPercent <= WARNING_DOSE_PERCENT) return null;
  const earlierPercent = louderEarPercent(earlier);
  const together =
    earlierPercent >= 1
      ? ` With the ${formatDose(earlierPercent)} that this participant has had today, that makes ${formatDose(totalPercent)}.`
      : '';
  return `The noise dose of this run is estimated at ${formatDose(louderEarPercent(estimate))}.${together} ${DOSE_DEFINITION}`;
}
