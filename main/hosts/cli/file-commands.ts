import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { SIGNS, WEIGHTINGS, type CurveOptions } from '../../../shared/api/curve-file';
import { requireExtension } from '../../../shared/api/exports';
import { LIMITS } from '../../../shared/util/limits';
import { DECIMAL_MARKS } from '../../../shared/util/numbers';
import { Refusal } from '../../../shared/util/refusal';
import { plural } from '../../../shared/util/units';
import { readResponseFile } from '../../services/rig/response-file';
import { importListAsSession } from '../../services/session/import-list';
import { inspectSoundFile } from '../../services/session/inspect-sound-file';
import { exportList, isEarlierListExport } from '../../services/session/lists';
import { loadSession } from '../../services/session/session-files';
import { collectPairs, numberIn } from './inputs';
import { printJson, printNote, printTable, warn } from './output';
import { withProgress } from './progress';

interface ImportOptions extends Pick<CurveOptions, 'encoding' | 'decimal'> {
  out: string;
  sheet?: string;
  map?: Record<string, string>;
  set?: Record<string, string>;
  sampleRate?: number;
  force?: boolean;
}

async function importList(
  path: string,
  { out, sheet, encoding, decimal, ...options }: ImportOptions,
): Promise<void> {
  if (existsSync(out) && (!options.force || resolve(out) === resolve(path))) {
    throw new Refusal(`${out} exists already. Choose another name, or replace it with --force.`);
  }
  const listOptions = { sheet, encoding, decimal, mapping: options.map, fill: options.set };
  const { session, preview, warnings } = await withProgress('Importing', (work) =>
    importListAsSession(path, out, listOptions, options.sampleRate, work),
  );
  console.log(
    `${plural(session.stimuli.length, 'stimulus', 'stimuli')} written to ${out}, at ${session.sampleRateHz} Hz.`,
  );
  for (const { header, readAs, unit } of preview.columns) {
    printNote(`Column "${header}": ${readAs}${unit ? ` in ${unit}` : ''}.`);
  }
  for (const { field, value, rows } of preview.defaults) {
    printNote(`Default: ${field} = ${value} in ${plural(rows, 'row')}.`);
  }
  for (const text of preview.notes) printNote(text);
  warn(warnings);
}

async function exportStimuli(path: string, { out, force }: { out: string; force?: boolean }): Promise<void> {
  const { session, folder } = await loadSession(path);
  requireExtension(out, 'csv', 'tsv', 'xlsx');
  if (existsSync(out) && !force && !(await isEarlierListExport(out))) {
    throw new Refusal(
      `${out} exists already, and is not a list as Sweepbench exports it. Choose another name, or replace it with --force.`,
    );
  }
  warn(await exportList(out, session.stimuli, folder));
}

async function inspect(path: string, { json, ...options }: CurveOptions & { json?: boolean }): Promise<void> {
  const wav = await inspectSoundFile(path);
  if (wav) {
    if (wav.peak === 0) printNote('The file is silent, so it cannot be given a level.');
    if (json) return printJson(wav);
    return printTable(Object.keys(wav), [Object.values(wav).map(String)]);
  }
  const file = await readResponseFile({ path }, options);
  for (const warning of file.warnings) printNote(`Warning: ${warning}`);
  if (json) return printJson(file);
  printTable(
    ['curve', 'points', 'from Hz', 'to Hz', 'phase', 'scale'],
    file.curves.map(({ label, points }) => [
      label,
      points.length,
      points[0].frequencyHz,
      points.at(-1)?.frequencyHz,
      points[0].phaseDeg === undefined ? 'no' : 'yes',
      file.scale,
    ]),
  );
  if (file.sensitivity) printNote(`Sensitivity line: ${file.sensitivity.text}`);
}

function withTextOptions(command: Command): Command {
  return command
    .option('--encoding <name>', 'the text’s encoding, where it is not found by itself')
    .addOption(new Option('--decimal <mark>', 'settles numbers such as 1,600').choices(DECIMAL_MARKS));
}

export function addFileCommands(program: Command): void {
  withTextOptions(program.command('import'))
    .description('turn a CSV, TSV or xlsx stimulus list into a session')
    .argument('<list>')
    .requiredOption('--out <session>', 'the session to write')
    .option(
      '--sample-rate <hz>',
      'the session’s sample rate (default: 48000)',
      numberIn(LIMITS.minSampleRateHz, LIMITS.maxSampleRateHz, true),
    )
    .option('--sheet <name>', 'the sheet, by name or number')
    .option(
      '--map <header=field>',
      'read a column as a field, as "label" or as "ignore"; repeatable',
      collectPairs,
    )
    .option('--set <field=value>', 'a value for a field that the list lacks; repeatable', collectPairs)
    .option('--force', 'replace an existing session')
    .action(importList);
  program
    .command('export')
    .description('write a session’s stimuli as a list')
    .argument('<session>')
    .requiredOption('--out <list>', 'a .csv, .tsv or .xlsx file')
    .option('--force', 'also replace a file that Sweepbench did not write')
    .action(exportStimuli);
  withTextOptions(program.command('inspect'))
    .description('show how a response file or a WAV file is read')
    .argument('<file>')
    .addOption(
      new Option('--third-column <kind>', 'what a third column with no header holds').choices([
        'phase',
        'gain',
      ]),
    )
    .option('--model <name>', 'which headphone to read, in a table of several')
    .addOption(
      new Option('--weighting <name>', 'the frequency weighting of the levels, which is taken off').choices(
        WEIGHTINGS,
      ),
    )
    .addOption(
      new Option('--sign <kind>', 'whether the values are a response, or a correction to be added').choices(
        SIGNS,
      ),
    )
    .option('--json', 'print JSON')
    .action(inspect);
}
