import { median, report } from './report';
import { SOAK_MINUTES } from './soak-test';

const SETTLING_MINUTES = 10;
const MOST_GROWTH_MB = 10;
const KINDS = {
  mainMb: 'the main process, resident',
  mainLessYoungMb: 'the same, without V8’s young generation',
  audioMb: 'the audio process, resident',
  pageMb: 'the window’s heap',
};

export type MemorySample = Record<'minute' | keyof typeof KINDS, number>;

/** Reports the growth from the second ten minutes on, which needs a soak of more than 20 minutes. */
export function reportMemory(samples: MemorySample[]) {
  for (const kind of Object.keys(KINDS) as (keyof typeof KINDS)[]) {
    const byTenMinutes = Array.from({ length: Math.ceil(SOAK_MINUTES / 10) }, (_, i) =>
      median(samples.filter(({ minute }) => Math.floor(minute / 10) === i).map((sample) => sample[kind])),
    );
    const settled = byTenMinutes.slice(SETTLING_MINUTES / 10);
    const detail = `by ten minutes: ${byTenMinutes.map((mb) => mb.toFixed(0)).join(', ')}`;
    if (settled.length < 2) console.log(`       ${KINDS[kind]}: too short to show growth; ${detail}`);
    else report(`Growth of ${KINDS[kind]}`, Math.max(...settled) - settled[0], ' MB', MOST_GROWTH_MB, detail);
  }
}
