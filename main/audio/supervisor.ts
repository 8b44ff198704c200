import { fork, type ChildProcess } from 'node:child_process';
import type { CardInfo } from '../../shared/model/rigs/card-info';
import { CORE_AUDIO } from '../../shared/model/rigs/host-apis';
import type { Device } from '../../shared/model/rigs/rig';
import { Refusal } from '../../shared/util/refusal';
import { logLine } from '../disk/error-log';
import { reportSchema, type Command, type Report, type StreamConfig } from './protocol';

export interface AudioPaths {
  audioProcess: string;
  addon: string;
  /** The PortAudio library: naudiodon's, or the lab's own. */
  portAudio: string;
  /** This user's rigs, settings, unsaved work and log. */
  home: string;
}

const WATCH_EVERY_MS = 250;
/** Counted in ticks, not in time: a stall of this process must not count as the child's silence. */
const SILENT_TICKS_RUNNING = 8;
/** Starting a process can take seconds on a busy PC. Windows also scans it for viruses, and probes every device. */
const SILENT_TICKS_STARTING = process.platform === 'win32' ? 120 : 40;
const SILENT_TICKS_OPENING = 10;
/** PortAudio waits up to 30 s for Core Audio to change a card's rate, and then says why it has failed. */
const SILENT_TICKS_CHANGING_RATE = 140;
/** macOS holds the call that opens a microphone until the user has answered its question. */
const SILENT_TICKS_ASKING = 480;

/** Returns how long the audio process may be silent while it opens a card. */
export function openingLimitMs(
  platform: NodeJS.Platform,
  { device, input }: Pick<StreamConfig, 'device' | 'input'>,
): number {
  if (device.hostApi === CORE_AUDIO) {
    return (input ? SILENT_TICKS_ASKING : SILENT_TICKS_CHANGING_RATE) * WATCH_EVERY_MS;
  }
  return (platform === 'win32' ? SILENT_TICKS_STARTING : SILENT_TICKS_OPENING) * WATCH_EVERY_MS;
}

/** One audio child process, and the watchdog that ends it. */
export class AudioProcess {
  readonly exited: Promise<void>;
  private readonly child: ChildProcess;
  private readonly watchdog: NodeJS.Timeout;
  private silentTicks = 0;
  private allowedTicks = SILENT_TICKS_STARTING;
  private openingTicks = SILENT_TICKS_OPENING;
  private hasEnded = false;

  constructor(
    private readonly paths: AudioPaths,
    onReport: (report: Report) => void,
    private readonly onFailure: (error: Refusal) => void,
  ) {
    // PortAudio and ALSA both print, and must not reach the command line's output.
    this.child = fork(paths.audioProcess, [paths.addon, paths.portAudio], {
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      serialization: 'advanced',
      execArgv: [],
    });
    this.exited = new Promise((resolve) => {
      const onExit = (how: string): void => {
        this.fail(
          new Refusal(
            `The audio process ended unexpectedly (${how}). Check the sound card, then play again.`,
          ),
        );
        resolve();
      };
      this.child.once('exit', (code, signal) => onExit(signal ?? `code ${code}`));
      this.child.on('error', (error) => onExit(error.message));
    });
    this.child.on('message', (message) => {
      if (this.hasEnded) return;
      this.silentTicks = 0;
      const { data: report } = reportSchema.safeParse(message);
      if (!report) {
        return this.fail(
          new Refusal('The audio process sent an invalid message, and was ended. Play again.'),
        );
      }
      if (report.type === 'failed') return this.fail(new Refusal(report.problem.message, report.problem));
      if (report.type === 'opening') this.allowedTicks = this.openingTicks;
      if (report.type === 'opened') this.allowedTicks = SILENT_TICKS_RUNNING;
      onReport(report);
    });
    this.watchdog = setInterval(() => {
      this.silentTicks += 1;
      if (this.silentTicks <= this.allowedTicks) return;
      this.fail(
        new Refusal('The sound card or its driver stopped responding. Check the card, then play again.'),
      );
    }, WATCH_EVERY_MS);
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  send(command: Command): void {
    if ('config' in command) {
      this.openingTicks = openingLimitMs(process.platform, command.config) / WATCH_EVERY_MS;
    }
    // A failed send means that the child is gone, which its exit reports.
    if (!this.hasEnded) this.child.send(command, () => undefined);
  }

  /** SIGKILL, because a process that is stuck in a driver cannot exit by itself. */
  end(): void {
    this.hasEnded = true;
    clearInterval(this.watchdog);
    this.child.kill('SIGKILL');
  }

  private fail(error: Refusal): void {
    if (this.hasEnded) return;
    this.end();
    // The audio process knows cards and samples, and no name of a participant, a session or a sound.
    logLine(this.paths.home, `Sound card: ${error.message}`);
    this.onFailure(error);
  }
}

/** Sends one command to a process of its own, and resolves with what `pick` first finds in a report. */
function ask<T>(paths: AudioPaths, command: Command, pick: (report: Report) => T | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const child: AudioProcess = new AudioProcess(
      paths,
      (report) => {
        const answer = pick(report);
        if (answer === undefined) return;
        child.end();
        // Until the process is gone, it may hold the card.
        void child.exited.then(() => resolve(answer));
      },
      reject,
    );
    child.send(command);
  });
}

/** Lists devices in a process of their own, since PortAudio can abort while it looks. */
export function queryDevices(paths: AudioPaths): Promise<Device[]> {
  return ask(paths, { type: 'list' }, (report) => (report.type === 'devices' ? report.devices : undefined));
}

/** Opens a card for a moment, without a sound, to learn about it. Refuses as opening it to play would. */
export function queryCard(paths: AudioPaths, config: StreamConfig): Promise<CardInfo> {
  return ask(paths, { type: 'inspect', config }, (report) =>
    report.type === 'opened' ? report.info : undefined,
  );
}
