// Looks at a screen in both sizes and both colour schemes, and keeps a picture of each.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Page } from '@playwright/test';
import { expect, test } from './fixtures';
import { settled } from './window';

const axe = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** It ends as the other tests have the window. The dark scheme changes only colours, so axe checks only those there. */
const VIEWS = [
  { width: 1024, height: 700, colorScheme: 'dark', options: { runOnly: ['color-contrast'] } },
  { width: 1366, height: 768, colorScheme: 'light', options: {} },
] as const;

async function seriousFindings(page: Page, options: object) {
  if (await page.evaluate(() => !('axe' in window))) await page.evaluate(axe);
  const { violations } = await page.evaluate(
    (given) =>
      (window as never as { axe: typeof import('axe-core') }).axe.run({
        ...given,
        resultTypes: ['violations'],
      }),
    options,
  );
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .map(({ id, nodes }) => `${id}: ${nodes.slice(0, 3).map((node) => node.html.slice(0, 120))}`);
}

/** Returns the page if it scrolls, each control that is cut off at the side, and a dialog’s Cancel if that is out of sight. */
function outOfSight(page: Page) {
  return page.evaluate(() => {
    const { scrollWidth, scrollHeight } = document.documentElement;
    const isCutOff = (control: Element) => {
      const { left, right, width } = control.getBoundingClientRect();
      if (width === 0 || !control.checkVisibility()) return false;
      for (let box = control.parentElement; box; box = box.parentElement) {
        const { overflowX } = getComputedStyle(box);
        if (overflowX === 'visible') continue;
        const edges = box.getBoundingClientRect();
        return overflowX === 'hidden' && (left < edges.left - 1 || right > edges.right + 1);
      }
      return left < 0 || right > innerWidth;
    };
    const dialogButtons = [...document.querySelectorAll('dialog[open] [data-cancel]')];
    const isBelowDialog = (button: Element) =>
      button.getBoundingClientRect().bottom > button.closest('dialog')!.getBoundingClientRect().bottom;
    const controls = [...document.querySelectorAll('button, input, select, textarea')];
    return [
      ...(scrollWidth > innerWidth || scrollHeight > innerHeight ? ['the page'] : []),
      ...[...controls.filter(isCutOff), ...dialogButtons.filter(isBelowDialog)].map((control) =>
        control.outerHTML.slice(0, 120),
      ),
    ];
  });
}

/** Fails the test, at its end, if the screen does not fit or has a serious axe finding. */
export async function look(page: Page, name: string) {
  for (const { width, height, colorScheme, options } of VIEWS) {
    await page.setViewportSize({ width, height });
    await page.emulateMedia({ colorScheme });
    await settled(page);
    const label = `${name} ${width}`;
    expect.soft(await seriousFindings(page, options), label).toEqual([]);
    expect.soft(await outOfSight(page), label).toEqual([]);
    await page.screenshot({ path: test.info().outputPath(`${label}.png`) });
  }
}

/** Like `look`, and then closes the dialog. */
export async function lookAtDialog(page: Page, name: string) {
  await page.getByRole('dialog').waitFor();
  await look(page, name);
  await page.keyboard.press('Escape');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
}
