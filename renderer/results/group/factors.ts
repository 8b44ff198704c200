// The things that differ between conditions, and which of them the group's plot shows.
import { greatest } from 'd3-array';
import type { Factor } from '../../../shared/api/results';
import { factorTitle } from '../axes';
import { VISIT_FACTOR, type Attempt, type Observation } from './observations';

/** Factors are known by their titles. These include the unit, so that values in different units stay apart. */
export interface Arrangement {
  /** The factor on the horizontal axis. Null puts the conditions' names there. */
  x: string | null;
  /** There is one line for each combination of these factors' values. */
  lines: string[];
}

export function factorOf({ factors, answers }: Attempt, title: string): Factor | undefined {
  return [...factors, ...answers].find((factor) => factorTitle(factor) === title);
}

/** Returns the number of different combinations that these factors' values make. */
function combinationCount(observations: Observation[], titles: string[]): number {
  const combinations = observations.map((each) => titles.map((title) => factorOf(each, title)?.value));
  return new Set(combinations.map((values) => JSON.stringify(values))).size;
}

export function factorTitles(observations: Observation[]): string[] {
  return [...new Set(observations.flatMap(({ factors }) => factors.map(factorTitle)))];
}

export function answerTitles(observations: Observation[]): string[] {
  return [...new Set(observations.flatMap(({ answers }) => answers.map(factorTitle)))];
}

/** Returns the factors that tell apart the conditions with the same `x`. One that only follows another is not needed. */
export function linesFor(all: Observation[], x: string | null): string[] {
  if (x === null) return factorTitles(all).filter((title) => title === VISIT_FACTOR);
  const observations = all.filter((observation) => factorOf(observation, x));
  const titles = factorTitles(observations);
  const chosen = [x];
  const fullCount = combinationCount(observations, [x, ...titles]);
  while (combinationCount(observations, chosen) < fullCount) {
    const best = greatest(titles, (title) => combinationCount(observations, [...chosen, title]));
    chosen.push(best as string);
  }
  return chosen.slice(1);
}

function suitsAxis(observations: Observation[], title: string): boolean {
  const factors = observations.flatMap((observation) => factorOf(observation, title) ?? []);
  // A rule, such as where a track starts, is not what an experiment studies.
  const isStudiedNumber = factors.every(
    ({ name, value }) => typeof value === 'number' && !name.startsWith('rules '),
  );
  // Pilot runs may be from before the factor was added.
  return isStudiedNumber && factors.length > observations.length / 2;
}

/** Puts the numeric factor with the most values on the axis, and gives the other conditions lines of their own. */
export function defaultArrangement(observations: Observation[]): Arrangement {
  const numeric = factorTitles(observations).filter((title) => suitsAxis(observations, title));
  const [onlyTitle, ...otherTitles] = factorTitles(observations);
  const fallback = onlyTitle === VISIT_FACTOR && otherTitles.length === 0 ? VISIT_FACTOR : null;
  const x = greatest(numeric, (title) => combinationCount(observations, [title])) ?? fallback;
  return { x, lines: linesFor(observations, x) };
}
