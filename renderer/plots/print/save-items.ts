// The menu items that save a figure.
import { call } from '../../api';
import type { MenuItem } from '../../controls/menu-item';
import { attempt, showInfo } from '../../state/app.svelte';
import { chooseFile } from '../../state/prompts';
import type { Page } from './page';
import { pagePng } from './page-png';
import { pageSvg } from './page-svg';

/** Returns a menu item that asks for a file of this type, has `write` write it, and says so. */
export function saveItem(
  label: string,
  extension: string,
  fileName: string,
  write: (path: string) => Promise<unknown>,
): MenuItem {
  const save = async (): Promise<void> => {
    const path = await chooseFile('save', label, [extension], fileName);
    if (path === null) return;
    await write(path);
    showInfo(`Saved as ${path}.`);
  };
  return { label: `${label}…`, action: () => attempt(save) };
}

/** Returns the items that save a page as PNG and as SVG. The page is made once the file has been chosen. */
export function figureItems(fileName: string, makePage: () => Page): MenuItem[] {
  return [
    saveItem('Figure as PNG', 'png', fileName, async (path) => {
      const bytes = await pagePng(makePage());
      await call('export.png', { path, bytes });
    }),
    saveItem('Figure as SVG', 'svg', fileName, (path) =>
      call('export.svg', { path, bytes: pageSvg(makePage()) }),
    ),
  ];
}
