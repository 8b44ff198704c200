import type { EventData } from '../../shared/api/contract';
import type { Work } from '../../shared/util/pacing';
import { Refusal } from '../../shared/util/refusal';

const QUIET_MS = 200;
const REPORT_EVERY_MS = 100;

/** Long work that shows its progress and can be cancelled. Quick work shows nothing. */
export class Jobs {
  private readonly running = new Map<number, AbortController>();
  private nextId = 1;

  constructor(private readonly emit: (event: 'job', job: EventData<'job'>) => void) {}

  /** Runs a task under this label, and returns its result. Cancelling aborts the task's signal with a Refusal. */
  async run<T>(
    label: string,
    task: (work: Work) => Promise<T>,
    controller = new AbortController(),
  ): Promise<T> {
    const id = this.nextId;
    this.nextId += 1;
    this.running.set(id, controller);
    let dueMs = performance.now() + QUIET_MS;
    let shown = false;
    const progress = (fraction: number): void => {
      if (performance.now() < dueMs) return;
      dueMs = performance.now() + REPORT_EVERY_MS;
      shown = true;
      this.emit('job', { id, label, fraction, done: false });
    };
    try {
      return await task({ signal: controller.signal, progress });
    } finally {
      this.running.delete(id);
      if (shown) this.emit('job', { id, label, fraction: 1, done: true });
    }
  }

  cancel(id: number): void {
    this.running.get(id)?.abort(new Refusal('Cancelled.'));
  }

  cancelAll(): void {
    for (const id of this.running.keys()) this.cancel(id);
  }
}
