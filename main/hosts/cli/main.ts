import { Command } from 'commander';
import { describeProblem, problemOf } from '../../../shared/util/refusal';
import { APP_VERSION } from '../../services/version';
import { addFileCommands } from './file-commands';
import { addMeasureCommand } from './measure-command';
import { addOpenCommands } from './open-commands';
import { printNote, requireWholeOutput } from './output';
import { addResultsCommand } from './results-command';
import { addRunCommand } from './run-command';
import { addSoundCommands } from './sound-commands';
import { addStudyCommands } from './study-commands';

const program = new Command('sweepbench')
  .description('A stimulus workstation for hearing labs. With no command, it opens the window.')
  .version(APP_VERSION)
  .helpCommand(true)
  .showHelpAfterError('Add --help for the options.');
addOpenCommands(program);
addSoundCommands(program);
addMeasureCommand(program);
addFileCommands(program);
addRunCommand(program);
addStudyCommands(program);
addResultsCommand(program);

requireWholeOutput();

// In the installed app this runs in Electron's Node, where commander would expect Electron's arguments.
program.parseAsync(process.argv, { from: 'node' }).catch((error: unknown) => {
  printNote(describeProblem(problemOf(error)));
  process.exitCode ||= 1;
});
