// The HTTP interface for scripts. It has a port and a token of its own, and knows none of the window's methods.
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import { setImmediate } from 'node:timers/promises';
import { SCRIPT_ROUTES, withLists, type ScriptRoute } from '../../../shared/api/script-routes';
import { LIMITS } from '../../../shared/util/limits';
import { Queue } from '../../../shared/util/queue';
import { describeProblem, messageOf, problemOf, Refusal } from '../../../shared/util/refusal';
import { addressOf, hasToken, listenOnLoopback, newToken } from '../loopback';
import { PausedRefusal, type ScriptReply } from './script-loop';
import { ScriptRequests } from './script-requests';

const REFUSED = 422;

class HttpRefusal extends Refusal {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** What is beyond the limit is read and dropped, since a client that is still sending would not see the reply. */
async function readText(request: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  let byteCount = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    byteCount += chunk.length;
    if (byteCount <= LIMITS.scriptRequestBytes) chunks.push(chunk);
  }
  if (byteCount > LIMITS.scriptRequestBytes) {
    throw new Refusal(
      `The request is larger than the limit of ${LIMITS.scriptRequestBytes / 2 ** 20} MB. Give samples as a WAV file, and name that.`,
    );
  }
  return Buffer.concat(chunks).toString();
}

function parseBody(text: string): Record<string, unknown> {
  // Octave can only post the fields of a form.
  const json = (text.startsWith('json=') ? new URLSearchParams(text).get('json') : text)?.trim();
  // R and MATLAB write an empty object as an empty list.
  if (!json || json === '[]') return {};
  let body: unknown;
  try {
    body = JSON.parse(json);
  } catch (error) {
    throw new Refusal(`The request is not JSON (${messageOf(error)}).`);
  }
  if (typeof body === 'object' && body !== null && !Array.isArray(body)) {
    return body as Record<string, unknown>;
  }
  throw new Refusal('The request must be a JSON object, with names for its values.');
}

/** It is off until `turnOn` is called. */
export class ScriptServer {
  private listening: { server: Server; authority: string; token: string } | undefined;
  private readonly changes = new Queue();

  constructor(
    private readonly requests: ScriptRequests,
    private readonly onChange: (address: string | null) => void,
    /** Gets every error that a script is told of. */
    private readonly onError: (error: unknown) => void,
  ) {}

  /** With its token. Null while it is off. */
  get address(): string | null {
    return this.listening ? `http://${this.listening.authority}/?token=${this.listening.token}` : null;
  }

  /** Each time that it has been off, it gets a new port and a new token. */
  turnOn(): Promise<void> {
    return this.changes.add(async () => {
      if (this.listening) return;
      this.listening = { ...(await listenOnLoopback(0)), token: newToken() };
      // A script may keep its connection open through a long wait.
      this.listening.server.keepAliveTimeout = 0;
      this.listening.server.on('request', (request, response) => void this.answer(request, response));
      this.onChange(this.address);
    });
  }

  /** Leaves the run of any script. */
  turnOff(): Promise<void> {
    return this.changes.add(async () => {
      const server = this.listening?.server;
      if (!server) return;
      this.listening = undefined;
      await this.requests.leave('Scripts were turned off.');
      // The reply to a request that was waiting is written first.
      await setImmediate();
      server.close();
      server.closeAllConnections();
      this.onChange(null);
    });
  }

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const closing = new AbortController();
    response.on('close', () => response.writableEnded || closing.abort());
    let status = 200;
    let reply: ScriptReply;
    try {
      reply = await this.replyTo(request, closing.signal);
    } catch (error) {
      if (!closing.signal.aborted) this.onError(error);
      reply = {
        error: describeProblem(problemOf(error)),
        ...(error instanceof PausedRefusal && { paused: true }),
      };
      // MATLAB's webwrite hides the body of any reply but 200.
      if (addressOf(request).query.get('status') !== '200') {
        status = error instanceof HttpRefusal ? error.status : REFUSED;
      }
    }
    response.writeHead(status, { 'Content-Type': 'application/json; charset=utf-8' });
    response.end(JSON.stringify(reply));
  }

  private async replyTo(request: IncomingMessage, closed: AbortSignal): Promise<ScriptReply> {
    const route = this.routeOf(request);
    if (route === 'stop') {
      this.requests.stop();
      return {};
    }
    const body = parseBody(await readText(request));
    if (!this.listening) throw new Refusal('Scripts were turned off.');
    return this.requests.handle(route, withLists(body), closed);
  }

  /** A browser gives every POST an Origin, and the Host check stops DNS rebinding. */
  private routeOf(request: IncomingMessage): ScriptRoute {
    const { host, origin } = request.headers;
    const { listening } = this;
    if (
      !listening ||
      host !== listening.authority ||
      origin !== undefined ||
      !hasToken(request, listening.token)
    ) {
      throw new HttpRefusal(
        403,
        'Use the address that Sweepbench gives for scripts, with its token. A web page cannot.',
      );
    }
    const routes = Object.keys(SCRIPT_ROUTES) as ScriptRoute[];
    const route = routes.find((each) => addressOf(request).path === `/script/${each}`);
    if (!route) {
      throw new HttpRefusal(
        404,
        `There is no such route. After /script/ comes one of: ${routes.join(', ')}.`,
      );
    }
    if (request.method !== 'POST') throw new HttpRefusal(405, 'Send it with POST.');
    return route;
  }
}
