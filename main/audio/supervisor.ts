import { fork, type ChildProcess } from 'node:child_process';
import { Refusal } from '../../shared/refusal';
import type { Device } from '../../shared/rig';
import { reportSchema, type Command, type Report } from './protocol';

export interface AudioPaths {
  audioProcess: string;
  addon: string;
}

const WATCH_EVERY_MS = 250;
/** Counted in ticks, not in time: a stall of this process must not be blamed on the child. */
const SILENT_TICKS_RUNNING = 8;
/** Starting a process can take seconds on a busy PC, and so can Windows' probing of every device. */
const SILENT_TICKS_STARTING = 40;
const SILENT_TICKS_OPENING = process.platform === 'win32' ? SILENT_TICKS_STARTING : 10;

/** One audio child process, and the watchdog that ends it. */
export class AudioProcess {
  readonly exited: Promise<void>;
  private readonly child: ChildProcess;
  private readonly watchdog: NodeJS.Timeout;
  private silentTicks = 0;
  private allowedTicks = SILENT_TICKS_STARTING;
  private over = false;

  constructor(
    paths: AudioPaths,
    onReport: (report: Report) => void,
    private readonly onFailure: (error: Refusal) => void,
  ) {
    // naudiodon and ALSA both print, and must not reach the command line's output.
    this.child = fork(paths.audioProcess, [paths.addon], {
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      serialization: 'advanced',
      execArgv: [],
    });
    this.exited = new Promise((resolve) => {
      const gone = (how: string): void => {
        this.fail(
          new Refusal(
            `The audio process ended unexpectedly (${how}). Check the sound card, then play again.`,
          ),
        );
        resolve();
      };
      this.child.once('exit', (code, signal) => gone(signal ?? `code ${code}`));
      this.child.on('error', (error) => gone(error.message));
    });
    this.child.on('message', (message) => {
      if (this.over) return;
      this.silentTicks = 0;
      const { data: report } = reportSchema.safeParse(message);
      if (!report)
        return this.fail(new Refusal('The audio process sent nonsense, and was ended. Play again.'));
      if (report.type === 'failed') return this.fail(new Refusal(report.problem.message, report.problem));
      if (report.type === 'opening') this.allowedTicks = SILENT_TICKS_OPENING;
      if (report.type === 'opened') this.allowedTicks = SILENT_TICKS_RUNNING;
      onReport(report);
    });
    this.watchdog = setInterval(() => {
      if (++this.silentTicks <= this.allowedTicks) return;
      this.fail(
        new Refusal('The sound card or its driver stopped responding. Check the card, then play again.'),
      );
    }, WATCH_EVERY_MS);
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  send(command: Command): void {
    // A failed send means that the child is gone, which its exit reports.
    if (!this.over) this.child.send(command, () => undefined);
  }

  /** SIGKILL, because a process that is stuck in a driver cannot exit by itself. */
  end(): void {
    this.over = true;
    clearInterval(this.watchdog);
    this.child.kill('SIGKILL');
  }

  private fail(error: Refusal): void {
    if (this.over) return;
    this.end();
    this.onFailure(error);
  }
}

/** Lists devices in a process of their own, since PortAudio can abort while it looks. */
export function queryDevices(paths: AudioPaths): Promise<Device[]> {
  return new Promise((resolve, reject) => {
    const child: AudioProcess = new AudioProcess(
      paths,
      (report) => {
        if (report.type !== 'devices') return;
        child.end();
        resolve(report.devices);
      },
      reject,
    );
    child.send({ type: 'list' });
  });
}
