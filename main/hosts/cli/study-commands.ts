import { Option, type Command } from 'commander';
import { participantSchema } from '../../../shared/model/participant';
import { calibrationRemedy, isCalibrated } from '../../../shared/model/rigs/rig';
import { typedAnswersSchema, type TypedAnswers } from '../../../shared/model/study/answers';
import { nameOfStep, nameOfVisit, peopleForFullBalance, planOf } from '../../../shared/model/study/orders';
import { studyWarnings } from '../../../shared/model/study/study-warnings';
import { Refusal } from '../../../shared/util/refusal';
import { withPlayer } from '../../services/playback/with-player';
import { jsonOf } from '../../services/results/export-results';
import type { Runner } from '../../services/run/runner';
import { packSavedSession, type PackOptions } from '../../services/session/pack';
import { loadRig, loadSession, type LoadedSession } from '../../services/session/session-files';
import { requireValidStudy } from '../../services/study/participants';
import { rehearseVisit } from '../../services/study/rehearse-visit';
import { installPaths } from '../install-paths';
import { cardOption, numberIn } from './inputs';
import { printJson, printNote, printTable, warn } from './output';
import { withProgress } from './progress';
import { printSummaries, withDoseAdvice } from './run-output';
import { onInterrupt } from './signals';

interface StudyOptions {
  plan?: number;
  participant?: string;
  field?: string[];
  rig?: string;
  card?: number;
  silent?: boolean;
  allowDose?: boolean;
  json?: boolean;
}

const MOST_PLANNED = 10_000;
const ENDING_TEXTS = {
  finished: 'is finished.',
  left: 'is not finished. The same command goes on with it.',
  'no-consent': 'has ended, since consent was not given. No answer to that form was stored.',
};

function printPlan({ session }: LoadedSession, count: number, asJson: boolean): void {
  const design = requireValidStudy(session);
  const plans = Array.from({ length: count }, (_, row) => ({
    number: row + 1,
    steps: planOf(design, row).map((step) => ({
      visit: nameOfVisit(design.study, step.visitId),
      [step.kind]: nameOfStep(step, design),
    })),
  }));
  if (asJson) return printJson(plans);
  const rows = plans.flatMap(({ number, steps }) =>
    design.study.visits.map(({ name }) => {
      const names = steps
        .filter(({ visit }) => visit === name)
        .map((step) => step.experiment ?? step.form ?? '(text)');
      return [number, name, names.join(', ')];
    }),
  );
  printTable(['number', 'visit', 'steps'], rows);
  const peopleCount = peopleForFullBalance(design);
  if (peopleCount > 1) printNote(`A full balance needs a multiple of ${peopleCount} participants.`);
}

/** It is read here and not by commander, whose message would repeat what may be a private answer. */
function parseFields(pairs: string[]): TypedAnswers {
  const entries = pairs.map((pair) => /^([^=]+)=(.*)$/s.exec(pair)?.slice(1) ?? []);
  const answers = typedAnswersSchema.safeParse(Object.fromEntries(entries)).data;
  if (!answers) throw new Refusal('--field takes NAME=VALUE, with a value of at most 2000 characters.');
  if (Object.keys(answers).length < pairs.length) throw new Refusal('--field names one field twice.');
  return answers;
}

async function rehearse(loaded: LoadedSession, options: StudyOptions): Promise<void> {
  const { silent = false, allowDose } = options;
  const id = participantSchema.safeParse(options.participant).data;
  if (!id) throw new Refusal('Give --plan N, or --participant ID.');
  const answers = parseFields(options.field ?? []);
  const rig = await loadRig(options.rig);
  if (!silent && !isCalibrated(rig)) {
    throw new Refusal(
      `Playing a visit needs a calibrated rig. ${calibrationRemedy(rig, 'Give one with --rig, or add --silent.')}`,
    );
  }
  const runners: Runner[] = [];
  const onRun = (runner: Runner): void => {
    warn(runner.warnings);
    runners.push(runner);
  };
  let wasInterrupted = false;
  onInterrupt(() => {
    wasInterrupted = true;
    runners.at(-1)?.control.command('leave');
  });
  const isInterrupted = (): boolean => wasInterrupted;
  const { visit, ending, unused } = await withPlayer(
    { paths: installPaths(), rig, cardNumber: options.card },
    (player) =>
      rehearseVisit(loaded, {
        id,
        answers,
        silent,
        rig,
        player,
        isDoseConfirmed: allowDose,
        isInterrupted,
        onRun,
        onWarnings: warn,
      }),
  ).catch(withDoseAdvice);
  warn(unused.map((name) => `--field ${name} was not used, since its form was not due.`));
  const runs = runners.map(({ run, summary }) => ({ run, summary }));
  if (options.json) printJson({ participant: id, visit, status: ending, runs: runs.map(jsonOf) });
  else if (runs.length > 0) printSummaries(runs);
  printNote(`The visit "${visit}" of "${id}" ${ENDING_TEXTS[ending]}`);
}

async function study(path: string, options: StudyOptions): Promise<void> {
  const loaded = await loadSession(path);
  warn([...loaded.warnings, ...studyWarnings(requireValidStudy(loaded.session))]);
  if (options.plan === undefined) await rehearse(loaded, options);
  else printPlan(loaded, options.plan, options.json ?? false);
}

async function pack(path: string, options: PackOptions): Promise<void> {
  warn(await withProgress('Packing', (work) => packSavedSession(path, options, work)));
  console.log(`Packed into ${options.out}`);
}

export function addStudyCommands(program: Command): void {
  program
    .command('study')
    .description('show a study’s orders, or rehearse a participant’s next visit')
    .argument('<session>')
    .addOption(
      new Option('--plan <n>', 'the steps of the first N participants')
        .argParser(numberIn(1, MOST_PLANNED, true))
        .conflicts(['participant', 'field', 'rig', 'card', 'silent', 'allowDose']),
    )
    .option('--participant <id>', 'rehearse this participant’s next visit, or the rest of one')
    .option(
      '--field <name=value>',
      'an answer to a form; repeat it for each field',
      (pair: string, earlier: string[] = []) => [...earlier, pair],
    )
    .option('--rig <rig>', 'the rig to play on and to check against')
    .addOption(cardOption())
    .option('--silent', 'neither play nor wait')
    .option('--allow-dose', 'play runs that take the participant past the daily noise dose')
    .option('--json', 'print JSON')
    .action(study);
  program
    .command('pack')
    .description('put a session, its sounds and its results into one zip file')
    .argument('<session>')
    .requiredOption('--out <zip>')
    .option('--design-only', 'leave out the runs and the participants')
    .option('--force', 'replace a file that is not an earlier pack')
    .action(pack);
}
