import { once } from 'node:events';
import { decode, encode } from '@msgpack/msgpack';
import { WebSocket } from 'ws';
import type { Method, Response } from '../../shared/api/contract';
import type { ListenerView } from '../../shared/api/results';
import type { Reply, WireEvent } from '../../shared/api/wire';
import { Refusal } from '../../shared/util/refusal';

/** The host has gone while something was awaited from it. */
export class ConnectionLost extends Error {}

/** One window's socket to a browser host. Unlike the other tests' client, it expects the host to die. */
export class Connection {
  private readonly replies = new Map<number, Reply>();
  private readonly views: ListenerView[] = [];
  private nextId = 0;
  private wake = () => {};

  private constructor(private readonly socket: WebSocket) {
    // An error is followed by `close`.
    socket.on('error', () => undefined);
    socket.on('close', () => this.wake());
    socket.on('message', (bytes: Buffer) => {
      const message = decode(bytes) as Reply | WireEvent;
      if (!('event' in message)) this.replies.set(message.id, message);
      else if (message.event === 'listener') this.views.push(message.data as ListenerView);
      this.wake();
    });
  }

  static async open(url: string) {
    const { origin, host, search } = new URL(url);
    const socket = new WebSocket(`ws://${host}/${search}`, { origin });
    const connection = new Connection(socket);
    await once(socket, 'open');
    return connection;
  }

  /** Makes one call at a time. Throws a Refusal for the product's problem, or ConnectionLost. */
  async call<M extends Method>(method: M, request: unknown = null) {
    const id = this.nextId++;
    this.socket.send(encode({ id, method, request }), () => undefined);
    const { response, problem } = await this.waitFor(() => this.replies.get(id));
    this.replies.delete(id);
    if (problem) throw new Refusal(`${method}: ${problem.message}`);
    return response as Response<M>;
  }

  /** Returns the listener's views in turn. Throws ConnectionLost after the last that the host sent. */
  nextView() {
    return this.waitFor(() => this.views.shift());
  }

  forgetViews() {
    this.views.length = 0;
  }

  private async waitFor<T>(take: () => T | undefined): Promise<T> {
    for (;;) {
      const taken = take();
      if (taken) return taken;
      if (this.socket.readyState === WebSocket.CLOSED) throw new ConnectionLost('The host has gone.');
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }
}
