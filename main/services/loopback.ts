// What the servers on 127.0.0.1 have in common: the window's in a browser, and that for scripts.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { messageOf, Refusal } from '../../shared/util/refusal';

const LOOPBACK = '127.0.0.1';

/** Returns a server, and what the Host header of a request to it must be. Port 0 is any free one. Refuses a port that is taken. */
export async function listenOnLoopback(port: number): Promise<{ server: Server; authority: string }> {
  const server = createServer().listen(port, LOOPBACK);
  await once(server, 'listening').catch((error: unknown) => {
    throw new Refusal(
      `Port ${port} cannot be used (${messageOf(error)}). Choose another, or leave --port out.`,
    );
  });
  return { server, authority: `${LOOPBACK}:${(server.address() as AddressInfo).port}` };
}

export function newToken(): string {
  return randomBytes(24).toString('hex');
}

export function addressOf({ url = '' }: IncomingMessage): { path: string; query: URLSearchParams } {
  const [path, query] = url.split('?');
  return { path, query: new URLSearchParams(query) };
}

export function hasToken(request: IncomingMessage, token: string): boolean {
  const givenBytes = Buffer.from(addressOf(request).query.get('token') ?? '');
  const tokenBytes = Buffer.from(token);
  return givenBytes.length === tokenBytes.length && timingSafeEqual(givenBytes, tokenBytes);
}
