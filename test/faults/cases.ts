import { seededRandom, type Random } from '../../shared/util/random';
import { DISK_FAULT_KINDS, type Fault, type FaultKind } from './fault';
import type { Draw, Scenario } from './scenario';
import { commandLineRun } from './scenarios/command-line-run';
import { draft } from './scenarios/draft';
import { rigSave } from './scenarios/rig-save';
import { firstSave, save, saveAs } from './scenarios/session-save';
import { studyVisit } from './scenarios/study-visit';
import { windowRun } from './scenarios/window-run';
import { CARD_EXPERIMENT_NAMES, EXPERIMENT_NAMES } from './study';

export const SCENARIOS = {
  'run in the window': windowRun,
  'run on the command line': commandLineRun,
  Save: save,
  'Save As': saveAs,
  'first Save': firstSave,
  'recovery copy': draft,
  rig: rigSave,
  'visit of a study': studyVisit,
} satisfies Record<string, Scenario>;
export type ScenarioName = keyof typeof SCENARIOS;

export interface Case extends Draw {
  scenarioName: ScenarioName;
}

/** Runs in the window come three times and visits twice, since they are where a listener's answers are at stake. */
const SCENARIO_TURNS = [
  ...Object.keys(SCENARIOS),
  'run in the window',
  'run in the window',
  'visit of a study',
] as ScenarioName[];
/**
 * Cases go round this list, so that a short campaign has everything too. Eleven turns and four kinds have
 * no common factor, so every pair comes once. A hung card comes only once, since it takes seconds to detect.
 */
const ROUND: { scenarioName: ScenarioName; kind: FaultKind }[] = [
  { scenarioName: 'run in the window', kind: 'hung card' },
  ...Array.from({ length: SCENARIO_TURNS.length * DISK_FAULT_KINDS.length }, (_, i) => ({
    scenarioName: SCENARIO_TURNS[i % SCENARIO_TURNS.length],
    kind: DISK_FAULT_KINDS[i % DISK_FAULT_KINDS.length],
  })),
];

/** About one trial, so that the fault can come at any point of it. */
const LONGEST_TRIAL_DELAY_MS = 40;
/** A save, or a run with no sound, is over in a few milliseconds. */
const LONGEST_DISK_DELAY_MS = 3;

function pick<T>(items: readonly T[], random: Random): T {
  return items[Math.floor(random() * items.length)];
}

/** Returns a campaign's case, counting from 1. It follows from the two numbers alone. */
export function drawCase(seed: number, caseNumber: number): Case {
  const { scenarioName, kind } = ROUND[(caseNumber - 1) % ROUND.length];
  const random = seededRandom(seed, caseNumber);
  const longestDelayMs = ['run in the window', 'visit of a study'].includes(scenarioName)
    ? LONGEST_TRIAL_DELAY_MS
    : LONGEST_DISK_DELAY_MS;
  const fault: Fault = {
    kind,
    position: random(),
    writtenShare: random(),
    code: pick(['ENOSPC', 'EIO'], random),
    isLasting: random() < 0.5,
    delayMs: Math.round(random() * longestDelayMs),
  };
  const experimentName = pick(kind === 'hung card' ? CARD_EXPERIMENT_NAMES : EXPERIMENT_NAMES, random);
  return { scenarioName, fault, experimentName, runSeed: Math.floor(random() * 2 ** 32) };
}
