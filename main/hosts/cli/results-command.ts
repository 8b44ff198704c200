import { basename, join } from 'node:path';
import { Option, type Command } from 'commander';
import { warningsOf } from '../../../shared/api/study';
import { participantSchema } from '../../../shared/model/participant';
import { exclusionReasonSchema } from '../../../shared/model/run';
import { SESSION_EXTENSION } from '../../../shared/model/session';
import { describeProblem, Refusal, type Problem } from '../../../shared/util/refusal';
import { plural } from '../../../shared/util/units';
import { correctParticipant, setExclusion } from '../../services/results/annotate-run';
import {
  csvOf,
  exportRuns,
  jsonOf,
  otherFilesInPlaceOfTables,
  studyForExport,
  undecidedVersions,
} from '../../services/results/export-results';
import { verifyRun, writeRunWavs } from '../../services/results/rebuild-trials';
import { readRuns, type StoredRun } from '../../services/results/stored-runs';
import { findLeftFolder } from '../../services/session/left-folder';
import { loadSession, type LoadedSession } from '../../services/session/session-files';
import { printJsonList, printNote, warn } from './output';
import { withProgress } from './progress';
import { printSummaries } from './run-output';

interface ResultsOptions {
  json?: boolean;
  csv?: boolean;
  tables?: string;
  bids?: string;
  perRun?: boolean;
  includeSimulated?: boolean;
  verify?: boolean;
  wav?: string;
  force?: boolean;
  exclude?: string;
  include?: string;
  reason?: string;
  correct?: string;
  participant?: string;
}

async function verifyAll({ folder }: LoadedSession, runs: StoredRun[]): Promise<void> {
  for (const { summary } of runs) {
    const { checked, differing, byFingerprint, note } = await withProgress(
      `Verifying ${summary.id}`,
      (work) => verifyRun(folder, summary.id, work),
    );
    const verdict = differing.length > 0 ? `and these differ: ${differing.join(', ')}` : 'all match';
    const inexact = byFingerprint.length > 0 ? ` (${byFingerprint.length} by fingerprint, not by hash)` : '';
    console.log(`${summary.id}: ${checked} rebuilt, ${verdict}${inexact}`);
    if (note) printNote(`${summary.id}: ${note}`);
    if (differing.length > 0) process.exitCode = 1;
  }
}

async function writeAllWavs(
  { folder }: LoadedSession,
  runs: StoredRun[],
  target: string,
  force: boolean,
): Promise<void> {
  for (const { summary } of runs) {
    const runFolder = join(target, summary.id);
    const { count, warning } = await writeRunWavs(folder, summary.id, runFolder, force);
    if (warning) warn([`${summary.id}: ${warning}`]);
    console.log(`${runFolder}: ${count} written${summary.excluded ? ' (excluded)' : ''}`);
  }
}

async function requireRun({ folder }: LoadedSession, id: string): Promise<void> {
  const ids = await folder.runIds();
  if (!ids.includes(id)) throw new Refusal(`There is no run "${id}". "sweepbench results" lists them.`);
}

async function changeParticipant(
  loaded: LoadedSession,
  { correct, participant }: ResultsOptions,
): Promise<void> {
  if (correct === undefined && participant === undefined) return;
  const id = participantSchema.safeParse(participant).data;
  if (correct === undefined || id === undefined) {
    throw new Refusal('--correct RUN and --participant ID go together.');
  }
  await requireRun(loaded, correct);
  await correctParticipant(loaded.folder, correct, id);
}

async function changeExclusion(
  loaded: LoadedSession,
  { exclude, include, reason }: ResultsOptions,
): Promise<void> {
  const id = exclude ?? include;
  const givenReason = exclusionReasonSchema.safeParse(reason).data ?? null;
  if ((exclude === undefined) !== (givenReason === null)) {
    throw new Refusal('--exclude RUN and --reason TEXT go together.');
  }
  if (id === undefined) return;
  await requireRun(loaded, id);
  await setExclusion(loaded.folder, id, givenReason);
}

function printList(runs: StoredRun[]): void {
  printSummaries(runs);
  for (const { summary } of runs) {
    const hasThreshold = summary.conditions.some(({ threshold }) => threshold !== null);
    if ((hasThreshold || summary.doubts.length > 0) && summary.reason) {
      printNote(`${summary.id}: ${summary.reason}`);
    }
  }
}

