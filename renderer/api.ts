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
let disconnectListener: (reason: string) => void = () => undefined;
let nextId = 0;

function dispatchToListeners(message: unknown): void {
  const { event, data } = eventSchema.parse(message);
  const parsed = EVENTS[event as EventName].parse(data);
  for (const entry of listeners) {
    if (entry.event === event) entry.listener(parsed);
  }
}

function connectSocket(): Promise<void> {
  const socket = new WebSocket(`ws://${location.host}/${location.search}`);
  const pendingCalls = new Map<number, { resolve(reply: unknown): void; reject(error: Error): void }>();
  let disconnectReason = 'Sweepbench does not respond. Start it again.';
  socket.binaryType = 'arraybuffer';
  socket.onmessage = ({ data }: MessageEvent<ArrayBuffer>) => {
    const message = decode(data) as { id?: number };
    if (message.id === undefined) return dispatchToListeners(message);
    pendingCalls.get(message.id)?.resolve(message);
    pendingCalls.delete(message.id);
  };
  send = (message) =>
    new Promise((resolve, reject) => {
      const bytes = encode(message, { ignoreUndefined: true });
      if (socket.readyState !== WebSocket.OPEN) throw new Refusal(disconnectReason);
      if (bytes.length > LIMITS.messageBytes) {
        throw new Refusal('The data are too large to send. Use a smaller file, or fewer stimuli.');
      }
      pendingCalls.set(message.id, { resolve, reject });
      socket.send(bytes);
    });
  return new Promise((resolve, reject) => {
    socket.onopen = () => resolve();
    socket.onclose = ({ code }) => {
      disconnectReason =
        code === REPLACED
          ? 'Sweepbench is now open in another tab.'
          : 'Sweepbench has closed. Start it again, and you can recover any unsaved work.';
      for (const pending of pendingCalls.values()) pending.reject(new Refusal(disconnectReason));
      // This has an effect only if the socket never opened.
      reject(new Refusal(disconnectReason));
      disconnectListener(disconnectReason);
    };
  });
}

/**
 * Connects to the workstation: through Electron's preload script if there is one, and otherwise through a
 * WebSocket on this PC. Throws a Refusal if the socket cannot be opened.
 */
export async function connect(): Promise<void> {
  const bridge = window.sweepbench;
  if (!bridge) return connectSocket();
  bridge.listen(dispatchToListeners);
  send = (message) => bridge.call(message);
}

/**
 * Calls an API method and returns its response. Throws a Refusal if the workstation reports a problem or the
 * connection is lost. The request must be plain data, not a reactive proxy.
 */
export async function call<M extends Method>(method: M, request: Request<M>): Promise<Response<M>> {
  const id = nextId;
  nextId++;
  const reply = await send({ id, method, request });
  const { response, problem } = replySchema.parse(reply);
  if (problem) throw new Refusal(problem.message, problem);
  const [, responseSchema] = METHODS[method];
  return responseSchema.parse(response) as Response<M>;
}

/** Listens to an API event. Returns a function that stops listening. */
export function on<E extends EventName>(event: E, listener: (data: EventData<E>) => void): () => void {
  const entry = { event, listener };
  listeners.add(entry);
  return () => {
    listeners.delete(entry);
  };
}

/** Sets the one listener that is called, with a message for the user, if the WebSocket closes. */
export function onDisconnect(listener: (reason: string) => void): void {
  disconnectListener = listener;
}
