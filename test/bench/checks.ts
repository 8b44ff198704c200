// Times the check before a run of each template, as the form asks for it, beside that of the tone in quiet.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from '../support/api-client';
import { firstLine, scratch, sleep, startCli, writeJson } from '../support/project';
import { fullRig, TEMPLATE_IDS } from '../support/templates';
import { VirtualCard } from '../support/virtual-card';
import { median, report } from './report';

const PEER = 'tone-in-quiet';
const MOST_RATIO = 2;

const response = Array.from({ length: 241 }, (_, i) => ({
  frequencyHz: Math.max(0.5, 100 * i),
  gainDb: 3 * Math.sin(i / 10),
  phaseDeg: -i / 2,
}));
const flat = fullRig(110);
const RIGS = {
  'a flat rig': flat,
  'a rig with a response': { ...flat, left: { ...flat.left, response }, right: { ...flat.right, response } },
};
const card = await new VirtualCard().plugIn();

/** Returns the time of the slowest of a template's experiments. Each template gets a new process, with empty caches. */
async function checkMs(template: string, rig: object) {
  const home = scratch();
  mkdirSync(join(home, 'rigs'));
  writeJson(join(home, 'rigs'), 'Booth.json', rig);
  writeJson(home, 'settings.json', { rigId: 'Booth.json' });
  const child = startCli(['serve'], { ...card.env, SWEEPBENCH_HOME: home });
  try {
    const api = await connect((await firstLine(child)).match(/http\S+/)![0]);
    await api.call('app.start');
    const { session } = await api.call('document.new', { template });
    // The worker thread has loaded, and the card's format is known, before a user has chosen a template.
    await api.call('rig.inspect', { sampleRateHz: session.sampleRateHz });
    await sleep(200);
    const timesMs = [];
    for (const experiment of session.experiments) {
      const startMs = performance.now();
      const { problems } = await api.call('experiment.check', { design: session, experiment });
      timesMs.push(performance.now() - startMs);
      // A check that ends early would look quick.
      if (problems.length > 0) console.log(`       ${template} is refused: ${problems[0].message}`);
    }
    return Math.max(...timesMs);
  } finally {
    child.kill();
  }
}

for (const [rigName, rig] of Object.entries(RIGS)) {
  const peerMs = median([await checkMs(PEER, rig), await checkMs(PEER, rig), await checkMs(PEER, rig)]);
  const ratios = new Map<string, number>();
  for (const id of TEMPLATE_IDS) ratios.set(id, (await checkMs(id, rig)) / peerMs);
  const slowest = [...ratios].sort(([, a], [, b]) => b - a);
  const missing = slowest.filter(([, ratio]) => ratio > MOST_RATIO);
  const detail = `the tone in quiet takes ${peerMs.toFixed(0)} ms, and the median is ${median([...ratios.values()]).toFixed(1)}×`;
  report(`The slowest check on ${rigName}`, slowest[0][1], '×', MOST_RATIO, detail);
  const names = missing.map(([id, ratio]) => `${id} ${ratio.toFixed(1)}×`);
  console.log(`       ${missing.length} of ${ratios.size} miss: ${names.join(', ')}`);
}
await card.pullOut();
process.exit();