/** Says what makes the output incomplete or count a run twice, and then ends with exit code 1. */
function reportFaults(runs: StoredRun[], problems: Problem[]): void {
  const faults = [
    ...problems.map(describeProblem),
    ...undecidedVersions(runs).map(
      (sentence) => `${sentence} Keep one, with --exclude RUN --reason TEXT for the other.`,
    ),
  ];
  for (const fault of faults) printNote(fault);
  if (faults.length > 0) process.exitCode = 1;
}

async function results(path: string, options: ResultsOptions): Promise<void> {
  const loaded = await loadSession(path);
  if (options.force && (options.wav ?? options.tables) === undefined) {
    throw new Refusal('--force has an effect only with --wav or --tables.');
  }
  if (options.tables !== undefined && !options.force) {
    const [other] = await otherFilesInPlaceOfTables(options.tables);
    if (other) throw new Refusal(`${other} exists, and is no table of Sweepbench. --force replaces it.`);
  }
  await changeExclusion(loaded, options);
  await changeParticipant(loaded, options);
  const { runs, problems } = await withProgress('Reading results', (work) =>
    readRuns(loaded.folder, work, loaded.session),
  );
  reportFaults(runs, problems);
  const left = await findLeftFolder(loaded.folder, loaded.session);
  if (left?.hasSession) {
    printNote(
      `This session has no runs, and seems to be a copy. Those of the original are in ${left.folder.path}.`,
    );
  } else if (left) {
    printNote(
      `${left.folder.path} has no session file, and holds ${plural(left.runCount, 'run')} that may belong here. ` +
        `If you have renamed the session, move what is in that folder to ${loaded.folder.path}.`,
    );
  }
  if (options.json) return printJsonList('runs', runs, jsonOf);
  if (options.verify) return verifyAll(loaded, runs);

  const isWanted = ({ simulated }: { simulated: boolean }): boolean => options.includeSimulated || !simulated;
  const chosen = runs.filter(({ summary }) => isWanted(summary));
  if (chosen.length < runs.length) {
    printNote(`Simulated runs left out: ${runs.length - chosen.length}. --include-simulated adds them.`);
  }
  const folder = options.tables ?? options.bids;
  if (folder !== undefined) {
    const title = basename(path, `.${SESSION_EXTENSION}`);
    const { study, problems: ofParticipants } = await studyForExport(loaded, title, runs, isWanted);
    reportFaults([], ofParticipants);
    warn(warningsOf(study.participants));
    const format = options.tables === undefined ? 'bids' : 'tables';
    await withProgress('Exporting results', (work) => exportRuns(chosen, format, folder, study, work));
  } else if (options.wav !== undefined) {
    await writeAllWavs(loaded, chosen, options.wav, options.force ?? false);
  } else if (options.csv) {
    const kind = options.perRun ? 'runs' : 'trials';
    const pieces = await withProgress('Making the table', (work) => csvOf(chosen, kind, work));
    for (const piece of pieces) process.stdout.write(piece);
  } else {
    printList(chosen);
  }
}

export function addResultsCommand(program: Command): void {
  program
    .command('results')
    .description('list or export a session’s runs')
    .argument('<session>')
    .addOption(
      new Option('--tables <dir>', 'write the tables for R, pandas or Excel').conflicts([
        'json',
        'csv',
        'bids',
        'wav',
        'verify',
      ]),
    )
    .addOption(new Option('--json', 'every run, with its trials').conflicts(['csv', 'bids', 'verify']))
    .addOption(new Option('--csv', 'a row per trial').conflicts(['bids', 'verify']))
    .addOption(new Option('--per-run', 'CSV with a row per run and condition').implies({ csv: true }))
    .addOption(new Option('--bids <dir>', 'write a BIDS data set, or add to one').conflicts('verify'))
    .addOption(
      new Option('--wav <dir>', 'write each trial as DIR/RUN/0001.wav and on').conflicts([
        'json',
        'csv',
        'bids',
        'verify',
      ]),
    )
    .option('--force', 'let --wav or --tables replace other files')
    .addOption(
      new Option('--exclude <run>', 'mark a run as excluded; it needs --reason').conflicts('include'),
    )
    .option('--reason <text>', 'why the run is excluded')
    .option('--include <run>', 'take that mark off again')
    .option('--correct <run>', 'correct the ID of a run’s participant; it needs --participant')
    .option('--participant <id>', 'the right ID')
    .option('--include-simulated', 'also list or export simulated runs')
    .option('--verify', 'rebuild every trial, and check its hash')
    .action(results);
}
