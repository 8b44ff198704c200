import { basename } from 'node:path';
import { Option, type Command } from 'commander';
import { isCalibrated } from '../../../shared/model/rig';
import { isPractice, isScored, runIdSchema, trialsOf, type Trial } from '../../../shared/model/run';
import { SESSION_EXTENSION } from '../../../shared/model/session';
import { nameSchema } from '../../../shared/model/stimulus';
import { describeProblem, Refusal } from '../../../shared/util/refusal';
import { Player } from '../../audio/player';
import { summarise } from '../../experiment/results';
import { scriptedListener, type Answerer } from '../../experiment/simulated-listener';
import { csvOf, exportRuns } from '../../services/results/export-results';
import { verifyRun } from '../../services/results/rebuild-trials';
import { readRun, readRuns, type StoredRun } from '../../services/results/stored-runs';
import { Runner, type RunEnvironment } from '../../services/run/runner';
import { installPaths } from '../install-paths';
import { cardOption, loadRig, loadSession, numberIn, findByName } from './inputs';
import { printNote, printJson, printTable, warn } from './output';
import { onInterrupt } from './signals';

interface RunOptions {
  experiment?: string;
  participant?: string;
  rig?: string;
  card?: number;
  answers?: string;
  silent?: boolean;
  seed?: number;
  midpoint?: number;
  spread?: number;
  resume?: string;
  json?: boolean;
}

interface ResultsOptions {
  json?: boolean;
  csv?: boolean;
  bids?: string;
  perRun?: boolean;
  includeSimulated?: boolean;
  verify?: boolean;
}

function scripted(text: string, firstIndex: number): Answerer {
  const digits = text.replace(/[\s,]/g, '');
  if (/[^01]/.test(digits)) {
    throw new Refusal('--answers takes 1 for a right answer and 0 for a wrong one, and nothing else.');
  }
  return scriptedListener(
    [...digits].map((digit) => digit === '1'),
    firstIndex,
  );
}

function asJson({ run, summary }: StoredRun): object {
  const shown = (trial: Trial): object =>
    trial.type === 'trial' ? trial : { value: null, correct: null, ...trial };
  const trials = trialsOf(run);
  return {
    ...summary,
    seed: run.header.seed,
    trials: trials.filter((trial) => isScored(trial) && !isPractice(trial)).map(shown),
    unscoredTrials: trials.filter((trial) => !isScored(trial) || isPractice(trial)).map(shown),
  };
}

function printSummaries(runs: StoredRun[]): void {
  const rows = runs.flatMap(({ summary: run }) => {
    const lead = [
      run.id,
      run.experiment,
      run.participant,
      run.simulated ? `${run.status} (simulated)` : run.status,
    ];
    if (run.conditions.length === 0) return [[...lead, null, run.trialCount, null, null]];
    return run.conditions.map((each) => [...lead, each.condition, each.trials, each.threshold, run.unit]);
  });
  printTable(
    ['run', 'experiment', 'participant', 'status', 'condition', 'trials', 'threshold', 'unit'],
    rows,
  );
}

async function openRun(path: string, options: RunOptions, player: Player): Promise<Runner> {
  const { session, design, folder } = await loadSession(path);
  const { answers, resume, silent = false } = options;
  const environment: RunEnvironment = {
    folder,
    rig: await loadRig(options.rig),
    player,
    attended: false,
  };
  if (environment.rig) await player.pickCard(environment.rig.device, options.card);
  if (resume !== undefined) {
    if (!runIdSchema.safeParse(resume).success) {
      throw new Refusal(`"${resume}" is no run id. "sweepbench results" lists them.`);
    }
    const { run, summary } = await readRun(folder, resume);
    if (!run.header.simulated) {
      throw new Refusal('That is a real run, and takes no made-up answers. Resume it in the window.');
    }
    if (answers === undefined && !run.header.listener) {
      throw new Refusal('That run has no simulated listener. Give --answers.');
    }
    const answerer = answers === undefined ? undefined : scripted(answers, summary.trialCount);
    return Runner.resume(resume, { ...environment, answerer });
  }
  const participant = nameSchema.safeParse(options.participant).data;
  if (options.experiment === undefined || !participant) {
    throw new Refusal('Give --experiment NAME and --participant ID, or --resume RUN.');
  }
  const experiment = findByName(session.experiments, options.experiment, 'experiment');
  if (!silent && !isCalibrated(environment.rig)) {
    throw new Refusal('Playing a run needs a calibrated rig. Give one with --rig, or add --silent.');
  }
  const listener =
    answers === undefined ? { midpoint: options.midpoint ?? null, spread: options.spread ?? null } : null;
  const answerer = answers === undefined ? undefined : scripted(answers, 0);
  return Runner.begin(
    { design, experiment, participant, simulated: true, silent, listener, seed: options.seed },
    { ...environment, answerer },
  );
}

