// The audio child process. It alone touches PortAudio, which can hang or abort, and it does nothing else.
import { constants, setPriority } from 'node:os';
import { describeDevice } from '../../shared/devices';
import { problemOf, Refusal } from '../../shared/refusal';
import { loadAddon, type Addon } from './addon';
import { listDevices, openCard } from './card';
import { Feeder } from './feeder';
import { commandSchema, type Report, type StreamConfig } from './protocol';

const BUSY_TICK_MS = 2;
const IDLE_TICK_MS = 50;
const HEARTBEAT_MS = 250;
const STALL_MS = 1500;
/** A fresh stream runs this long before it takes a sound, since many cards swallow their first buffers. */
const WARM_UP_S = 0.2;
const LAST_FADE_MS = 120;

let feeder: Feeder | undefined;
let wake = (): void => undefined;

function report(message: Report): void {
  if (process.connected) process.send?.(message, undefined, undefined, () => undefined);
}

/** A stuck card would block an ordinary exit. */
function fadeAndDie(): void {
  const waitMs = feeder?.busy ? LAST_FADE_MS : 0;
  feeder?.stop();
  setTimeout(() => process.kill(process.pid, 'SIGKILL'), waitMs);
}

function open(addon: Addon, config: StreamConfig): void {
  try {
    setPriority(constants.priority.PRIORITY_HIGH);
  } catch {
    // Most users may not raise a priority. Playback works without.
  }
  report({ type: 'opening' });
  const { device, latencyMs } = openCard(addon, config);
  let timer: NodeJS.Timeout | undefined;
  let moved = { frames: 0, atMs: performance.now() };
  wake = () => {
    clearTimeout(timer);
    const frames = addon.ringStatus().streamFrames;
    if (frames !== moved.frames) moved = { frames, atMs: performance.now() };
    else if (performance.now() - moved.atMs > STALL_MS) {
      const message = `The sound card ${describeDevice(device)} stopped responding. Check its cable and power, then play again.`;
      return report({ type: 'failed', problem: { message } });
    }
    if (!feeder && frames >= WARM_UP_S * config.sampleRateHz) {
      feeder = new Feeder(addon, { ...config, latencyMs, recording: config.input !== null }, report);
      report({ type: 'opened', latencyMs, device });
    }
    feeder?.tick();
    timer = setTimeout(wake, feeder?.busy === false ? IDLE_TICK_MS : BUSY_TICK_MS);
  };
  wake();
}

function obey(message: unknown): void {
  const command = commandSchema.parse(message);
  const addonPath = process.argv[2];
  if (command.type === 'list') return report({ type: 'devices', devices: listDevices(loadAddon(addonPath)) });
  if (command.type === 'open') return open(loadAddon(addonPath), command.config);
  if (!feeder) throw new Refusal('No sound card is open.');
  if (command.type === 'block') feeder.add(command);
  else feeder.stop(command.id);
  wake();
}

process.on('message', (message) => {
  try {
    obey(message);
  } catch (error) {
    report({ type: 'failed', problem: problemOf(error) });
  }
});
// A terminal sends Ctrl-C to this process too, and dying at once would click.
process.on('SIGINT', () => feeder?.stop());
for (const ending of ['disconnect', 'SIGTERM', 'SIGHUP', 'SIGBREAK']) process.on(ending, fadeAndDie);
setInterval(() => report({ type: 'alive' }), HEARTBEAT_MS);
