// Reads the manual's Markdown pages, so that the tests use the very text that a reader sees.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import GithubSlugger from 'github-slugger';
import { marked, type MarkedToken } from 'marked';
import { ROOT } from '../support/project';

export interface CodeBlock {
  language: string;
  /** The word after the language, which makes the block an example file. */
  fileName: string | undefined;
  text: string;
}

const DOCS = readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
/** The path of every page, from the project's root. */
export const PAGES = ['README.md', 'CONTRIBUTING.md', ...DOCS.map((name) => `docs/${name}`)];

export function textOf(page: string): string {
  return readFileSync(join(ROOT, page), 'utf8');
}

/** Returns a page's elements of one type, in order, also from within lists and tables. */
export function elementsOf<T extends MarkedToken['type']>(
  page: string,
  type: T,
): Extract<MarkedToken, { type: T }>[] {
  const found: Extract<MarkedToken, { type: T }>[] = [];
  marked.walkTokens(marked.lexer(textOf(page)), (token) => {
    if (token.type === type) found.push(token as Extract<MarkedToken, { type: T }>);
  });
  return found;
}

export function codeBlocksOf(page: string): CodeBlock[] {
  return elementsOf(page, 'code').map(({ lang = '', text }) => {
    const [language, fileName] = lang.split(' ');
    return { language, fileName, text };
  });
}

/** Returns the anchors that GitHub gives to a page's headings. */
export function anchorsOf(page: string): string[] {
  const slugger = new GithubSlugger();
  // Of a link in a heading, only the words count.
  const titles = elementsOf(page, 'heading').map(({ text }) => text.replaceAll(/\]\([^)]*\)/g, ']'));
  return titles.map((title) => slugger.slug(title));
}
