import { decode, encode } from '@msgpack/msgpack';
import type { Bridge } from '../shared/api/bridge';
import {
  EVENTS,
  METHODS,
  type EventData,
  type EventName,
  type Method,
  type Request,
  type Response,
} from '../shared/api/contract';
import { eventSchema, REPLACED, replySchema, type Call } from '../shared/api/wire';
import { LIMITS } from '../shared/util/limits';
import { Refusal } from '../shared/util/refusal';

declare global {
  interface Window {
    sweepbench?: Bridge;
  }
}

const listeners = new Set<{ event: string; listener(data: unknown): void }>();
let send: (call: Call) => Promise<unknown>;
let onLost: (why: string) => void = () => undefined;
let nextId = 0;

function hear(message: unknown): void {
  const { event, data } = eventSchema.parse(message);
  const parsed = EVENTS[event as EventName].parse(data);
  for (const entry of listeners) if (entry.event === event) entry.listener(parsed);
}

function connectSocket(): Promise<void> {
  const socket = new WebSocket(`ws://${location.host}/${location.search}`);
  const waiting = new Map<number, { resolve(reply: unknown): void; reject(error: Error): void }>();
  let lost = 'The workstation does not answer. Start Sweepbench again.';
  socket.binaryType = 'arraybuffer';
  socket.onmessage = ({ data }: MessageEvent<ArrayBuffer>) => {
    const message = decode(data) as { id?: number };
    if (message.id === undefined) return hear(message);
    waiting.get(message.id)?.resolve(message);
    waiting.delete(message.id);
  };
  send = (message) =>
    new Promise((resolve, reject) => {
      const bytes = encode(message, { ignoreUndefined: true });
      if (socket.readyState !== WebSocket.OPEN) throw new Refusal(lost);
      if (bytes.length > LIMITS.messageBytes) {
        throw new Refusal('That is too large to hand to the workstation.');
      }
      waiting.set(message.id, { resolve, reject });
      socket.send(bytes);
    });
  return new Promise((resolve, reject) => {
    socket.onopen = () => resolve();
    socket.onclose = ({ code }) => {
      lost =
        code === REPLACED
          ? 'Sweepbench is now open in another tab.'
          : 'Sweepbench has ended. Start it again; unsaved work is offered back.';
      for (const each of [...waiting.values(), { reject }]) each.reject(new Refusal(lost));
      onLost(lost);
    };
  });
}

/** Reaches the workstation through Electron's preload where there is one, and otherwise over loopback. */
export async function connect(): Promise<void> {
  const bridge = window.sweepbench;
  if (!bridge) return connectSocket();
  bridge.listen(hear);
  send = (message) => bridge.call(message);
}

/** The request must be plain data, not a reactive proxy. */
export async function call<M extends Method>(method: M, request: Request<M>): Promise<Response<M>> {
  const { response, problem } = replySchema.parse(await send({ id: nextId++, method, request }));
  if (problem) throw new Refusal(problem.message, problem);
  return METHODS[method][1].parse(response) as Response<M>;
}

/** Gives the call that stops listening. */
export function on<E extends EventName>(event: E, listener: (data: EventData<E>) => void): () => void {
  const entry = { event, listener };
  listeners.add(entry);
  return () => void listeners.delete(entry);
}

export function whenLost(listener: (why: string) => void): void {
  onLost = listener;
}
