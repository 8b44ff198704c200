// A workstation that allows scripts, with a small session.
import { readFileSync } from 'node:fs';
import { scratch, sessionOf, tone, until, writeJson } from './project';
import { post } from './scripts';
import type { TestWorkstation } from './workstation';

export const PIP = tone({
  name: 'pip',
  durationMs: 20,
  rampMs: 0,
  phaseDeg: 90,
  levelDb: 60,
  labels: { role: 'probe' },
});
const LONG = tone({ name: 'long', durationMs: 20_000, levelDb: 60 });
export const MIX = { name: 'mix', kind: 'mix', parts: [{ stimulus: 'pip', levelDb: 50 }] };
export const START = { name: 'own', participant: 'P' };
export const sessionFile = (stimuli: object[] = []) =>
  writeJson(scratch(), 's.sweepbench', sessionOf([PIP, LONG, MIX, ...stimuli], { version: 3 }));

export async function allowed(bench: TestWorkstation) {
  await bench.call('scripts.allow', { isOn: true });
  const address = bench.events('scripts').at(-1);
  const { folder } = bench.services.document;
  const send = (route: string, body?: unknown, options?: object) => post(address, route, body, options);
  const reach = async (phase: string) => {
    await until(async () => (await bench.call('listener.view')).phase === phase, phase);
    return bench.call('listener.view');
  };
  return {
    ...bench,
    address,
    folder,
    send,
    reach,
    press: async (response: number) =>
      bench.call('listener.press', { turn: (await reach('answer')).turn, response }),
    runs: async () => (await bench.call('results.list')).runs,
    records: (id: string) =>
      readFileSync(folder.journalPath(id), 'utf8')
        .trim()
        .split('\n')
        .slice(1)
        .map((line) => JSON.parse(line)),
  };
}
