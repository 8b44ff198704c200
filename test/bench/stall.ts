import { sleep } from '../support/project';

/** Stops a process for this long, and then lets it continue. */
export async function stall(pid: number, durationMs: number) {
  process.kill(pid, 'SIGSTOP');
  await sleep(durationMs);
  process.kill(pid, 'SIGCONT');
}
