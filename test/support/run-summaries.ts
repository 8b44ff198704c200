import type { ConditionResult, Factor, RunSummary } from '../../shared/api/results';

/** A condition's result with these factors, and with nothing else set. */
export function resultOf(
  threshold: number | null,
  factorValues: Record<string, Factor['value']> = {},
  rest: Partial<ConditionResult> = {},
): ConditionResult {
  return {
    condition: Object.values(factorValues).join(', '),
    conditionId: Object.values(factorValues).join(', '),
    measures: [{ id: 'threshold', label: 'Threshold', unit: 'dB SPL', value: threshold }],
    threshold,
    sd: null,
    reversalSd: null,
    thresholdSd: null,
    trials: 40,
    percentCorrect: null,
    dPrime: null,
    hitRate: null,
    falseAlarmRate: null,
    criterion: null,
    confusion: null,
    factors: Object.entries(factorValues).map(([name, value]) => ({ name, unit: '', value })),
    fromThresholds: [],
    audiogram: null,
    reason: null,
    ...rest,
  };
}

/** A finished, real run of a staircase. */
export function summaryOf(
  participant: string,
  conditions: ConditionResult[],
  rest: Partial<RunSummary> = {},
): RunSummary {
  return {
    id: 'run',
    experiment: 'masking',
    experimentId: 'masking',
    designHash: 'first',
    procedure: 'staircase',
    task: 'forced-choice',
    participant,
    simulated: false,
    silent: false,
    startedAt: '2026-01-01T00:00:00Z',
    order: 0,
    status: 'finished',
    excluded: false,
    exclusionReason: null,
    reason: null,
    threshold: null,
    variable: 'probe levelDb',
    unit: 'dB SPL',
    isLogarithmic: false,
    trialCount: 40,
    underflows: 0,
    dosePercent: null,
    lastDay: null,
    conditions,
    doubts: [],
    copies: [],
    otherVersions: [],
    ...rest,
  };
}
