import type { Method, Notice, Request, Response } from '../../shared/api/contract';
import { Refusal } from '../../shared/util/refusal';
import type { Player } from '../audio/player';
import type { Drafts } from '../storage/drafts';
import type { Host, InstallPaths } from './environment';
import type { Jobs } from './jobs';
import type { Transport } from './playback/transport';
import type { PreviewThread } from './preview/preview-thread';
import type { Rigs } from './rig/rigs';
import type { ActiveRun } from './run/active-run';
import { ScriptServer } from './scripts/script-server';
import type { SessionDocument } from './session/open-session';

/** The long-lived parts of one workstation, which the handlers of the API work with. */
export interface Services {
  paths: InstallPaths;
  host: Host;
  drafts: Drafts;
  document: SessionDocument;
  player: Player;
  rigs: Rigs;
  jobs: Jobs;
  transport: Transport;
  activeRun: ActiveRun;
  previewThread: PreviewThread;
  scripts: ScriptServer;
  notify(notice: Notice): void;
  takeNotices(): Notice[];
  hasListenerWindow(): boolean;
}

/** The handler of a method whose response is null may return anything, or nothing. */
type Answer<M extends Method> = Response<M> extends null ? unknown : Response<M> | Promise<Response<M>>;
export type Handlers = { [M in Method]: (request: Request<M>) => Answer<M> };
/** The handlers of all methods whose names start with one of these subjects. */
export type HandlersOf<Subject extends string> = Pick<Handlers, Extract<Method, `${Subject}.${string}`>>;

/** Returns a wrapper for handlers that would disturb a run. They throw a Refusal while one is in progress. */
export function refusingDuringRun(
  activeRun: ActiveRun,
): <R, T>(handler: (request: R) => T) => (request: R) => T {
  return (handler) => (request) => {
    activeRun.requireIdle();
    return handler(request);
  };
}

/**
 * Returns a wrapper for handlers that make a sound. Like `refusingDuringRun`, and they also wait until the rig in
 * memory is the one that is saved. They throw a Refusal if Stop is pressed meanwhile.
 */
export function playingOnSavedRig({
  activeRun,
  rigs,
  transport,
}: Services): <R, T>(handler: (request: R) => Promise<T>) => (request: R) => Promise<T> {
  return (handler) => async (request) => {
    activeRun.requireIdle();
    if (rigs.isCurrent) return handler(request);
    const { stopCount } = transport;
    await rigs.refresh();
    if (transport.stopCount !== stopCount) throw new Refusal('Cancelled.');
    activeRun.requireIdle();
    return handler(request);
  };
}
