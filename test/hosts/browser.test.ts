import { once } from 'node:events';
import { request } from 'node:http';
import { decode, encode } from '@msgpack/msgpack';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { LIMITS } from '../../shared/util/limits';
import { cli, firstLine, startCli } from '../support/project';
import { noCards } from '../support/virtual-card';

describe('the browser host, on loopback', () => {
  let server: ReturnType<typeof startCli>;
  let url: URL;
  beforeAll(async () => {
    server = startCli(['serve'], noCards());
    url = new URL(await firstLine(server));
  });
  afterAll(() => void server.kill());

  async function get(path: string, headers = {}) {
    const [response] = await once(
      request({ host: '127.0.0.1', port: url.port, path, headers }).end(),
      'response',
    );
    return {
      status: response.statusCode,
      headers: response.headers,
      body: Buffer.concat(await response.toArray()).toString(),
    };
  }

  async function connect(search = url.search, options: object = { origin: url.origin }) {
    const socket = new WebSocket(`ws://${url.host}/${search}`, options);
    await once(socket, 'open');
    return socket.on('error', () => undefined);
  }

  async function ask(socket: WebSocket, method: string) {
    socket.send(encode({ id: 1, method, request: null }));
    return decode((await once(socket, 'message'))[0]) as {
      response: unknown;
      problem: { message: string } | null;
    };
  }

  it('prints an address on 127.0.0.1 with a long token, and serves the page under a strict policy', async () => {
    expect(url.href).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=[0-9a-f]{48}$/);
    const page = await get(`/${url.search}`);
    expect(page.headers['content-security-policy']).toMatch(/default-src 'none'; script-src 'self';/);
    expect((await get(/src="\.(.*?)"/.exec(page.body)![1])).status).toBe(200);
  });

  it('refuses a missing or wrong token', async () => {
    for (const search of ['', '?token=', `?token=${'0'.repeat(48)}`]) {
      expect((await get(`/${search}`)).status).toBe(403);
      await expect(connect(search)).rejects.toThrow(/403/);
    }
  });

  it('refuses a wrong Host, and a wrong or missing Origin', async () => {
    for (const headers of [{ Host: `other.test:${url.port}` }, { Origin: 'http://other.test' }])
      expect((await get(`/${url.search}`, headers)).status).toBe(403);
    for (const options of [{}, { origin: 'null' }, { origin: url.origin, headers: { Host: 'other.test' } }])
      await expect(connect(url.search, options)).rejects.toThrow(/403/);
  });

  it.each([
    '/../main/cli.js',
    '/assets/../../main/cli.js',
    '/%2e%2e/%2e%2e/package.json',
    '/assets/..%5c..%5cNOTICES.md',
    '/assets/',
  ])('serves no %s', async (path) => {
    expect((await get(path + url.search)).status).toBe(404);
  });

  it.each([
    ['an oversized', Buffer.alloc(LIMITS.messageBytes + 1), 1009],
    ['an unreadable', Buffer.from([0xc1]), 1007],
  ])('closes on %s message, and goes on serving', async (_, message, code) => {
    const socket = await connect();
    socket.send(message);
    expect(await new Promise((resolve) => socket.on('close', resolve))).toBe(code);
    expect((await ask(await connect(), 'app.start')).problem).toBeNull();
  });

  it('gives the listener’s address the listener’s rights alone', async () => {
    const listenerUrl = new URL((await ask(await connect(), 'host.openListener')).response as string);
    const listener = await connect(listenerUrl.search);
    expect([
      (await ask(listener, 'listener.view')).problem,
      (await ask(listener, 'app.start')).problem?.message,
    ]).toEqual([null, 'This window cannot call "app.start".']);
  });

  it('lets a second page take over from the first', async () => {
    const closed = once(await connect(), 'close');
    await connect();
    expect((await closed)[0]).toBe(4001);
  });

  it('says so where the port is taken', async () => {
    expect(await cli(['serve', '--port', url.port], noCards())).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^Port \d+ cannot be used/),
    });
  });
});
