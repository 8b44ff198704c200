import { Option, type Command } from 'commander';
import type { RunSummary } from '../../../shared/api/results';
import { participantSchema } from '../../../shared/model/participant';
import { calibrationRemedy, isCalibrated } from '../../../shared/model/rigs/rig';
import { runIdSchema } from '../../../shared/model/run';
import { Refusal } from '../../../shared/util/refusal';
import { plural } from '../../../shared/util/units';
import { withPlayer } from '../../services/playback/with-player';
import { jsonOf } from '../../services/results/export-results';
import { beginRehearsal, resumeRehearsal, type RehearsalOutput } from '../../services/run/rehearsal';
import type { Runner } from '../../services/run/runner';
import { loadRig, loadSession, type LoadedSession } from '../../services/session/session-files';
import { installPaths } from '../install-paths';
import { cardOption, findByName, numberIn } from './inputs';
import { printJson, printNote, warn } from './output';
import { printSummaries, withDoseAdvice } from './run-output';
import { onInterrupt } from './signals';

interface RunOptions {
  experiment?: string;
  participant?: string;
  rig?: string;
  card?: number;
  answers?: string;
  responses?: string;
  silent?: boolean;
  seed?: number;
  midpoint?: number;
  spread?: number;
  resume?: string;
  allowDose?: boolean;
  json?: boolean;
}

function parseAnswers(text: string | undefined): boolean[] | undefined {
  if (text === undefined) return undefined;
  const digits = text.replace(/[\s,]/g, '');
  if (/[^01]/.test(digits)) {
    throw new Refusal('--answers takes 1 for a right answer and 0 for a wrong one, and nothing else.');
  }
  return [...digits].map((digit) => digit === '1');
}

function parseResponses(text: string | undefined): number[] | undefined {
  if (text === undefined) return undefined;
  const parts = text.trim().split(/\s*,\s*|\s+/);
  if (parts.some((part) => !/^[-+]?(\d+\.?\d*|\.\d+)$/.test(part))) {
    throw new Refusal('--responses takes numbers with commas between them, such as 3,5,7.');
  }
  return parts.map(Number);
}

function openRun(loaded: LoadedSession, options: RunOptions, output: RehearsalOutput): Promise<Runner> {
  const { resume, seed, silent = false } = options;
  const script = { answers: parseAnswers(options.answers), responses: parseResponses(options.responses) };
  if (resume !== undefined) {
    if (!runIdSchema.safeParse(resume).success) {
      throw new Refusal(`"${resume}" is not a run id. "sweepbench results" lists them.`);
    }
    return resumeRehearsal(loaded, { id: resume, participant: options.participant, ...script }, output);
  }
  const participant = participantSchema.safeParse(options.participant).data;
  if (options.experiment === undefined || !participant) {
    throw new Refusal('Give --experiment NAME and --participant ID, or --resume RUN.');
  }
  const experiment = findByName(loaded.session.experiments, options.experiment, 'experiment');
  if (!silent && !isCalibrated(output.rig)) {
    const remedy = calibrationRemedy(output.rig, 'Give one with --rig, or add --silent.');
    throw new Refusal(`Playing a run needs a calibrated rig. ${remedy}`);
  }
  const listener = { midpoint: options.midpoint ?? null, spread: options.spread ?? null };
  return beginRehearsal(loaded, { experiment, participant, silent, seed, listener, ...script }, output);
}

function warnOfLeftOver(options: RunOptions, { status, trialCount }: RunSummary, countBefore: number): void {
  const script = parseAnswers(options.answers) ?? parseResponses(options.responses) ?? [];
  const leftCount = script.length - (trialCount - countBefore);
  if (status === 'finished' && leftCount > 0) {
    warn([`The run finished with ${plural(leftCount, 'answer')} left over.`]);
  }
}

function printResult(runner: Runner, asJson: boolean): void {
  const { run, summary } = runner;
  if (asJson) printJson(jsonOf({ run, summary }));
  else printSummaries([{ run, summary }]);
  if (runner.control.message) printNote(runner.control.message);
  if (runner.dose.reachedWarning) warn([runner.dose.reachedWarning]);
  if (summary.reason) printNote(summary.reason);
  if (summary.underflows) printNote(`Underflows: ${summary.underflows}. Those trials were repeated.`);
}

async function run(path: string, options: RunOptions): Promise<void> {
  const loaded = await loadSession(path);
  const rig = await loadRig(options.rig);
  await withPlayer({ paths: installPaths(), rig, cardNumber: options.card }, async (player) => {
    const runner = await openRun(loaded, options, { rig, player, isDoseConfirmed: options.allowDose });
    warn([...loaded.warnings, ...runner.warnings]);
    onInterrupt(() => runner.control.command('leave'));
    const countBefore = runner.summary.trialCount;
    await runner.perform();
    warnOfLeftOver(options, runner.summary, countBefore);
    printResult(runner, options.json ?? false);
  }).catch(withDoseAdvice);
}

export function addRunCommand(program: Command): void {
  program
    .command('run')
    .description('rehearse an experiment; the run is marked simulated')
    .argument('<session>')
    .option('--experiment <name>')
    .option('--participant <id>')
    .option('--rig <rig>', 'the rig to play on and to check against')
    .addOption(cardOption())
    .option('--answers <1101…>', 'right (1) or wrong (0), trial by trial (default: a simulated listener)')
    .addOption(
      new Option(
        '--responses <3,5,7…>',
        'the rating, the number of the button, or how many items are right, trial by trial',
      ).conflicts(['answers', 'midpoint', 'spread']),
    )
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
    .option('--allow-dose', 'play a run that takes the participant past the daily noise dose')
    .option('--json', 'print JSON')
    .action(run);
}
