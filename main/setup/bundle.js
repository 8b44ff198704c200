// Bundles the main process, the preload and the renderer into dist/. Every library goes inside.
import { randomUUID } from 'node:crypto';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, unlessFresh } from './tools.js';

const DIST = join(ROOT, 'dist');
const INPUTS = ['main', 'renderer', 'shared', 'assets', 'package.json', 'package-lock.json'];
const PFFFT = join(ROOT, 'node_modules', '@echogarden', 'pffft-wasm', 'dist', 'simd', 'pffft.wasm');
const NAUDIODON = join(ROOT, 'node_modules', 'naudiodon');
const LICENCES = 'licences.md';

/**
 * @param {Record<string, string>} entries
 * @param {'es' | 'cjs'} format
 * @returns {import('vite').InlineConfig}
 */
function nodeBundle(entries, format) {
  const extension = format === 'es' ? 'js' : 'cjs';
  return {
    root: ROOT,
    ssr: { noExternal: true },
    define: { BUNDLE_ID: JSON.stringify(randomUUID()) },
    build: {
      ssr: true,
      target: 'node20',
      outDir: join(DIST, 'main'),
      emptyOutDir: false,
      license: format === 'es' && { fileName: LICENCES },
      rolldownOptions: {
        input: entries,
        external: ['electron', 'bufferutil', 'utf-8-validate'],
        // All in one folder, so that main/hosts/install-paths.ts can count from any of them.
        output: { format, entryFileNames: `[name].${extension}`, chunkFileNames: 'chunk-[name]-[hash].js' },
      },
    },
  };
}

function writeNotices() {
  const bundled = ['main', 'renderer'].map((folder) => {
    const text = readFileSync(join(DIST, folder, LICENCES), 'utf8');
    rmSync(join(DIST, folder, LICENCES));
    return text;
  });
  const portAudio = readFileSync(join(NAUDIODON, 'portaudio', 'include', 'portaudio.h'), 'utf8');
  const native = [
    `## naudiodon (Apache-2.0), whose builds of PortAudio are used\n\n${readFileSync(join(NAUDIODON, 'LICENSE'), 'utf8')}`,
    `## PortAudio (MIT)\n\n${portAudio.slice(portAudio.indexOf('/*'), portAudio.indexOf('/** @file'))}`,
  ];
  writeFileSync(join(DIST, 'NOTICES.md'), [...bundled, ...native].join('\n\n'));
}

async function bundle() {
  console.error('Building Sweepbench…');
  const { build } = await import('vite');
  const { svelte } = await import('@sveltejs/vite-plugin-svelte');
  rmSync(join(DIST, 'main'), { recursive: true, force: true });
  const main = {
    cli: 'main/hosts/cli/main.ts',
    electron: 'main/hosts/electron/main.ts',
    'audio-process': 'main/audio/audio-process.ts',
    'analysis-worker': 'main/services/preview/preview-worker.ts',
    'sofa-worker': 'main/formats/sofa/sofa-worker.js',
    'flac-worker': 'main/formats/flac/flac-worker.js',
  };
  /** @type {import('vite').InlineConfig[]} */
  const configs = [
    nodeBundle(main, 'es'),
    // A sandboxed preload must be one CommonJS file.
    nodeBundle({ preload: 'main/hosts/electron/preload.ts' }, 'cjs'),
    {
      root: join(ROOT, 'renderer'),
      base: './',
      plugins: [svelte({ configFile: false })],
      build: {
        outDir: join(DIST, 'renderer'),
        emptyOutDir: true,
        assetsInlineLimit: 0,
        chunkSizeWarningLimit: 2000,
        // On a slow PC, this would greet a new user with a page of advice about plugins.
        rolldownOptions: { checks: { bundlerTimings: false } },
        license: { fileName: LICENCES },
      },
    },
  ];
  for (const config of configs) await build({ configFile: false, logLevel: 'warn', ...config });
  // Unpacked from app.asar, these files have no other package.json above them.
  writeFileSync(join(DIST, 'main', 'package.json'), '{ "type": "module" }\n');
  // PFFFT looks for its binary beside the code that loads it.
  cpSync(PFFFT, join(DIST, 'main', 'pffft.wasm'));
  // An installed copy gets PortAudio from here. As a dependency, naudiodon would bring segfault-handler.
  rmSync(join(DIST, 'naudiodon'), { recursive: true, force: true });
  for (const name of ['bin', 'bin_armhf', 'include']) {
    cpSync(join(NAUDIODON, 'portaudio', name), join(DIST, 'naudiodon', 'portaudio', name), {
      recursive: true,
    });
  }
  writeNotices();
}

export async function ensureBundle() {
  await unlessFresh(join(DIST, '.stamp'), INPUTS, bundle);
}
