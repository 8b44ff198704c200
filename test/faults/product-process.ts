import { spawn, type ChildProcess } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { BIN, outcomeOf, ROOT } from '../support/project';
import type { AimedFault, Operation } from './fault';

const INJECTOR = pathToFileURL(join(ROOT, 'test', 'faults', 'fault-injector.js')).href;

/** What the injector is to do from now on. Empty orders leave the product alone. */
export interface Orders {
  fault?: AimedFault;
  runSeed?: number;
}

/** What the injector has seen of one piece of work. */
export interface Observation {
  operations: Operation[];
  /** The operation at which the fault struck, or null if it did not. */
  struckAt: Operation | null;
}

/** The built `sweepbench` command in a child process, with the fault injector loaded. */
export class ProductProcess {
  readonly child: ChildProcess;
  readonly outcome: ReturnType<typeof outcomeOf>;
  observation: Observation = { operations: [], struckAt: null };
  private killTimer: NodeJS.Timeout | undefined;
  private onOrdered = () => {};

  constructor(
    args: string[],
    env: object,
    private orders: Orders = {},
  ) {
    this.child = spawn(process.execPath, ['--import', INJECTOR, BIN, ...args], {
      env: { ...process.env, ...env, FAULT_ORDERS: JSON.stringify(orders) },
      stdio: ['ignore', 'pipe', 'pipe', 'pipe', 'ipc'],
    });
    this.outcome = outcomeOf(this.child);
    this.child.once('exit', () => clearTimeout(this.killTimer));
    const reports = createInterface(this.child.stdio[3] as Readable);
    reports.on('line', (line) => this.takeReport(JSON.parse(line)));
  }

  get hasEnded() {
    return this.child.exitCode !== null || this.child.signalCode !== null;
  }

  /** Replaces the orders. Resolves when every earlier report has come in, or the process has ended. */
  async order(orders: Orders) {
    clearTimeout(this.killTimer);
    this.orders = orders;
    const isOrdered = new Promise<void>((resolve) => (this.onOrdered = resolve));
    // Sending fails only if the process has ended, which `outcome` shows.
    this.child.send(orders, () => undefined);
    await (this.child.killed ? this.outcome : Promise.race([isOrdered, this.outcome]));
  }

  async kill() {
    this.child.kill('SIGKILL');
    await this.outcome;
  }

  private takeReport({ type, operation }: { type: string; operation: Operation }) {
    if (type === 'ordered') this.onOrdered();
    if (type === 'performed') this.observation.operations.push(operation);
    if (type === 'struck') this.observation.struckAt ??= operation;
    if (type === 'awaits kill') this.killSoon(operation);
  }

  private killSoon(operation: Operation) {
    const { fault } = this.orders;
    // The work may have ended while the report was on its way.
    if (!fault) return;
    this.killTimer = setTimeout(() => {
      if (this.child.kill('SIGKILL')) this.observation.struckAt = operation;
    }, fault.delayMs);
  }
}
