import { spawn } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { extractAll, listPackage } from '@electron/asar';
import { describe, expect, it } from 'vitest';
import { fakeElectron } from '../support/fake-electron';
import { onVirtualCard } from '../support/on-card';
import { FUSES, packApp } from '../support/packages';
import { hasVirtualCard } from '../support/programs';
import { outcomeOf, readJson, ROOT, scratch } from '../support/project';
import { largest } from '../support/signal';

/** Packs the app on a stub of Electron, and moves it elsewhere. */
function pack() {
  const [stub, moved] = [scratch(), join(scratch(), 'moved')];
  mkdirSync(join(stub, 'resources'));
  writeFileSync(join(stub, 'electron'), `${FUSES}01110001`, { mode: 0o755 });
  writeFileSync(join(stub, 'version'), readJson(join(ROOT, 'package.json')).devDependencies.electron);
  renameSync(join(packApp('--linux', stub), 'linux-unpacked'), moved);
  return moved;
}

describe.skipIf(!hasVirtualCard)('the packed app', () => {
  const lab = onVirtualCard([{ name: 'lab', sampleRateHz: 96_000 }]);

  it(
    'starts its audio process, loads its own PortAudio, and finds its renderer, preload and templates',
    { timeout: 300_000 },
    async () => {
      const app = pack();
      const asar = join(app, 'resources', 'app.asar');
      expect(
        listPackage(asar, { isPack: false }).filter((path) => /node_modules|segfault|\.ts$/.test(path)),
      ).toEqual([]);
      expect(readFileSync(join(app, 'sweepbench'), 'latin1')).toBe(`${FUSES}11000100`);
      expect(readFileSync(join(app, 'resources', 'NOTICES.md'), 'utf8')).toMatch(
        /## zod[^]*## chart.js[^]*## PortAudio/,
      );

      // Electron reads app.asar as a folder. Node cannot, so here it becomes one.
      extractAll(asar, `${asar}.folder`);
      renameSync(asar, `${asar}.file`);
      renameSync(`${asar}.folder`, asar);
      const shim = join(app, 'node_modules', 'electron', 'index.mjs');
      mkdirSync(join(shim, '..'), { recursive: true });
      writeFileSync(join(shim, '..', 'package.json'), '{ "main": "index.mjs" }');
      writeFileSync(
        shim,
        `import { fakeElectron } from ${JSON.stringify(join(ROOT, 'test', 'support', 'fake-electron.js'))};
       export const { electron, seen } = fakeElectron();
       export const { ${Object.keys(fakeElectron().electron)} } = electron;`,
      );

      const recorder = await lab.card.record();
      const entry = join(asar, readJson(join(asar, 'package.json')).main);
      const env = { ...process.env, ...lab.card.env, SWEEPBENCH_HOME: scratch() };
      const { stdout, stderr } = await outcomeOf(
        spawn(process.execPath, [join(ROOT, 'test', 'packaging', 'packed-driver.js'), entry, shim], {
          env,
          cwd: app,
        }),
      );
      expect(stderr).toBe('');
      const portAudio = `${asar}.unpacked/dist/native/linux-${process.arch}/libportaudio.so.2`;
      expect(JSON.parse(stdout)).toEqual({
        templates: readdirSync(join(ROOT, 'assets', 'templates')).filter((name) =>
          name.endsWith('.sweepbench'),
        ).length,
        page: 200,
        preload: true,
        icon: true,
        problems: [null, null],
        portAudio,
      });
      expect(largest((await recorder.stop())[0])).toBeGreaterThan(0.01);
    },
  );
});
