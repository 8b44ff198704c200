import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { _electron, chromium, expect, type Page } from '@playwright/test';
import { chromiumPath } from '../support/programs';
import { firstLine, ROOT, scratch, startCli, writeJson } from '../support/project';
import { noCards } from '../support/virtual-card';
import { electronWindow } from './electron-window';
import { launchSubstitute } from './substitute-app';

const pointer = join(ROOT, 'node_modules', 'electron', 'path.txt');
/** Found by hand, since importing the package would start a download. */
export const electronPath = existsSync(pointer)
  ? join(ROOT, 'node_modules', 'electron', 'dist', readFileSync(pointer, 'utf8'))
  : undefined;
export const hasWindow = Boolean(electronPath ?? chromiumPath);

export interface Options {
  session?: string;
  rig?: object;
  env?: object;
  home?: string;
  /** Without Electron's binary, `electron` runs its host with a substitute. */
  host?: 'electron' | 'browser';
}

type Trigger = () => Promise<unknown>;

/** The workstation's window, whichever host it has. */
export interface Window {
  page: Page;
  home: string;
  pid: number;
  /** Runs `trigger`, and answers the file dialog that it opens. */
  chooseFile(path: string, trigger: Trigger): Promise<void>;
  /** Runs `trigger`, and answers the question that it raises. */
  answer(button: string, trigger: Trigger): Promise<void>;
  /** Expects a question with this text, and answers it with Enter, which must mean no. */
  decline(text: RegExp | string): Promise<void>;
  readClipboard(): Promise<string>;
  openedBy(trigger: Trigger): Promise<Page>;
  close(): Promise<void>;
  kill(): Promise<void>;
}

async function inElectron(env: Record<string, string>, session?: string): Promise<Omit<Window, 'home'>> {
  const options = { args: [resolve(ROOT), ...(session ? [session] : [])], env };
  const app = electronPath
    ? _electron.launch({ executablePath: electronPath, ...options })
    : launchSubstitute(options);
  return electronWindow(await app);
}

async function inBrowser(env: object, session?: string): Promise<Omit<Window, 'home'>> {
  const server = startCli(['serve', ...(session ? [session] : [])], env);
  const exited = once(server, 'exit');
  const [url, browser] = await Promise.all([
    firstLine(server),
    chromium.launch({ executablePath: chromiumPath, args: ['--disable-gpu'] }),
  ]);
  const context = await browser.newContext({ permissions: ['clipboard-read', 'clipboard-write'] });
  const page = await context.newPage();
  await page.goto(url);
  const end = async (signal: NodeJS.Signals) => {
    server.kill(signal);
    await Promise.all([exited, browser.close()]);
  };
  return {
    page,
    pid: server.pid!,
    async chooseFile(path, trigger) {
      await trigger();
      const field = page.getByLabel(/^(Name|New folder) or path/);
      await field.fill(path);
      await field.press('Enter');
      await field.waitFor({ state: 'detached' });
    },
    async answer(button, trigger) {
      await trigger();
      await page.getByRole('dialog').getByRole('button', { name: button, exact: true }).click();
    },
    async decline(text) {
      await expect(page.getByRole('dialog')).toContainText(text);
      await page.keyboard.press('Enter');
      await expect(page.getByRole('dialog')).toHaveCount(0);
    },
    readClipboard: () => page.evaluate(() => navigator.clipboard.readText()),
    openedBy: async (trigger) => (await Promise.all([context.waitForEvent('page'), trigger()]))[0],
    close: () => end('SIGTERM'),
    kill: () => end('SIGKILL'),
  };
}

const USUAL_HOST = process.env.E2E_HOST ?? (electronPath ? 'electron' : 'browser');

/** Opens the workstation at 1366×768: in Electron where its binary is present, and otherwise in a browser. */
export async function openWindow({
  session,
  rig,
  env,
  home = scratch(),
  host = USUAL_HOST,
}: Options = {}): Promise<Window> {
  if (rig) {
    mkdirSync(join(home, 'rigs'), { recursive: true });
    writeJson(join(home, 'rigs'), 'Booth.json', rig);
  }
  // With no virtual card the output is silent, so that no test can reach the machine's own card.
  if (rig || !env) writeJson(home, 'settings.json', { rigId: rig ? 'Booth.json' : null, silent: !rig });
  const all = { ...process.env, ...(env ?? noCards()), SWEEPBENCH_HOME: home } as Record<string, string>;
  const window = await (host === 'electron' ? inElectron(all, session) : inBrowser(all, session));
  window.page.context().setDefaultTimeout(20_000);
  await window.page.setViewportSize({ width: 1366, height: 768 });
  await window.page.getByRole('navigation').waitFor();
  return { ...window, home };
}

export const goTo = (page: Page, screen: string) =>
  page.getByRole('navigation').getByRole('button', { name: screen }).click();
export const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name, exact: true });
export const field = (page: Page, label: string) => page.getByLabel(label, { exact: true });

export async function menu(page: Page, name: string, item: string) {
  await button(page, name).click();
  await page.getByRole('menuitem', { name: item }).click();
}

export const choose = (page: Page, label: string, option: string) =>
  field(page, label).selectOption({ label: option });

/** Types into several fields, which are named by their labels. */
export async function fillIn(page: Page, texts: Record<string, string | number>) {
  for (const [label, text] of Object.entries(texts)) await field(page, label).fill(String(text));
}

/** Opens a group of fields that is folded. */
export const unfold = (page: Page, title: string) =>
  page.locator(`details[aria-label="${title}"]:not([open]) > summary`).click();

export const settled = (page: Page) =>
  page.waitForFunction(() => !document.querySelector('[aria-busy=true]'));
