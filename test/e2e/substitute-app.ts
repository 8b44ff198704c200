// Stands in for Playwright's ElectronApplication where Electron's binary is missing. The real Electron host runs
// under Node, and Chromium shows the real page for each of its windows, with a bridge in place of the preload.
import { fork } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { join } from 'node:path';
import { chromium, type Page } from '@playwright/test';
import { chromiumPath } from '../support/programs';
import { ROOT } from '../support/project';

/** Chromium knows no scheme of ours. Requests for this address are answered here, and never reach a network. */
const ORIGIN = 'http://sweepbench.localhost/';
const PAGE = 'sweepbench://app/';

/** Runs in the page, before its own scripts. */
function addBridge() {
  window.sweepbench = {
    call: (call) => window.callHost(call),
    listen: (listener) => (window.deliver = listener),
  };
  navigator.clipboard.writeText = (text) => window.copyInHost(text);
}

export async function launchSubstitute({ args, env }: { args: string[]; env: object }) {
  const browser = await chromium.launch({ executablePath: chromiumPath, args: ['--disable-gpu'] });
  const context = await browser.newContext();
  const script = join(ROOT, 'test', 'support', 'electron-substitute.js');
  const child = fork(script, args, { env, execArgv: [], serialization: 'advanced' });
  const ended = once(child, 'exit');
  const events = new EventEmitter();
  const pages = new Map<number, Promise<Page>>();
  let nextId = 0;

  /** Runs a function in the main process, with the `electron` module as its first argument. */
  async function evaluate(action, argument?: unknown) {
    const id = nextId++;
    child.send({ id, source: String(action), argument }, () => undefined);
    const [reply] = await Promise.race([once(events, `result ${id}`), ended]);
    if (typeof reply !== 'object' || !reply) throw new Error('The app has ended.');
    if (reply.error) throw reply.error;
    return reply.result;
  }

  async function newPage(index: number) {
    const page = await context.newPage();
    const call = (_, { index, call }) => substitute.seen.windows[index].call(call.method, call.request);
    // A page whose app has ended gets no answer, and no error either.
    const never = () => new Promise(() => undefined);
    await page.exposeFunction('callHost', (message) => evaluate(call, { index, call: message }).catch(never));
    await page.exposeFunction('copyInHost', (text) =>
      evaluate(({ clipboard }, text) => clipboard.writeText(text), text),
    );
    await page.addInitScript(addBridge);
    return page;
  }

  await context.route('**', async (route) => {
    const fetchFile = async (_, url) => {
      const response = await substitute.seen.fetch(url);
      const body = Buffer.from(await response.arrayBuffer());
      return { status: response.status, headers: Object.fromEntries(response.headers), body };
    };
    await route.fulfill(await evaluate(fetchFile, route.request().url().replace(ORIGIN, PAGE)));
  });

  async function follow({ type, index, url, message }) {
    const isNew = !pages.has(index);
    if (isNew) pages.set(index, newPage(index));
    const page = await pages.get(index)!;
    if (type === 'send') return page.evaluate((event) => window.deliver?.(event), message);
    if (type === 'closed') return page.close();
    await (isNew ? page.goto(url.replace(PAGE, ORIGIN)) : page.reload());
    if (isNew) events.emit('window', page);
  }
  child.on('message', (message) => {
    if (message.type === 'result') events.emit(`result ${message.id}`, message);
    // As in Electron, a message to a page that is loading or gone is lost.
    else follow(message).catch(() => undefined);
  });
  const closed = ended.then(() => browser.close());
  const nextWindow = async () => {
    const [page] = (await Promise.race([once(events, 'window'), closed])) ?? [];
    if (!page) throw new Error('The app has ended with no window.');
    return page as Page;
  };
  const firstWindow = await nextWindow();
  return {
    evaluate,
    closed,
    process: () => child,
    firstWindow: async () => firstWindow,
    waitForEvent: nextWindow,
  };
}
