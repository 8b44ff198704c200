import { test as base, expect } from '@playwright/test';
import { hasVirtualCard } from '../support/programs';
import { VirtualCard, type Sink } from '../support/virtual-card';
import { hasWindow, openWindow, type Options, type Window } from './window';

export { expect };

export const test = base.extend<{
  open(options?: Options): Promise<Window>;
  plugIn(sinks?: Sink[]): Promise<VirtualCard>;
}>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  open: async ({}, use) => {
    base.skip(!hasWindow, 'needs Chromium or Electron');
    const windows: Window[] = [];
    const errors: string[] = [];
    await use(async (options) => {
      const window = await openWindow(options);
      windows.push(window);
      window.page.on('pageerror', (error) => errors.push(error.message));
      window.page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
      return window;
    });
    for (const window of windows) await window.close();
    expect(errors, 'errors in the page').toEqual([]);
  },
  // eslint-disable-next-line no-empty-pattern -- as above
  plugIn: async ({}, use) => {
    base.skip(!hasVirtualCard, 'needs PulseAudio');
    let card: VirtualCard | undefined;
    await use((sinks) => (card = new VirtualCard(sinks)).plugIn());
    await card?.pullOut();
  },
});
