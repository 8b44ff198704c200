/**
 * Keys that give each use of a run’s seed its own random numbers. Stored runs depend on them, so they must
 * never change.
 */
export const SEED_KEYS = {
  order: 1,
  values: 2,
  trial: 3,
  interval: 4,
  gap: 5,
  listener: 6,
  practice: 7,
  variables: 8,
  settings: 9,
  balance: 10,
  catchTrials: 11,
  background: 12,
  conditions: 13,
  items: 14,
  absentItems: 15,
} as const;
