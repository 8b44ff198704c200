// Runs the built Electron host under Node, with fake-electron.js as its `electron` module. The process that has
// forked this one shows its windows: see test/e2e/substitute-app.ts.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { register } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { fakeElectron } from './fake-electron.js';

const [root] = process.argv.splice(2, 1);
const { electron, seen } = fakeElectron({ displays: 3 });
globalThis.substitute = { electron, seen };

/** Like Electron's, the lock is in the profile, and ends with its process. */
electron.app.requestSingleInstanceLock = () => {
  const path = join(seen.userData, 'lock');
  if (existsSync(path) && existsSync(`/proc/${readFileSync(path, 'utf8')}`)) return false;
  writeFileSync(path, String(process.pid));
  return true;
};
electron.app.quit = () => process.exit(0);
seen.on('exit', (code) => process.exit(code));
for (const type of ['load', 'send', 'closed']) {
  seen.on(type, (window, message) => {
    // A long run would otherwise keep every event that it has sent.
    window.sent.length = 0;
    process.send({ type, index: seen.windows.indexOf(window), url: window.url, message });
  });
}

process.on('disconnect', () => process.exit(1));
process.on('message', async ({ id, source, argument }) => {
  try {
    process.send({ type: 'result', id, result: await (0, eval)(`(${source})`)(electron, argument) });
  } catch (error) {
    process.send({ type: 'result', id, error });
  }
});

const moduleUrl = (source) => `data:text/javascript,${encodeURIComponent(source)}`;
const shim = moduleUrl(`export const { ${Object.keys(electron)} } = globalThis.substitute.electron;`);
register(
  moduleUrl(`export const resolve = (name, context, next) =>
    name === 'electron' ? { url: ${JSON.stringify(shim)}, shortCircuit: true } : next(name, context);`),
);
await import(pathToFileURL(join(root, 'dist', 'main', 'electron.js')));
