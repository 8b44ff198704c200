import type { IncomingMessage } from 'node:http';
import { decode, encode } from '@msgpack/msgpack';
import { WebSocketServer, type WebSocket } from 'ws';
import { REPLACED, type Role } from '../../../shared/api/wire';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import type { Host, InstallPaths } from '../../services/environment';
import { addressOf, hasToken, listenOnLoopback, newToken } from '../../services/loopback';
import type { Services } from '../../services/services';
import { Workstation } from '../../services/workstation';
import { loadRendererFiles } from '../renderer-files';

export interface BrowserHost {
  url: string;
  services: Services;
  close(): Promise<void>;
}

const INVALID_DATA_CLOSE_CODE = 1007;

function refuseInBrowser(): never {
  throw new Refusal('In a browser, the page does this itself.');
}

/** Serves the workstation on loopback. A token in the address says which window a page is. */
export async function startBrowserHost(
  paths: InstallPaths,
  sessionPath: string | undefined,
  port: number,
): Promise<BrowserHost> {
  const { server, authority } = await listenOnLoopback(port);
  const tokens: Record<Role, string> = {
    experimenter: newToken(),
    listener: newToken(),
  };
  const files = loadRendererFiles(paths.renderer, `ws://${authority}`);
  const host: Host = {
    kind: 'browser',
    chooseFile: refuseInBrowser,
    ask: refuseInBrowser,
    quit: refuseInBrowser,
    openListener: () => `http://${authority}/?token=${tokens.listener}#listener`,
  };
  const workstation = new Workstation(paths, host);
  await workstation.open(sessionPath).catch((error: unknown) => {
    server.close();
    throw error;
  });

  /** The Host check stops DNS rebinding, and the Origin check stops other sites' pages. */
  const authorize = (request: IncomingMessage, needsOrigin: boolean): { role: Role; path: string } | null => {
    const { host: hostHeader, origin } = request.headers;
    const isOriginAllowed = origin === undefined ? !needsOrigin : origin === `http://${authority}`;
    if (hostHeader !== authority || !isOriginAllowed) return null;
    const role = (Object.keys(tokens) as Role[]).find((each) => hasToken(request, tokens[each]));
    return role ? { role, path: addressOf(request).path } : null;
  };

  server.on('request', (request: IncomingMessage, response) => {
    const authorized = authorize(request, false);
    const file = authorized && request.method === 'GET' ? files.get(authorized.path) : undefined;
    if (!authorized || !file) {
      response.writeHead(authorized ? 404 : 403, { 'Content-Type': 'text/plain' });
      response.end(authorized ? 'Not found.' : 'Open the address that Sweepbench printed, with its token.');
      return;
    }
    // The page hands its token on in its links. A cookie would also go to every other port of this PC.
    const withToken = (): string =>
      file.body.toString().replace(/"(\.\/assets\/[^"]+)"/g, `"$1?token=${tokens[authorized.role]}"`);
    response.writeHead(200, file.headers).end(authorized.path === '/' ? withToken() : file.body);
  });

  const sockets = new WebSocketServer({ noServer: true, maxPayload: LIMITS.messageBytes });
  let experimenter: { socket: WebSocket; detach(): void } | undefined;
  const connect = (socket: WebSocket, role: Role): void => {
    const send = (message: unknown): void =>
      socket.send(encode(message, { ignoreUndefined: true }), () => undefined);
    const detach = workstation.attach(role, send);
    if (role === 'experimenter') {
      // Two pages editing one session would overwrite each other.
      experimenter?.detach();
      experimenter?.socket.close(REPLACED);
      experimenter = { socket, detach };
    }
    socket.on('close', detach).on('error', detach);
    socket.on('message', (data: Buffer) => {
      if (socket.readyState !== socket.OPEN) return;
      try {
        void workstation.call(role, decode(data)).then(send);
      } catch {
        socket.close(INVALID_DATA_CLOSE_CODE);
      }
    });
  };
  server.on('upgrade', (request: IncomingMessage, socket, head) => {
    const authorized = authorize(request, true);
    socket.on('error', () => socket.destroy());
    if (authorized) {
      sockets.handleUpgrade(request, socket, head, (connected) => connect(connected, authorized.role));
    } else socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n');
  });

  return {
    url: `http://${authority}/?token=${tokens.experimenter}`,
    services: workstation.services,
    async close() {
      await workstation.close();
      for (const socket of sockets.clients) socket.terminate();
      server.closeAllConnections();
      server.close();
    },
  };
}
