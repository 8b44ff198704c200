// Averages the observations: first within each participant, and then across the group.
import { group, groups } from 'd3-array';
import type { Factor } from '../../../shared/api/results';
import { groupMean, type GroupMean } from '../../../shared/util/group-statistics';
import { factorOf, type Arrangement } from './factors';
import type { Observation } from './observations';

export type Level = Factor['value'];

export interface GroupPoint extends GroupMean {
  x: Level;
  /** `count` is the number of results that were averaged. */
  participants: { participant: string; value: number; count: number }[];
  /** Whether it averages results whose conditions have different names or values. */
  mixesConditions: boolean;
}

export interface GroupSeries {
  /** The value of each of the arrangement's `lines`. Null if these conditions do not have that factor. */
  levels: (Level | null)[];
  points: GroupPoint[];
}

/** Orders numbers by size, and leaves names in the experiment's order. */
function compareLevels(a: Level | null, b: Level | null): number {
  return typeof a === 'number' && typeof b === 'number' ? a - b : 0;
}

function compareSeries(a: GroupSeries, b: GroupSeries): number {
  const orders = a.levels.map((level, i) => compareLevels(level, b.levels[i]));
  return orders.find((order) => order !== 0) ?? 0;
}

function mixesConditions(observations: Observation[]): boolean {
  if (group(observations, ({ condition }) => condition).size > 1) return true;
  const factors = observations.flatMap((observation) => observation.factors);
  const byName = groups(
    factors,
    ({ name }) => name,
    ({ value, unit }) => `${value} ${unit}`,
  );
  return byName.some(([, values]) => values.length > 1);
}

function pointOf(x: Level, observations: Observation[], isGeometric: boolean): GroupPoint {
  const meanOf = (values: number[]): number => groupMean(values, isGeometric).mean;
  const participants = groups(observations, (each) => each.participant).map(([participant, own]) => {
    // Each condition counts once, however many runs it has.
    const byCondition = groups(own, ({ condition }) => condition);
    const conditionMeans = byCondition.map(([, runs]) => meanOf(runs.map(({ value }) => value)));
    return { participant, value: meanOf(conditionMeans), count: own.length };
  });
  const values = participants.map(({ value }) => value);
  return {
    x,
    participants,
    ...groupMean(values, isGeometric),
    mixesConditions: mixesConditions(observations),
  };
}

/** Returns where an observation lies on the horizontal axis, or undefined if it does not have that factor. */
export function xOf(observation: Observation, { x }: Arrangement): Level | undefined {
  return x === null ? observation.condition : factorOf(observation, x)?.value;
}

/** Returns the plot's lines. Observations that have no place on the horizontal axis are left out. */
export function groupSeries(
  observations: Observation[],
  arrangement: Arrangement,
  isGeometric: boolean,
): GroupSeries[] {
  const levelsOf = (each: Observation): (Level | null)[] =>
    arrangement.lines.map((title) => factorOf(each, title)?.value ?? null);
  const placed = observations.filter((each) => xOf(each, arrangement) !== undefined);
  const series = groups(placed, (each) => JSON.stringify(levelsOf(each))).map(([, ofLine]) => {
    const byX = groups(ofLine, (each) => xOf(each, arrangement) as Level);
    const points = byX.map(([x, atX]) => pointOf(x, atX, isGeometric));
    points.sort((a, b) => compareLevels(a.x, b.x));
    return { levels: levelsOf(ofLine[0]), points };
  });
  return series.sort(compareSeries);
}
