import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';

export interface RendererFile {
  body: Buffer;
  headers: Record<string, string>;
}

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
};

/** The renderer's files by URL path. A host serves from this table alone, so no request can name another file. */
export function loadRendererFiles(folder: string, connectSource: string): Map<string, RendererFile> {
  const policy =
    `default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src ${connectSource}; ` +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
  const load = (name: string): RendererFile => ({
    body: readFileSync(join(folder, name)),
    headers: {
      'Content-Type': TYPES[extname(name)] ?? 'application/octet-stream',
      'Content-Security-Policy': policy,
      'X-Content-Type-Options': 'nosniff',
      'Referrer-Policy': 'no-referrer',
      'Cache-Control': 'no-store',
    },
  });
  const assets = readdirSync(join(folder, 'assets')).map(
    (name) => [`/assets/${name}`, load(join('assets', name))] as const,
  );
  return new Map([['/', load('index.html')], ...assets]);
}
