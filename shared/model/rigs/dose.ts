// The noise dose of NIOSH (1998): 85 dBA for 8 hours is 100 %, and each 3 dB more halves that time.
import { z } from 'zod';
import { byEar, type ByEar } from '../stimuli/stimulus';

export const CRITERION_DBA = 85;
export const CRITERION_S = 8 * 3600;
export const WARNING_DOSE_PERCENT = 50;
export const FULL_DOSE_PERCENT = 100;

/** Each ear's dose, in percent of what is allowed in a day. */
export const doseSchema = z.strictObject({ left: z.number().min(0), right: z.number().min(0) });
export type Dose = ByEar<number>;

export const NO_DOSE: Dose = { left: 0, right: 0 };

export function addDoses(a: Dose, b: Dose): Dose {
  return byEar((ear) => a[ear] + b[ear]);
}

export function scaleDose(dose: Dose, factor: number): Dose {
  return byEar((ear) => factor * dose[ear]);
}

/** Returns the dose of the ear that got more, which is the one that counts. */
export function louderEarPercent({ left, right }: Dose): number {
  return Math.max(left, right);
}

/** Returns a dose with five significant digits, which is plenty for a file. */
export function roundDose(dose: Dose): Dose {
  return byEar((ear) => Number(dose[ear].toPrecision(5)));
}

/** Returns a dose as it is shown, such as "63 %" or "under 1 %". */
export function formatDose(percent: number): string {
  return percent < 1 ? 'under 1 %' : `${Math.round(percent)} %`;
}
