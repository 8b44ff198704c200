import { once } from 'node:events';
import { decode, encode } from '@msgpack/msgpack';
import { WebSocket } from 'ws';

/** Talks to a browser host as its page does. `heard` has every event, with the time that it came. */
export async function connect(url: string) {
  const socket = new WebSocket(url.replace('http', 'ws').replace(/#.*/, ''), { origin: new URL(url).origin });
  const heard = [];
  const waiting = new Map();
  let nextId = 0;
  socket.on('error', () => undefined);
  socket.on('message', (bytes: Buffer) => {
    const message = decode(bytes) as Record<string, unknown>;
    if ('event' in message) heard.push({ ...message, atMs: Date.now() });
    else waiting.get(message.id)(message);
  });
  await once(socket, 'open');
  async function call(method: string, request: unknown = null) {
    const id = nextId++;
    socket.send(encode({ id, method, request }));
    const { response, problem } = await new Promise((resolve) => waiting.set(id, resolve));
    if (problem) throw new Error(problem.message);
    return response;
  }
  const events = (name: string) => heard.filter(({ event }) => event === name).map(({ data }) => data);
  return { call, heard, events };
}
