import {
  addDoses,
  formatDose,
  FULL_DOSE_PERCENT,
  louderEarPercent,
  NO_DOSE,
  WARNING_DOSE_PERCENT,
  type Dose,
} from '../../../shared/model/rigs/dose';
import { needsConfirmation, type Refusal } from '../../../shared/util/refusal';
import { DOSE_DEFINITION, doseWarning } from '../results/day-dose';

/** Returns the next whole multiple of the full dose above this one. */
function nextLimitPercent(percent: number): number {
  return FULL_DOSE_PERCENT * (Math.floor(percent / FULL_DOSE_PERCENT) + 1);
}

/** Follows a participant's dose through a run. To pass 100 % needs a yes, and so does each further 100 %. */
export class RunDose {
  /** What the estimate before the run has warned of, or null. */
  readonly warning: string | null;
  private limitPercent: number;
  /** The dose that the run was stopped short of, until that question is answered. */
  private askedPercent: number | undefined;

  /**
   * `dayDose` is what the participant has had today, and `estimate` what the run is expected to add. Throws a Refusal
   * that asks for confirmation if together they pass 100 %. Without `isLimited`, it only counts.
   */
  constructor(
    private dayDose: Dose,
    estimate: Dose,
    { isLimited, confirmed = false }: { isLimited: boolean; confirmed?: boolean },
  ) {
    const expectedPercent = louderEarPercent(addDoses(dayDose, estimate));
    this.warning = doseWarning(estimate, dayDose);
    this.limitPercent = isLimited ? nextLimitPercent(expectedPercent) : Infinity;
    if (this.warning && expectedPercent > FULL_DOSE_PERCENT && isLimited && !confirmed) {
      throw needsConfirmation('Pass the daily noise dose?', [this.warning], 'Run it anyway');
    }
  }

  get dayPercent(): number {
    return louderEarPercent(this.dayDose);
  }

  /** Returns a warning if the day's dose has passed 50 %, and otherwise null. */
  get reachedWarning(): string | null {
    if (this.dayPercent <= WARNING_DOSE_PERCENT) return null;
    return `The participant’s noise dose of today has reached ${formatDose(this.dayPercent)}. ${DOSE_DEFINITION}`;
  }

  add(dose: Dose): void {
    this.dayDose = addDoses(this.dayDose, dose);
  }

  /** Returns the question to pause the run with if this further dose would pass the limit, and otherwise null. */
  questionBefore(next: Dose = NO_DOSE): Refusal | null {
    const percent = louderEarPercent(addDoses(this.dayDose, next));
    if (percent <= this.limitPercent) return null;
    this.askedPercent = percent;
    return this.question();
  }

  /** For resuming. Throws the open question unless `confirmed` is set, which moves the limit on. */
  requireAnswered(confirmed: boolean = false): void {
    if (this.askedPercent === undefined) return;
    if (!confirmed) throw this.question();
    this.limitPercent = nextLimitPercent(this.askedPercent);
    this.askedPercent = undefined;
  }

  private question(): Refusal {
    const reason = `With the next sound, the participant’s noise dose of today is past ${this.limitPercent} %.`;
    return needsConfirmation('Pass the daily noise dose?', [`${reason} ${DOSE_DEFINITION}`], 'Go on anyway');
  }
}
