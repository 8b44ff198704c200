// This is separate from wire.ts, so that the sandboxed preload needs no library.
export const IPC_CALL = 'sweepbench:call';
export const IPC_EVENT = 'sweepbench:event';

/** All that Electron's preload gives the page. */
export interface Bridge {
  call(call: unknown): Promise<unknown>;
  listen(listener: (event: unknown) => void): void;
}
