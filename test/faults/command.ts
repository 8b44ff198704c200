import { Command } from 'commander';
import { numberIn } from '../../main/hosts/cli/inputs';
import { hasVirtualCard } from '../support/programs';
import { runCases, type CaseResult } from './campaign';
import { runsSpeechTest, SCENARIOS } from './cases';
import { FAULT_KINDS } from './fault';

const PROGRESS_EVERY_FAULTS = 50;
/** If this many cases in a row are not struck, the injector no longer sees the product's writes. */
const MOST_MISSES_IN_A_ROW = 20;
/** A copy is named after its content, and so is its temporary file. */
const COPY_NAME = /^\.?[0-9a-f]{32}\./;

const program = new Command('npm run faults --')
  .description('Strikes runs and saves with faults, and checks that nothing is lost.')
  .option('--count <n>', 'how many faults must strike', numberIn(1, 1e6, true), 1000)
  .option('--seed <n>', 'the seed of every random choice', numberIn(0, 2 ** 32 - 1, true), 1)
  .option('--case <n>', 'run only this case', numberIn(1, 1e9, true))
  .parse();
const { count, seed, case: onlyCase } = program.opts();
if (!hasVirtualCard) program.error('The campaign needs Linux and PulseAudio, which "npm test" installs.');

/** As Markdown, for docs/reliability.md. */
function printTable(passed: CaseResult[]) {
  const printRow = (cells: unknown[]) => console.log(`| ${cells.join(' | ')} |`);
  const countsOf = (results: CaseResult[]) =>
    FAULT_KINDS.map((kind) => results.filter(({ fault }) => fault.kind === kind).length || '');
  printRow(['Work', ...FAULT_KINDS.map((kind) => kind[0].toUpperCase() + kind.slice(1))]);
  printRow(['---', ...FAULT_KINDS.map(() => '--:')]);
  for (const name of Object.keys(SCENARIOS)) {
    printRow([name, ...countsOf(passed.filter(({ scenarioName }) => scenarioName === name))]);
  }
  printRow(['All', ...countsOf(passed)]);
}

function printSpeechCounts(passed: CaseResult[]) {
  const inSpeechTests = passed.filter(runsSpeechTest);
  const atCopies = inSpeechTests.filter(({ struckAt }) => COPY_NAME.test(struckAt!.file));
  console.log(
    `In runs of the speech test: ${inSpeechTests.length}, with ${atCopies.length} at a copy of its corpus.`,
  );
}

const passed: CaseResult[] = [];
let failedCount = 0;
let missedCount = 0;
let missesInARow = 0;
for await (const result of runCases(seed, onlyCase)) {
  const isMiss = !result.failure && !result.struckAt;
  missesInARow = isMiss ? missesInARow + 1 : 0;
  if (missesInARow === MOST_MISSES_IN_A_ROW) throw new Error('The faults do not strike.');
  if (result.failure) {
    failedCount += 1;
    console.error(`${result.failure}\n`);
  } else if (isMiss) {
    missedCount += 1;
  } else {
    passed.push(result);
    if (passed.length % PROGRESS_EVERY_FAULTS === 0) console.log(`${passed.length} passed`);
  }
  if (onlyCase) console.log(result);
  if (onlyCase || passed.length + failedCount === count) break;
}

printTable(passed);
printSpeechCounts(passed);
console.log(
  `Seed ${seed}: ${passed.length} passed and ${failedCount} failed, in ${Math.round(process.uptime())} s.`,
);
console.log(`Not counted, because the work was over before the fault came: ${missedCount}.`);
if (failedCount > 0) process.exitCode = 1;
