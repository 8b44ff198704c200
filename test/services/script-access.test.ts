import { describe, expect, it } from 'vitest';
import { allowed, sessionFile, START } from '../support/script-runs';
import { post } from '../support/scripts';
import { closedAfterEach } from '../support/workstations';

const open = closedAfterEach();

describe('the interface for scripts', () => {
  it('is off until it is turned on, and has a new token each time', async () => {
    const bench = await open();
    expect(bench.startup.scriptAddress).toBeNull();
    await expect(bench.call('scripts.allow', { isOn: true }, 'listener')).rejects.toThrow('cannot call');
    const { address, send } = await allowed(bench);
    expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=\w{48}$/);
    await bench.call('scripts.allow', { isOn: false });
    await expect(send('stop')).rejects.toThrow('ECONNREFUSED');
    expect((await allowed(bench)).address.slice(-48)).not.toBe(address.slice(-48));
  });

  it('refuses a wrong token, a web page and another host, and knows no other route', async () => {
    const { address, send, runs } = await allowed(await open({ session: sessionFile() }));
    const body = { ...START, rehearsal: true };
    const replies = await Promise.all([
      post(address.replace(/token=.*/, `token=${'0'.repeat(48)}`), 'start', body),
      post(address.replace(/token=.*/, ''), 'start', body),
      ...[new URL(address).origin, 'null'].map((Origin) => send('start', body, { headers: { Origin } })),
      send('start', body, { headers: { Host: `localhost:${new URL(address).port}` } }),
      send('rig.select'),
      send('constructor'),
      send('start', '', { method: 'GET' }),
    ]);
    expect(replies.map(({ status }) => status)).toEqual([403, 403, 403, 403, 403, 404, 404, 405]);
    expect(await runs()).toEqual([]);
  });

  it('needs a calibrated rig and a saved session for a real run, and a start before anything else', async () => {
    const { send } = await allowed(await open({ session: sessionFile() }));
    expect(await send('start', START)).toMatchObject({
      status: 422,
      error: expect.stringContaining('needs a calibrated rig'),
    });
    for (const route of ['play', 'prepare', 'ask', 'log', 'end'])
      expect((await send(route)).error).toContain('Send "start" first');
    expect((await send('stop')).status).toBe(200);
    expect((await (await allowed(await open())).send('start', START)).error).toContain(
      'Save the session first',
    );
  });
});
