// The audio child process. It alone touches PortAudio, which can hang or abort, and it does nothing else.
import { constants, setPriority } from 'node:os';
import { problemOf, Refusal } from '../../shared/util/refusal';
import { loadAddon, type Addon } from './addon';
import { openCard } from './card';
import { listDevices } from './device-list';
import { commandSchema, type Report, type StreamConfig } from './protocol';
import { RunningStream } from './running-stream';

const HEARTBEAT_MS = 250;
const LAST_FADE_MS = 120;

let stream: RunningStream | undefined;

function report(message: Report): void {
  if (process.connected) process.send?.(message, undefined, undefined, () => undefined);
}

/** A stuck card would block an ordinary exit. */
function fadeAndExit(): void {
  const waitMs = stream?.busy ? LAST_FADE_MS : 0;
  stream?.stopAll();
  setTimeout(() => process.kill(process.pid, 'SIGKILL'), waitMs);
}

function load(): Addon {
  const [addonPath, portAudioPath] = process.argv.slice(2);
  return loadAddon(addonPath, portAudioPath);
}

function inspect(config: StreamConfig): void {
  report({ type: 'opening' });
  report({ type: 'opened', ...openCard(load(), config) });
}

function open(config: StreamConfig): void {
  try {
    setPriority(constants.priority.PRIORITY_HIGH);
  } catch {
    // Most users may not raise a priority. Playback works without.
  }
  report({ type: 'opening' });
  stream = new RunningStream(load(), config, report);
}

function handleCommand(message: unknown): void {
  const command = commandSchema.parse(message);
  if (command.type === 'list') return report({ type: 'devices', devices: listDevices(load()) });
  if (command.type === 'inspect') return inspect(command.config);
  if (command.type === 'open') return open(command.config);
  if (!stream) throw new Refusal('No sound card is open.');
  if (command.type === 'block') return stream.add(command);
  if (command.type === 'preload') return stream.preload(command.blocks);
  if (command.type === 'play-preloaded') return stream.playPreloaded(command.id);
  if (command.type === 'stop') return stream.stop(command.id);
  if (command.type === 'background-block') return stream.addBackground(command);
  stream.stopBackground();
}

process.on('message', (message) => {
  try {
    handleCommand(message);
  } catch (error) {
    report({ type: 'failed', problem: problemOf(error) });
  }
});
// A terminal sends Ctrl-C to this process too, and exiting at once would click.
process.on('SIGINT', () => stream?.stopAll());
for (const ending of ['disconnect', 'SIGTERM', 'SIGHUP', 'SIGBREAK']) process.on(ending, fadeAndExit);
setInterval(() => report({ type: 'alive' }), HEARTBEAT_MS);
