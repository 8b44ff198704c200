import { expect, test } from './fixtures';
import { electronPath } from './window';

test('the window runs in real Electron', async ({ open }) => {
  test.skip(!electronPath, 'Electron’s binary is not here; the other tests ran in Chromium');
  const { page } = await open();
  expect(page.url()).toBe('sweepbench://app/');
  expect(
    await page.evaluate(() => ['sweepbench', 'require', 'process'].map((name) => name in window)),
  ).toEqual([true, false, false]);
});
