import { EventEmitter } from 'node:events';
import { RunningStream } from '../../main/audio/running-stream';
import { SimulatedAddon } from './simulated-addon';

/** Stands in for the audio process: the real stream and feeder, on a simulated addon. Messages take 1 ms. */
export class SimulatedProcess extends EventEmitter {
  readonly addon = new SimulatedAddon();
  frozen = false;
  hangsOnOpening = false;
  killed = false;
  sentFrames = 0;
  private stream: RunningStream;

  constructor() {
    super();
    setInterval(() => this.report({ type: 'alive' }), 250);
  }

  send(command) {
    if (command.type === 'block') this.sentFrames += command.stereo.length / 2;
    setTimeout(() => this.frozen || this.handle(command), 1);
  }

  kill() {
    this.killed = true;
    this.addon.stall(Infinity);
    setTimeout(() => this.emit('exit', null, 'SIGKILL'), 1);
  }

  private handle(command) {
    if (command.type === 'block') return this.stream.add(command);
    if (command.type === 'preload') return this.stream.preload(command.blocks);
    if (command.type === 'play-preloaded') return this.stream.playPreloaded(command.id);
    if (command.type === 'stop') return this.stream.stop(command.id);
    if (command.type === 'background-block') return this.stream.addBackground(command);
    if (command.type === 'background-stop') return this.stream.stopBackground();
    this.report({ type: 'opening' });
    this.frozen = this.hangsOnOpening;
    if (!this.frozen)
      this.stream = new RunningStream(this.addon, command.config, (report) => this.report(report));
  }

  private report(message) {
    if (!this.frozen && !this.killed) setTimeout(() => this.emit('message', structuredClone(message)), 1);
  }
}

/** Returns an object that gets the promise's `value` or `error`, and the time `atMs`, when it settles. */
export function watch(promise: Promise<unknown>) {
  const state = {};
  promise.then(
    (value) => Object.assign(state, { value, atMs: performance.now() }),
    (error) => Object.assign(state, { error: error.message, atMs: performance.now() }),
  );
  return state;
}
