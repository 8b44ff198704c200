import { once } from 'node:events';
import { expect, type ElectronApplication } from '@playwright/test';

/** Runs in the main process. From then on a native dialog is not shown, but waits until the test answers it. */
function holdDialogs({ dialog }) {
  globalThis.heldDialogs = [];
  const hold =
    (kind: string) =>
    (...parentAndOptions) =>
      new Promise((answer) => {
        const { signal, ...options } = parentAndOptions.at(-1);
        const close = (result: object) => {
          globalThis.heldDialogs = globalThis.heldDialogs.filter((other) => other !== held);
          answer(result);
        };
        const held = { kind, options, close };
        globalThis.heldDialogs.push(held);
        signal?.addEventListener('abort', () => close({ response: options.cancelId }));
      });
  dialog.showOpenDialog = hold('file');
  dialog.showSaveDialog = hold('file');
  dialog.showMessageBox = hold('message');
}

/** Returns the parts of `Window` that differ in Electron, for the real one or its substitute. */
export async function electronWindow(app: ElectronApplication) {
  // Playwright disposes of the app when its process ends, and then no longer gives the process.
  const child = app.process();
  const exited = once(child, 'exit');
  const page = await app.firstWindow();
  await app.evaluate(holdDialogs);

  /** Waits for a native dialog, and returns its options. */
  async function nextDialog(kind: 'file' | 'message') {
    const find = () =>
      app.evaluate((_, kind) => heldDialogs.find((held) => held.kind === kind)?.options, kind);
    await expect.poll(find, { message: `a native ${kind} dialog`, intervals: [20] }).toBeDefined();
    return find();
  }
  async function closeDialog(kind: string, result: object) {
    await app.evaluate(
      (_, { kind, result }) => heldDialogs.find((held) => held.kind === kind).close(result),
      { kind, result },
    );
  }
  async function kill() {
    if (child.exitCode === null && child.signalCode === null) {
      await app.evaluate(() => process.kill(process.pid, 'SIGKILL')).catch(() => undefined);
    }
    await Promise.all([exited, app.closed]);
  }
  return {
    app,
    page,
    exited,
    nextDialog,
    pid: await app.evaluate(() => process.pid),
    async chooseFile(path: string, trigger) {
      await trigger();
      await nextDialog('file');
      await closeDialog('file', { canceled: false, filePath: path, filePaths: [path] });
    },
    async answer(button: string, trigger) {
      await trigger();
      const { buttons = ['OK'] } = await nextDialog('message');
      expect(buttons).toContain(button);
      await closeDialog('message', { response: buttons.indexOf(button) });
    },
    async decline(text: RegExp | string) {
      const { message, detail, defaultId, cancelId } = await nextDialog('message');
      expect([`${message} ${detail.replaceAll('\n', ' ')}`, defaultId]).toEqual([
        expect.stringMatching(text),
        cancelId,
      ]);
      await closeDialog('message', { response: defaultId });
    },
    // The page may write to the clipboard, but not read it. Windows ends the lines there in its own way.
    readClipboard: () =>
      app.evaluate(async ({ clipboard }) => (await clipboard.readText()).replaceAll('\r', '')),
    openedBy: async (trigger) => (await Promise.all([app.waitForEvent('window'), trigger()]))[0],
    close: kill,
    kill,
  };
}
