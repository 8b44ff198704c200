/** Keys that keep each use of a run's seed apart. Stored runs resume by them, so they never change. */
export const DRAW = { order: 1, values: 2, trial: 3, interval: 4, gap: 5, listener: 6, practice: 7 } as const;
