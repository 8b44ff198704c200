import { randomUUID } from 'node:crypto';
import { connect, createServer } from 'node:net';
import { hostname, uptime } from 'node:os';
import { z } from 'zod';
import { lazy } from '../../shared/util/lazy';
import { errorCode } from '../disk/disk';

/** The process that has written a lock or a draft. */
export const ownerSchema = z.object({
  host: z.string(),
  pid: z.int().positive(),
  uptimeS: z.number(),
  atMs: z.number(),
  /** On Windows, the id of a named pipe that exists for as long as the process does. */
  pipeId: z.uuid().optional(),
});
export type Owner = z.infer<typeof ownerSchema>;

const BOOT_TIME_TOLERANCE_S = 120;

function pipePath(pipeId: string): string {
  return `\\\\.\\pipe\\sweepbench-${pipeId}`;
}

/** Windows reuses a process id within seconds, so there a named pipe shows that this process is running. */
const ownPipeId = lazy((): string | undefined => {
  if (process.platform !== 'win32') return undefined;
  const pipeId = randomUUID();
  const server = createServer((socket) => socket.destroy());
  server.on('error', () => undefined);
  server.listen(pipePath(pipeId)).unref();
  return server.listening ? pipeId : undefined;
});

/** Describes this process at the present time, for a lock or a draft. */
export function thisProcess(): Owner {
  return { host: hostname(), pid: process.pid, uptimeS: uptime(), atMs: Date.now(), pipeId: ownPipeId() };
}

function pipeExists(pipeId: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(pipePath(pipeId), () => {
      socket.destroy();
      resolve(true);
    });
    // Another user's pipe refuses the connection, but it exists.
    socket.on('error', (error) => resolve(errorCode(error) !== 'ENOENT'));
  });
}

/** True if the owner is still running on this PC. Always false for an owner on another PC. */
export async function isAlive(owner: Owner): Promise<boolean> {
  if (owner.host !== hostname()) return false;
  if (owner.pipeId && process.platform === 'win32') return pipeExists(owner.pipeId);
  const bootedLaterS = (Date.now() - owner.atMs) / 1000 - (uptime() - owner.uptimeS);
  // After the PC has restarted, the same process id belongs to another program.
  if (uptime() < owner.uptimeS || bootedLaterS > BOOT_TIME_TOLERANCE_S) return false;
  try {
    // Signal 0 only tests whether the process exists.
    process.kill(owner.pid, 0);
    return true;
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}
