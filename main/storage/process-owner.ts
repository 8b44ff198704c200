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

const BOOT_SLACK_S = 120;

function pipePath(pipeId: string): string {
  return `\\\\.\\pipe\\sweepbench-${pipeId}`;
}

/** Windows gives a dead process's id to a new one within seconds, so there the id proves nothing. */
const ownPipeId = lazy((): string | undefined => {
  if (process.platform !== 'win32') return undefined;
  const pipeId = randomUUID();
  const server = createServer((socket) => socket.destroy());
  server.on('error', () => undefined);
  server.listen(pipePath(pipeId)).unref();
  return server.listening ? pipeId : undefined;
});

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

/** Whether the owner still runs on this PC. One on another PC cannot be asked, and gives false. */
export async function isAlive(owner: Owner): Promise<boolean> {
  if (owner.host !== hostname()) return false;
  if (owner.pipeId && process.platform === 'win32') return pipeExists(owner.pipeId);
  const bootedLaterS = (Date.now() - owner.atMs) / 1000 - (uptime() - owner.uptimeS);
  // After a restart the same process id belongs to something else.
  if (uptime() < owner.uptimeS || bootedLaterS > BOOT_SLACK_S) return false;
  try {
    process.kill(owner.pid, 0);
    return true;
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}
