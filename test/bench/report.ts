import { readFileSync } from 'node:fs';

export const quantile = (values: number[], share: number) =>
  values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];
export const median = (values: number[]) => quantile(values, 0.5);

/** Prints one result against its target. A miss fails the run. */
export function report(work: string, value: number, unit: string, most: number, detail = '') {
  const met = value <= most;
  if (!met) process.exitCode = 1;
  console.log(
    `${met ? 'met   ' : 'MISSED'} ${work}: ${Number(value.toFixed(2))}${unit} (at most ${most}${unit})${detail && `; ${detail}`}`,
  );
}

/** With no `most`, the ratio has no target. */
export function reportRatio(work: string, oursMs: number, peer: string, peerMs: number, most?: number) {
  const detail = `${oursMs.toFixed(2)} ms, ${peer} ${peerMs.toFixed(2)} ms`;
  if (most === undefined) console.log(`       ${work}: ${(oursMs / peerMs).toFixed(2)}×; ${detail}`);
  else report(work, oursMs / peerMs, '×', most, detail);
}

/** Resident memory now (VmRSS) or at its peak (VmHWM). */
export const memoryMb = (pid: number, kind = 'VmRSS') =>
  Number(new RegExp(`${kind}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1]) / 1024;

export const childrenOf = (pid: number) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean).map(Number);

/** The median time of 200 calls, after 100 to warm up. */
export async function medianMs(work: () => unknown) {
  const times = [];
  for (let i = 0; i < 300; i++) {
    const startMs = performance.now();
    await work();
    times.push(performance.now() - startMs);
  }
  return median(times.slice(100));
}
