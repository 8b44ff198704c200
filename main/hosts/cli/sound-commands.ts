import { Option, type Command } from 'commander';
import { WAV_FORMATS, type WavFormat } from '../../../shared/api/exports';
import { figuresSchema } from '../../../shared/api/views';
import { isCalibrated, SAFEST_BUFFER_MS, UNCALIBRATED_CAP_DBFS } from '../../../shared/model/rig';
import type { Stimulus } from '../../../shared/model/stimulus';
import { withStimulusContext, describeProblem, Refusal, type Problem } from '../../../shared/util/refusal';
import { figuresOf } from '../../analysis/figures';
import { Player } from '../../audio/player';
import { prepareStimulus, usesSpl } from '../../calibration/prepare-stimulus';
import { presentStimulus } from '../../calibration/presentation';
import { measure, type CheckedSound } from '../../calibration/safety';
import { describeUnderflow } from '../../services/playback/transport';
import { exportWavs } from '../../services/session/wav-export';
import { checkStimulus } from '../../synthesis/stimulus-checks';
import { Synthesizer } from '../../synthesis/synthesizer';
import { installPaths } from '../install-paths';
import { cardOption, loadRig, loadSession, findByName } from './inputs';
import { printNote, withoutControlCharacters, printJson, printTable, warn } from './output';
import { onInterrupt } from './signals';

const UNDERFLOW_EXIT = 3;

function requireSome(stimuli: Stimulus[]): string[] {
  if (stimuli.length === 0) throw new Refusal('The session has no stimuli. Add one.');
  return stimuli.map((stimulus) => stimulus.name);
}

async function devices({ json }: { json?: boolean }): Promise<void> {
  const found = await new Player(installPaths()).devices();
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
    names: requireSome(design.stimuli),
    rig: await loadRig(options.rig),
    sounds,
    folder: options.out,
  };
  const inputs = [path, options.rig ?? path];
  const replace = options.force ? 'all' : 'earlier exports';
  const { files, existing, warnings } = await exportWavs(
    { ...job, format: options.format, replace, inputs },
    { signal: controller.signal },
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
  const { design, folder } = await loadSession(path);
  const rig = await loadRig(options.rig);
  const blank = Object.fromEntries(Object.keys(figuresSchema.shape).map((key) => [key, null]));
  const rows: Record<string, string | number | null>[] = [];
  const findings: Problem[] = [];
  for (const stimulus of design.stimuli) {
    const { name, kind } = stimulus;
    const synthesizer = new Synthesizer(design, folder.openSoundFile);
    const sound = withStimulusContext(name, () => presentStimulus(synthesizer, name, rig));
    const { faults, warnings } = checkStimulus(synthesizer, name);
    findings.push(...faults, ...warnings);
    const levels = isCalibrated(rig) || !usesSpl(synthesizer, name) ? (await measure(sound)).levels : null;
    const headroomDb = levels && -Math.max(levels.left.cardPeakDbFs, levels.right.cardPeakDbFs);
    rows.push({ name, kind, ...(figuresOf(synthesizer, stimulus) ?? blank), headroomDb });
  }
  warn(findings.map(describeProblem));
  if (options.json) return printJson(rows);
  const columns = Object.keys(rows[0] ?? { name: '' });
  printTable(
    columns,
    rows.map((row) => columns.map((column) => row[column])),
  );
}

async function play(path: string, options: { rig: string; stimulus?: string; card?: number }): Promise<void> {
  const { design, folder } = await loadSession(path);
  const rig = await loadRig(options.rig);
  const names = requireSome(
    options.stimulus === undefined
      ? design.stimuli
      : [findByName(design.stimuli, options.stimulus, 'stimulus')],
  );
  const player = new Player(installPaths());
  if (rig) await player.pickCard(rig.device, options.card);
  const controller = new AbortController();
  onInterrupt(() => {
    controller.abort(new Refusal('Stopped.'));
    player.stop();
  });
  const clear = (name: string): Promise<CheckedSound> =>
    prepareStimulus(new Synthesizer(design, folder.openSoundFile), name, {
      rig,
      purpose: 'listening',
      signal: controller.signal,
    });
  // Every sound is checked before the first plays, so that a refusal plays nothing.
  for (const name of names.slice(1)) await clear(name);
  try {
    for (const name of names) {
      const sound = await clear(name);
      warn(checkStimulus(new Synthesizer(design, folder.openSoundFile), name).warnings.map(describeProblem));
      if (!isCalibrated(rig)) {
        printNote(
          `The rig is uncalibrated, so "${name}" may play only at ${UNCALIBRATED_CAP_DBFS} dBFS or less.`,
        );
      }
      const outcome = await player.play(sound, { bufferMs: SAFEST_BUFFER_MS });
      if (outcome.stopped) {
        process.exitCode ||= 130;
        return printNote('Stopped.');
      }
      const underflow = describeUnderflow(name, outcome, design.sampleRateHz);
      if (!underflow) continue;
      printNote(underflow);
      process.exitCode = UNDERFLOW_EXIT;
    }
  } finally {
    await player.close();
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
