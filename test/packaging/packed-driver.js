// Starts a packed app's main code under Node, plays a sound, and prints what it loaded.
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

const [entry, electronShim] = process.argv.splice(2);
const { seen } = await import(electronShim);
await import(entry);
while (seen.windows.length === 0 && seen.errors.length === 0) await sleep(10);
const [window] = seen.windows;
const { document, templates } = (await window.call('app.start')).response;
const request = { design: document.session, name: 'tapered' };
const verdict = await window.call('stimulus.verdict', request);
const played = await window.call('sound.play', { ...request, looped: false });
const [audioPid] = readFileSync(`/proc/${process.pid}/task/${process.pid}/children`, 'utf8').split(' ');
const report = {
  templates: templates.length,
  page: (await seen.fetch(window.url)).status,
  preload: existsSync(window.options.webPreferences.preload),
  icon: existsSync(window.options.icon),
  problems: [verdict.problem, played.problem],
  portAudio: /\S*libportaudio\S*/.exec(readFileSync(`/proc/${audioPid}/maps`, 'utf8'))[0],
};
console.log(JSON.stringify(report));
await window.call('host.quit');
while (seen.exitCode === undefined) await sleep(10);
