import { homedir, release, type } from 'node:os';
import { describeDevice } from '../../shared/model/rigs/devices';
import { describeDisplay, placeListener } from '../../shared/model/rigs/displays';
import { doubtAbout, isCalibrated, type Device, type Rig } from '../../shared/model/rigs/rig';
import { messageOf } from '../../shared/util/refusal';
import { formatNumber } from '../../shared/util/units';
import { lastLogLines, logPath } from '../disk/error-log';
import type { Services } from './services';
import { APP_VERSION } from './version';

// The hosts log their own failures, and reach the disk only through the services.
export { logError, logLine, logPath } from '../disk/error-log';

const LOG_LINES = 30;

function versions({ host }: Services): string[] {
  const { electron, chrome, node } = process.versions;
  return [
    `Sweepbench ${APP_VERSION}, ${host.kind === 'browser' ? 'in a browser' : 'as a desktop app'}`,
    ...(electron ? [`Electron ${electron}, Chromium ${chrome}`] : []),
    `Node ${node}`,
    `${type()} ${release()}, ${process.arch}`,
    process.env.SWEEPBENCH_PORTAUDIO ? 'The lab’s own PortAudio' : 'Sweepbench’s own PortAudio',
  ];
}

function describeCard(device: Device): string {
  const rate = device.systemRateHz === null ? '' : `, ${device.systemRateHz} Hz`;
  const channels = `${device.outputChannels} out, ${device.inputChannels} in`;
  return `${describeDevice(device)}: ${channels}${rate}${device.isDefault ? ', the default' : ''}`;
}

function calibrationState(rig: Rig): string {
  if (isCalibrated(rig)) return 'Calibrated';
  const doubt = doubtAbout(rig);
  if (!doubt) return 'Not calibrated';
  return doubt.kind === 'failed' ? 'Failed its check' : 'Not checked';
}

/** A rig's name, notes and history are the user's own text, and are left out. */
function output({ rigs, player }: Services): string[] {
  const { rig, output } = rigs.state;
  if (!rig) {
    return [output.kind === 'silent' ? `No rig, and silent: ${output.label}` : `No rig: ${output.label}`];
  }
  const card = player.cardInfo;
  return [
    output.label,
    `Sample rate ${rig.sampleRateHz ? `${rig.sampleRateHz} Hz` : 'not set'}, buffer ${rig.bufferMs} ms`,
    `Left on channel ${rig.left.channel}, right on ${rig.right.channel}, trigger ${rig.trigger ? `on ${rig.trigger.channel}` : 'off'}`,
    calibrationState(rig),
    card
      ? `Open as ${card.sampleFormat}, with a latency of ${formatNumber(card.latencyMs, 1)} ms`
      : 'Not open',
  ];
}

function displays({ host, rigs }: Services): string[] {
  const desktop = host.desktop?.();
  if (!desktop) return ['Not known'];
  const { display, warning } = placeListener(rigs.rig?.listenerDisplay, desktop);
  const listener = display
    ? `The listener’s window fills ${describeDisplay(display)}`
    : 'The listener gets an ordinary window';
  return [...desktop.displays.map(describeDisplay), warning ?? listener];
}

/**
 * Returns a report for whoever helps with a fault: the versions, the cards, the displays and the last errors.
 * It holds nothing of a participant or a session, and no user's folder.
 */
export async function diagnostics(services: Services): Promise<string> {
  const { paths, player } = services;
  const cards = await player.devices().then(
    (devices) => devices.map(describeCard),
    (error: unknown) => [`They cannot be listed: ${messageOf(error)}`],
  );
  const sections: [string, string[]][] = [
    ['Versions', versions(services)],
    ['Output', output(services)],
    ['Sound cards', cards],
    ['Displays', displays(services)],
    [`Last errors, from ${logPath(paths.home)}`, lastLogLines(paths.home, LOG_LINES)],
  ];
  const texts = sections.map(([title, lines]) =>
    [title, ...(lines.length > 0 ? lines : ['None'])].join('\n  '),
  );
  return texts.join('\n\n').replaceAll(homedir(), '~');
}
