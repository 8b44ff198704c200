import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { afterEach, beforeEach, vi } from 'vitest';
import { rigOf, ROOT } from './project';
import { VirtualCard, type Sink } from './virtual-card';
import { closedAfterEach } from './workstations';

/** Gives each test of a suite a fresh virtual card, and workstations on it that are closed afterwards. */
export function onVirtualCard(sinks?: Sink[]) {
  const lab = {
    card: undefined as unknown as VirtualCard,
    /** From here on, the card takes only 48 kHz and this ALSA sample format. */
    narrowTo(format: string) {
      const library = join(lab.card.folder, 'narrow.so');
      const source = join(ROOT, 'test', 'support', 'narrow-card.c');
      execFileSync('gcc', [
        '-shared',
        '-fPIC',
        `-DFORMAT="${format}"`,
        '-o',
        library,
        source,
        '-l:libasound.so.2',
      ]);
      vi.stubEnv('LD_PRELOAD', library);
    },
    /** Exactness needs the longest buffer; pass null for no rig. */
    start: (rig: object | null = {}, session?: string) =>
      start({
        rig: rig ? rigOf({ bufferMs: 50, ...rig }) : undefined,
        env: lab.card.env,
        session,
      }),
  };
  beforeEach(async () => void (lab.card = await new VirtualCard(sinks).plugIn()));
  afterEach(async () => {
    vi.unstubAllEnvs();
    await lab.card.pullOut();
  });
  // Hooks run last first, so the workstations close while their card is still there.
  const start = closedAfterEach();
  return lab;
}
