import { Worker } from 'node:worker_threads';
import type { Request } from '../../../shared/api/contract';
import type { Rig } from '../../../shared/model/rigs/rig';
import type { ParticipantValues } from '../../../shared/model/run';
import type { Work } from '../../../shared/util/pacing';
import { messageOf, Refusal } from '../../../shared/util/refusal';
import type { SessionFolder } from '../../storage/session-folder';
import type { Jobs } from '../jobs';
import type { FromWorker, TaskName, TaskResult, ToWorker } from './preview-tasks';

interface Pending {
  work: Work;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/** V8 would give 48 MB to new objects. The thread's large data are samples, which lie outside that space. */
const RESOURCE_LIMITS = { maxYoungGenerationSizeMb: 12 };

const LABELS: Record<TaskName, string> = {
  'stimulus.preview': 'Drawing',
  'stimulus.verdict': 'Checking the level',
  'stimulus.tapers': 'Trying tapers',
  'corpus.pools': 'Reading the recordings',
  'experiment.check': 'Checking the experiment',
  'experiment.outline': 'Drawing the trial',
  'experiment.simulate': 'Simulating listeners',
};

/** Hands analysis to a worker thread. A request cancels the earlier one of its kind, which then resolves with null. */
export class PreviewThread {
  private worker: Worker | undefined;
  private sentRig: Rig | null = null;
  private nextId = 0;
  private readonly pending = new Map<number, Pending>();
  private readonly latest = new Map<TaskName, AbortController>();

  constructor(
    private readonly workerPath: string,
    private readonly jobs: Jobs,
    private readonly getEnvironment: () => { rig: Rig | null; folder: SessionFolder },
  ) {}

  run<T extends TaskName>(
    task: T,
    request: Request<T>,
    participantValues: ParticipantValues = {},
  ): Promise<TaskResult<T> | null> {
    const { rig, folder } = this.getEnvironment();
    const id = this.nextId;
    this.nextId += 1;
    const controller = new AbortController();
    this.latest.get(task)?.abort();
    this.latest.set(task, controller);
    this.start();
    if (rig !== this.sentRig) {
      this.send({ type: 'rig', rig });
      this.sentRig = rig;
    }
    const ask = (work: Work): Promise<unknown> =>
      new Promise((resolve, reject) => {
        this.pending.set(id, { work, resolve, reject });
        controller.signal.addEventListener('abort', () => {
          if (this.pending.delete(id)) this.send({ type: 'cancel', id });
          resolve(null);
        });
        this.send({
          type: 'task',
          id,
          task,
          request,
          participantValues,
          folder: { path: folder.path, base: folder.base },
        });
      });
    return this.jobs.run(LABELS[task], ask, controller) as Promise<TaskResult<T> | null>;
  }

  start(): void {
    this.worker ??= new Worker(this.workerPath, { execArgv: [], resourceLimits: RESOURCE_LIMITS })
      .on('message', (message: FromWorker) => this.receive(message))
      .on('error', (error) => {
        this.worker = undefined;
        this.sentRig = null;
        for (const { reject } of this.pending.values()) {
          reject(new Refusal(`The analysis failed: ${messageOf(error)}`));
        }
        this.pending.clear();
      });
  }

  async close(): Promise<void> {
    await this.worker?.terminate();
  }

  private send(message: ToWorker): void {
    this.worker?.postMessage(message);
  }

  private receive(message: FromWorker): void {
    const pending = this.pending.get(message.id);
    if ('fraction' in message) return pending?.work.progress?.(message.fraction);
    this.pending.delete(message.id);
    if ('result' in message) pending?.resolve(message.result);
    else pending?.reject(new Refusal(message.problem.message, message.problem));
  }
}
