import { seededRandom, type Random } from '../../shared/util/random';
import { DISK_FAULT_KINDS, type Fault, type FaultKind } from './fault';
import type { Draw, Scenario } from './scenario';
import { commandLineRun } from './scenarios/command-line-run';
import { draft } from './scenarios/draft';
import { rigSave } from './scenarios/rig-save';
import { scriptRun } from './scenarios/script-run';
import { firstSave, save, saveAs } from './scenarios/session-save';
import { studyVisit } from './scenarios/study-visit';
import { windowRun } from './scenarios/window-run';
import { CARD_EXPERIMENT_NAMES, EXPERIMENT_NAMES, SPEECH_TEST } from './study';

/** By their names in the table of docs/reliability.md. */
export const SCENARIOS = {
  'A run in the window': windowRun,
  'A run on the command line': commandLineRun,
  'A visit of a study': studyVisit,
  'A run of a script': scriptRun,
  Save: save,
  'Save As': saveAs,
  'The first save of a new session': firstSave,
  'The recovery copy': draft,
  'Importing and changing a rig': rigSave,
} satisfies Record<string, Scenario>;
export type ScenarioName = keyof typeof SCENARIOS;

export interface Case extends Draw {
  scenarioName: ScenarioName;
}

/** Runs in the window come three times, and visits and scripts twice, since a listener's answers are at stake. */
const SCENARIO_TURNS = [
  ...Object.keys(SCENARIOS),
  'A run in the window',
  'A run in the window',
  'A visit of a study',
  'A run of a script',
] as ScenarioName[];
/**
 * Cases go round this list, so that a short campaign has everything too. Thirteen turns and four kinds have
 * no common factor, so every pair comes once. A hung card comes only once, since it takes seconds to detect.
 */
const ROUND: { scenarioName: ScenarioName; kind: FaultKind }[] = [
  { scenarioName: 'A run in the window', kind: 'hung card' },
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
  const longestDelayMs = ['A run in the window', 'A visit of a study', 'A run of a script'].includes(
    scenarioName,
  )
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
  const runSeed = Math.floor(random() * 2 ** 32);
  return { scenarioName, fault, experimentName, runSeed, leavesAtPause: random() < 0.5 };
}

/** Every case draws an experiment, but only two scenarios run it. */
export function runsSpeechTest({ scenarioName, experimentName }: Case) {
  const runsExperiment = ['A run in the window', 'A run on the command line'].includes(scenarioName);
  return runsExperiment && experimentName === SPEECH_TEST.name;
}
