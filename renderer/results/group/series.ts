// Averages the observations: first within each participant, and then across the group.
import { group, groups } from 'd3-array';
import type { Factor } from '../../../shared/api/results';
import { groupMean, type GroupMean } from '../../../shared/util/group-statistics';
import { factorOf, type Arrangement } from './factors';
import type { Attempt, GroupData, Observation } from './observations';

export type Level = Factor['value'];

export interface GroupPoint extends GroupMean {
  x: Level;
  /** `count` is the number of results that were averaged. */
  participants: { participant: string; value: number; count: number; doubt: string | null }[];
  /** Whether it holds a result that is in doubt, or lacks one that failed. */
  isInDoubt: boolean;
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

function pointOf(
  x: Level,
  observations: Observation[],
  lacksResult: boolean,
  isGeometric: boolean,
): GroupPoint {
  const meanOf = (values: number[]): number => groupMean(values, isGeometric).mean;
  const participants = groups(observations, (each) => each.participant).map(([participant, own]) => {
    // Each condition counts once, however many runs it has.
    const byCondition = groups(own, ({ condition }) => condition);
    const conditionMeans = byCondition.map(([, runs]) => meanOf(runs.map(({ value }) => value)));
    const doubts = new Set(own.flatMap(({ doubt }) => doubt ?? []));
    return {
      participant,
      value: meanOf(conditionMeans),
      count: own.length,
      doubt: [...doubts].join(' ') || null,
    };
  });
  const values = participants.map(({ value }) => value);
  return {
    x,
    participants,
    ...groupMean(values, isGeometric),
    isInDoubt: lacksResult || participants.some(({ doubt }) => doubt !== null),
    mixesConditions: mixesConditions(observations),
  };
}

/** Returns where an observation lies on the horizontal axis, or undefined if it does not have that factor. */
export function xOf(observation: Attempt, { x }: Arrangement): Level | undefined {
  return x === null ? observation.condition : factorOf(observation, x)?.value;
}

/** Returns the value that an attempt has of each factor that makes a line. */
export function levelsOf(attempt: Attempt, { lines }: Arrangement): (Level | null)[] {
  return lines.map((title) => factorOf(attempt, title)?.value ?? null);
}

/** Returns the plot's lines. Observations that have no place on the horizontal axis are left out. */
export function groupSeries(
  { observations, failures, measure }: GroupData,
  arrangement: Arrangement,
): GroupSeries[] {
  const lineOf = (each: Attempt): string => JSON.stringify(levelsOf(each, arrangement));
  const placed = observations.filter((each) => xOf(each, arrangement) !== undefined);
  const series = groups(placed, lineOf).map(([line, ofLine]) => {
    const failedAt = failures.filter((each) => lineOf(each) === line).map((each) => xOf(each, arrangement));
    const byX = groups(ofLine, (each) => xOf(each, arrangement) as Level);
    const points = byX.map(([x, atX]) => pointOf(x, atX, failedAt.includes(x), measure.isLogarithmic));
    points.sort((a, b) => compareLevels(a.x, b.x));
    return { levels: levelsOf(ofLine[0], arrangement), points };
  });
  return series.sort(compareSeries);
}