async function run(path: string, options: RunOptions): Promise<void> {
  const player = new Player(installPaths());
  try {
    const runner = await openRun(path, options, player);
    warn(runner.warnings);
    onInterrupt(() => runner.control.command('leave'));
    await runner.perform();
    const stored = { run: runner.run, summary: summarise(runner.run) };
    if (options.json) printJson(asJson(stored));
    else printSummaries([stored]);
    if (runner.control.message) printNote(runner.control.message);
    if (stored.summary.reason) printNote(stored.summary.reason);
    if (stored.summary.underflows) {
      printNote(`Underflows: ${stored.summary.underflows}. Those trials were repeated.`);
    }
  } finally {
    await player.close();
  }
}

async function results(path: string, options: ResultsOptions): Promise<void> {
  const { session, folder } = await loadSession(path);
  const { runs, problems } = await readRuns(folder);
  for (const problem of problems) printNote(describeProblem(problem));
  if (problems.length > 0) process.exitCode = 1;
  if (options.json) return printJson({ runs: runs.map(asJson) });
  if (options.verify) {
    for (const { run: each, summary } of runs) {
      const { checked, differing } = await verifyRun(folder, each);
      console.log(
        `${summary.id}: ${checked} rebuilt, ${differing.length ? `and these differ: ${differing.join(', ')}` : 'all match'}`,
      );
      if (differing.length > 0) process.exitCode = 1;
    }
    return;
  }
  const chosen = runs.filter(({ summary }) => options.includeSimulated || !summary.simulated);
  if (chosen.length < runs.length) {
    printNote(`Simulated runs left out: ${runs.length - chosen.length}. --include-simulated adds them.`);
  }
  const study = {
    title: basename(path, `.${SESSION_EXTENSION}`),
    experimentNames: session.experiments.map(({ name }) => name),
  };
  if (options.bids !== undefined) await exportRuns(chosen, 'bids', options.bids, study);
  else if (options.csv) process.stdout.write(csvOf(chosen, options.perRun ? 'runs' : 'trials'));
  else {
    printSummaries(chosen);
    for (const { summary } of chosen) {
      const hasThreshold = summary.conditions.some(({ threshold }) => threshold !== null);
      if (hasThreshold && summary.reason) printNote(`${summary.id}: ${summary.reason}`);
    }
  }
}

export function addRunCommands(program: Command): void {
  program
    .command('run')
    .description('rehearse an experiment; the run is marked simulated')
    .argument('<session>')
    .option('--experiment <name>')
    .option('--participant <id>')
    .option('--rig <rig>', 'the rig to play on and to check against')
    .addOption(cardOption())
    .option('--answers <1101…>', 'right (1) or wrong (0), trial by trial (default: a simulated listener)')
    .option('--silent', 'neither play nor wait')
    .option('--seed <n>', 'the seed of every random choice', numberIn(0, 2 ** 32 - 1, true))
    .option(
      '--midpoint <value>',
      'the midpoint of the simulated listener’s psychometric function',
      numberIn(-1e6, 1e6, false),
    )
    .option('--spread <value>', 'its spread', numberIn(1e-6, 1e6, false))
    .addOption(
      new Option('--resume <run>', 'go on with an interrupted simulated run').conflicts([
        'seed',
        'midpoint',
        'spread',
      ]),
    )
    .option('--json', 'print JSON')
    .action(run);
  program
    .command('results')
    .description('list or export a session’s runs')
    .argument('<session>')
    .addOption(new Option('--json', 'every run, with its trials').conflicts(['csv', 'bids', 'verify']))
    .addOption(new Option('--csv', 'a row per trial').conflicts(['bids', 'verify']))
    .addOption(new Option('--per-run', 'CSV with a row per run and condition').implies({ csv: true }))
    .addOption(new Option('--bids <dir>', 'write a BIDS data set, or add to one').conflicts('verify'))
    .option('--include-simulated', 'also list or export simulated runs')
    .option('--verify', 'rebuild every trial, and check its hash')
    .action(results);
}
