import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import Papa from 'papaparse';
import { scratch, until } from '../support/project';
import type { Window } from './window';

export const figure = (page: Page, title: RegExp) =>
  page.getByRole('figure').filter({ has: page.getByRole('img', { name: title }) });

export async function save(window: Window, title: RegExp, item: string, name: string): Promise<Buffer> {
  const path = join(scratch(), name);
  await window.chooseFile(path, async () => {
    await figure(window.page, title).getByRole('button', { name: 'Save' }).click();
    await window.page.getByRole('menuitem', { name: item }).click();
  });
  await until(() => existsSync(path), name);
  return readFileSync(path);
}

export async function savedRows(window: Window, title: RegExp): Promise<Record<string, string>[]> {
  const csv = await save(window, title, 'Plotted data as CSV…', 'plot.csv');
  return Papa.parse<Record<string, string>>(csv.toString().trim(), { header: true }).data;
}

/** Parses a saved SVG file as strictly as a drawing program would, and returns its texts. */
export function svgTexts(page: Page, svg: Buffer): Promise<string[]> {
  return page.evaluate((xml) => {
    const root = new DOMParser().parseFromString(xml, 'image/svg+xml').documentElement;
    if (root.querySelector('parsererror')) throw new Error(root.textContent!);
    return [...root.querySelectorAll('text')].map((text) => text.textContent!);
  }, svg.toString());
}
