import { spawn } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readDocument, RIG_FORMAT, SESSION_FORMAT } from '../../main/storage/documents';
import { schemaErrors } from '../support/json-schemas';
import { onVirtualCard } from '../support/on-card';
import { findPython, hasVirtualCard } from '../support/programs';
import { BIN, cli, outcomeOf, readJson, scratch } from '../support/project';
import { codeBlocksOf, PAGES, textOf } from './pages';

const BLOCKS = PAGES.flatMap(codeBlocksOf);
const EXAMPLE_FILES = BLOCKS.filter(({ fileName }) => fileName !== undefined);

/** Returns a new folder with all the manual's example files. */
function folderWithExamples(): string {
  const folder = scratch();
  // With the flag wx, two examples of one name are an error.
  for (const { fileName, text } of EXAMPLE_FILES)
    writeFileSync(join(folder, fileName!), text, { flag: 'wx' });
  return folder;
}

function commandsOf(page: string): string[] {
  const shellBlocks = codeBlocksOf(page).filter(({ language }) => language === 'sh');
  const lines = shellBlocks.flatMap(({ text }) => text.split('\n'));
  return lines.filter((line) => line.startsWith('sweepbench '));
}

/** Returns the environment of a user who has `sweepbench` on the PATH, and only the virtual card. */
function userEnvironment(cardEnv: object): NodeJS.ProcessEnv {
  const folder = scratch();
  const script = `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`;
  writeFileSync(join(folder, 'sweepbench'), script, { mode: 0o755 });
  const path = `${folder}${delimiter}${process.env.PATH}`;
  return { ...process.env, ...cardEnv, PATH: path, SWEEPBENCH_HOME: scratch() };
}

describe('the manual’s example files', () => {
  const jsonBlocks = BLOCKS.filter(({ language }) => language === 'json');

  it.each(jsonBlocks)('$fileName loads, and fits its JSON Schema', async ({ fileName }) => {
    expect(fileName, 'a JSON block needs a file name after its language').toBeDefined();
    const path = join(folderWithExamples(), fileName!);
    const isSession = path.endsWith('.sweepbench');
    if (isSession) await readDocument(path, SESSION_FORMAT);
    else await readDocument(path, RIG_FORMAT);
    expect(schemaErrors(isSession ? 'session' : 'rig', readJson(path))).toEqual([]);
  });

  it('are each read by one of its commands, if they are tables', () => {
    const words = PAGES.flatMap(commandsOf).flatMap((command) => command.split(' '));
    const tables = BLOCKS.filter(({ language }) => language === 'csv');
    expect(words).toEqual(expect.arrayContaining(tables.map(({ fileName }) => fileName)));
  });
});

describe.skipIf(!hasVirtualCard)('the manual’s commands', { tags: 'long' }, () => {
  // The example rig has its trigger on channel 3.
  const lab = onVirtualCard([{ name: 'lab', channels: 4 }]);

  /** Runs a page's commands in order, and returns the folder that they ran in. */
  async function runCommandsOf(page: string): Promise<string> {
    const options = { cwd: folderWithExamples(), env: userEnvironment(lab.card.env) };
    for (const command of commandsOf(page)) {
      const { code, stderr } = await outcomeOf(spawn('sh', ['-c', command], options));
      // A busy machine can cause a dropout, for which `play` has the exit code 3.
      const goodCodes = command.startsWith('sweepbench play ') ? [0, 3] : [0];
      expect(goodCodes, `${command}\n${stderr}`).toContain(code);
    }
    return options.cwd;
  }

  it.each(PAGES.filter((page) => commandsOf(page).length > 0))('succeed in %s', async (page) => {
    await runCommandsOf(page);
  });

  it('write the BIDS files that the page lists', async () => {
    const folder = await runCommandsOf('docs/bids.md');
    const listing = codeBlocksOf('docs/bids.md').find(({ language }) => language === 'text')!;
    const missing = listing.text.split('\n').filter((path) => !existsSync(join(folder, 'dataset', path)));
    expect(missing).toEqual([]);
  });

  it('give a threshold when Python calls them', async ({ skip }) => {
    const python = findPython();
    if (!python) return skip('needs Python');
    const script = BLOCKS.find(({ language }) => language === 'python')!;
    const options = { cwd: folderWithExamples(), env: userEnvironment(lab.card.env) };
    const { stdout, stderr } = await outcomeOf(spawn(python, ['-c', script.text], options));
    expect(stdout, stderr).toMatch(/^P1 finished \d+/);
  });
});

describe('the options of the command line', { tags: 'long' }, () => {
  const optionsIn = (text: string): Set<string> => new Set(text.match(/--[a-z][a-z-]*/g));

  it('are the ones that the manual describes', async () => {
    const overview = await cli(['--help']);
    const commands = overview.stdout.split('Commands:')[1].match(/(?<=^ {2})[a-z]+/gm)!;
    let helpText = overview.stdout;
    for (const command of commands) {
      const help = await cli([command, '--help']);
      helpText += help.stdout;
    }
    const pages = ['docs/command-line.md', 'docs/importing.md', 'docs/response-files.md'];
    const lines = pages.flatMap((page) => textOf(page).split('\n'));
    const manualText = lines.filter((line) => !line.startsWith('npm ')).join('\n');
    expect(optionsIn(manualText)).toEqual(optionsIn(helpText));
  });
});
