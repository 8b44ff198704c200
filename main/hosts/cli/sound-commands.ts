import { Option, type Command } from 'commander';
import { WAV_FORMATS, type WavFormat } from '../../../shared/api/exports';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { describeProblem, Refusal } from '../../../shared/util/refusal';
import { playInTurn } from '../../services/playback/play-in-turn';
import { withPlayer } from '../../services/playback/with-player';
import { analyzeStimuli } from '../../services/preview/analyze-stimuli';
import { loadRig, loadSession } from '../../services/session/session-files';
import { exportWavs } from '../../services/session/wav-export';
import { installPaths } from '../install-paths';
import { cardOption, findByName } from './inputs';
import { printJson, printNote, printTable, warn, withoutControlCharacters } from './output';
import { withProgress } from './progress';
import { onInterrupt } from './signals';

const UNDERFLOW_EXIT_CODE = 3;
const INTERRUPTED_EXIT_CODE = 130;

function requireNames(stimuli: Stimulus[]): string[] {
  if (stimuli.length === 0) throw new Refusal('The session has no stimuli. Add one.');
  return stimuli.map((stimulus) => stimulus.name);
}

async function devices({ json }: { json?: boolean }): Promise<void> {
  const found = await withPlayer({ paths: installPaths(), rig: null }, (player) => player.devices());
  if (json) {
    return printJson(
      found.map(({ hostApi, name, outputChannels, inputChannels }) => ({
        hostApi,
        name,
        outputChannels,
        inputChannels,
      })),
    );
  }
  if (found.length === 0) return printNote('No sound card was found.');
  printTable(
    ['host API', 'name', 'outputs', 'inputs'],
    found.map((each) => [each.hostApi, each.name, each.outputChannels, each.inputChannels]),
  );
}

async function render(
  path: string,
  options: { out: string; rig?: string; format: WavFormat; force?: boolean },
): Promise<void> {
  const { design, folder: sounds } = await loadSession(path);
  const controller = new AbortController();
  onInterrupt(() => controller.abort(new Refusal('Cancelled.')));
  const job = {
    design,
    names: requireNames(design.stimuli),
    rig: await loadRig(options.rig),
    sounds,
    folder: options.out,
  };
  const inputs = [path, options.rig ?? path];
  const replace = options.force ? 'all' : 'earlier exports';
  const { files, existing, warnings } = await withProgress(
    'Rendering',
    (work) => exportWavs({ ...job, format: options.format, replace, inputs }, work),
    controller,
  );
  if (existing.length > 0) {
    const others = existing.length > 1 ? `, and ${existing.length - 1} more,` : '';
    throw new Refusal(
      `${existing[0]}${others} would be replaced, and Sweepbench did not write it. Choose another folder, or add --force.`,
    );
  }
  warn(warnings);
  for (const file of files) console.log(withoutControlCharacters(file));
}

async function analyze(path: string, options: { json?: boolean; rig?: string }): Promise<void> {
  const loaded = await loadSession(path);
  const rig = await loadRig(options.rig);
  const { rows, findings } = await withProgress('Analyzing', (work) => analyzeStimuli(loaded, rig, work));
  warn(findings.map(describeProblem));
  if (options.json) return printJson(rows);
  const columns = [...new Set(['name', ...rows.flatMap(Object.keys)])];
  printTable(
    columns,
    rows.map((row) => columns.map((column) => row[column])),
  );
}

async function play(path: string, options: { rig: string; stimulus?: string; card?: number }): Promise<void> {
  const loaded = await loadSession(path);
  const rig = await loadRig(options.rig);
  const { stimuli } = loaded.design;
  const chosen =
    options.stimulus === undefined ? stimuli : [findByName(stimuli, options.stimulus, 'stimulus')];
  const controller = new AbortController();
  onInterrupt(() => controller.abort(new Refusal('Stopped.')));
  const output = { paths: installPaths(), rig, cardNumber: options.card };
  const ending = await playInTurn(loaded, requireNames(chosen), output, {
    signal: controller.signal,
    onWarnings: warn,
    onNote: printNote,
    onUnderflow: (text) => {
      printNote(text);
      process.exitCode = UNDERFLOW_EXIT_CODE;
    },
  });
  if (ending === 'stopped') {
    process.exitCode ||= INTERRUPTED_EXIT_CODE;
    printNote('Stopped.');
  }
}

export function addSoundCommands(program: Command): void {
  program
    .command('devices')
    .description('list the sound cards')
    .option('--json', 'print JSON')
    .action(devices);
  program
    .command('render')
    .description('write NAME.wav and NAME.json for each stimulus')
    .argument('<session>')
    .requiredOption('--out <dir>', 'the folder to write to')
    .option('--rig <rig>', 'the rig whose calibration applies; needed for levels in dB SPL')
    .addOption(new Option('--format <format>', 'the samples’ format').choices(WAV_FORMATS).default('float32'))
    .option('--force', 'also replace files that Sweepbench did not write')
    .action(render);
  program
    .command('analyze')
    .description('print the figures of each stimulus')
    .argument('<session>')
    .option('--rig <rig>', 'gives the headroom of levels in dB SPL')
    .option('--json', 'print JSON')
    .action(analyze);
  program
    .command('play')
    .description('play through PortAudio; exits 3 after an underflow')
    .argument('<session>')
    .requiredOption('--rig <rig>', 'the rig to play on')
    .option('--stimulus <name>', 'the one to play (default: each in turn)')
    .addOption(cardOption())
    .action(play);
}
