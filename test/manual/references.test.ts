import { existsSync, readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readJson, ROOT } from '../support/project';
import { anchorsOf, elementsOf, PAGES, textOf } from './pages';

/** Returns the targets of a page's links and pictures, from the project's root. Web addresses are left out. */
function targetsOf(page: string): string[] {
  const links = [...elementsOf(page, 'link'), ...elementsOf(page, 'image')];
  const localLinks = links.filter(({ href }) => !URL.canParse(href));
  return localLinks.map(({ href }) =>
    href.startsWith('#') ? `${page}${href}` : posix.join(posix.dirname(page), href),
  );
}

function exists(target: string): boolean {
  const [path, anchor] = target.split('#');
  if (!existsSync(join(ROOT, path))) return false;
  return anchor === undefined || anchorsOf(path).includes(anchor);
}

/** Returns all the TypeScript of the product as one text. */
function sourceText(): string {
  const paths = ['main', 'shared'].flatMap((folder) => {
    const names = readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' });
    return names.filter((name) => name.endsWith('.ts')).map((name) => join(folder, name));
  });
  return paths.map(textOf).join('\n');
}

describe('the manual', () => {
  it.each(PAGES)('has no broken link or anchor in %s', (page) => {
    const broken = targetsOf(page).filter((target) => !exists(target));
    expect(broken).toEqual([]);
  });

  it('lists every page in the README', () => {
    const listed = ['README.md', ...targetsOf('README.md')];
    expect(PAGES.filter((page) => !listed.includes(page))).toEqual([]);
  });

  it('has a recipe that links to each template by its title', () => {
    const templates: { id: string; title: string }[] = readJson(join(ROOT, 'assets/templates/index.json'));
    const links = templates.map(({ id, title }) => `[${title}](../assets/templates/${id}.sweepbench)`);
    const recipePages = PAGES.filter((page) => page.startsWith('docs/recipes'));
    const recipes = recipePages.map(textOf).join('\n');
    expect(links.filter((link) => !recipes.includes(link))).toEqual([]);
    expect(textOf('README.md')).toContain(`${templates.length} templates`);
  });

  it('quotes only messages that Sweepbench has', () => {
    const quotations = elementsOf('docs/windows-sound.md', 'blockquote');
    // The dots stand for the names and numbers in a message.
    const phrases = quotations.flatMap(({ text }) => text.split('…')).map((phrase) => phrase.trim());
    const source = sourceText();
    expect(phrases.length).toBeGreaterThan(20);
    expect(phrases.filter((phrase) => !source.includes(phrase))).toEqual([]);
  });
});
