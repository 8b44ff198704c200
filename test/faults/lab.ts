import assert from 'node:assert/strict';
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Method } from '../../shared/api/contract';
import { Refusal } from '../../shared/util/refusal';
import { firstLine, scratch, writeJson } from '../support/project';
import { VirtualCard } from '../support/virtual-card';
import { Connection, ConnectionLost } from './connection';
import { DISK_ERROR } from './fault';
import { ProductProcess, type Observation, type Orders } from './product-process';

/**
 * A lab PC: a user's folder, a virtual card, and a browser host with its two windows. Starting a host takes
 * longer than most cases, so the host that has checked one case is also the one that the next case strikes.
 */
export class Lab {
  private readonly root = scratch();
  readonly home = join(this.root, 'home');
  /** For the files of the present case. */
  readonly folder = join(this.root, 'case');
  private readonly card = new VirtualCard();
  private readonly env = { ...this.card.env, SWEEPBENCH_HOME: this.home };
  private processes: ProductProcess[] = [];
  private host: ProductProcess | undefined;
  private experimenter!: Connection;
  listener!: Connection;

  static async open() {
    const lab = new Lab();
    await lab.card.plugIn();
    return lab;
  }

  async close() {
    await this.killProduct();
    await this.card.pullOut();
    for (const folder of [this.root, this.card.folder]) rmSync(folder, { recursive: true });
  }

  call<M extends Method>(method: M, request: unknown = null) {
    return this.experimenter.call(method, request);
  }

  /** Removes what earlier work has left, and leaves a host with an empty session and no rig. */
  async reset() {
    for (const folder of [this.home, this.folder]) {
      rmSync(folder, { recursive: true, force: true });
      mkdirSync(folder);
    }
    writeJson(this.home, 'settings.json', { rigId: null, silent: true });
    await this.restartIfKilled();
    await this.call('rig.select', { id: null, silent: true });
    await this.call('document.new', { template: null });
  }

  startCommand(args: string[], orders?: Orders) {
    const command = new ProductProcess(args, this.env, orders);
    this.processes = [...this.processes.filter(({ hasEnded }) => !hasEnded), command];
    return command;
  }

  async killProduct() {
    await Promise.all(this.processes.map((each) => each.kill()));
  }

  /** Starts a host unless one is running, and checks that it has no complaint. Returns true if it started one. */
  async restartIfKilled() {
    if (this.host && !this.host.hasEnded) return false;
    this.host = this.startCommand(['serve']);
    this.experimenter = await Connection.open(await firstLine(this.host.child));
    this.listener = await Connection.open((await this.call('host.openListener'))!);
    const { notices } = await this.call('app.start');
    assert.deepEqual(notices, [], 'The product complains when it starts.');
    return true;
  }

  /** Ends a lasting failure of the disk, and cancels a fault that is still to come. */
  mend() {
    return this.host!.order({});
  }

  /**
   * Does some work in the host under these orders. The work may be cut short by the fault, but any other
   * error is thrown.
   */
  async observe(orders: Orders, work: () => Promise<unknown>): Promise<Observation> {
    const host = this.host!;
    await host.order(orders);
    const observation: Observation = { operations: [], struckAt: null };
    host.observation = observation;
    const error = await work().then(
      () => null,
      (thrown: Error) => thrown,
    );
    await this.mend();
    host.observation = { operations: [], struckAt: null };
    const struckKind = observation.struckAt && orders.fault?.kind;
    if (host.hasEnded) {
      const { stderr } = await host.outcome;
      const wasKilled = struckKind && host.child.signalCode === 'SIGKILL';
      assert.ok(wasKilled, `The host ended by itself. ${stderr}`);
    }
    const isLostToKill = error instanceof ConnectionLost && host.hasEnded;
    const isDiskRefusal =
      error instanceof Refusal && struckKind === 'failed write' && DISK_ERROR.test(error.message);
    if (error && !isLostToKill && !isDiskRefusal) throw error;
    return observation;
  }
}
