import { Option, type Command } from 'commander';
import { figureRows } from '../../../shared/api/arrived-words';
import { requireExtension } from '../../../shared/api/exports';
import { EARS, type Ear } from '../../../shared/model/stimuli/stimulus';
import { Refusal } from '../../../shared/util/refusal';
import { measureOnce, requireRecordingPath, saveRecording } from '../../services/playback/measure-once';
import { loadRig, loadSession } from '../../services/session/session-files';
import { installPaths } from '../install-paths';
import { cardOption, findByName } from './inputs';
import { printJson, printTable, warn } from './output';
import { onInterrupt } from './signals';

interface MeasureOptions {
  rig: string;
  stimulus: string;
  ear?: Ear;
  wav?: string;
  force?: boolean;
  card?: number;
  json?: boolean;
}

async function measure(path: string, options: MeasureOptions): Promise<void> {
  const loaded = await loadSession(path);
  const rig = await loadRig(options.rig);
  if (!rig) throw new Refusal('Give the rig to measure with (--rig).');
  const { name } = findByName(loaded.design.stimuli, options.stimulus, 'stimulus');
  const wavPath = options.wav === undefined ? undefined : requireExtension(options.wav, 'wav');
  if (wavPath) requireRecordingPath(wavPath, options.force ?? false);
  const controller = new AbortController();
  onInterrupt(() => controller.abort(new Refusal('Stopped.')));
  const output = { paths: installPaths(), rig, cardNumber: options.card };
  const arrived = await measureOnce(loaded, { name, ear: options.ear ?? null }, output, controller.signal);
  warn(arrived.warnings);
  if (options.json) {
    printJson(arrived.figures);
  } else {
    const rows = figureRows(arrived).map((row) => [row.label, row.arrived, row.designed]);
    printTable([`${arrived.figures.ear} ear`, 'arrived', 'designed'], rows);
  }
  if (wavPath) await saveRecording(wavPath, arrived);
}

export function addMeasureCommand(program: Command): void {
  program
    .command('measure')
    .description('play a stimulus, and compare what the rig’s microphone records with the design')
    .argument('<session>')
    .requiredOption('--rig <rig>', 'a calibrated rig with a microphone')
    .requiredOption('--stimulus <name>', 'the one to measure')
    .addOption(
      new Option('--ear <ear>', 'where the microphone is (default: left, unless that is silent)').choices(
        EARS,
      ),
    )
    .option('--wav <file>', 'also save what arrived, in pascals')
    .option('--force', 'replace that file if it exists')
    .addOption(cardOption())
    .option('--json', 'print JSON')
    .action(measure);
}
