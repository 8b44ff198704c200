import type { Request } from '../../shared/api/contract';
import type { Role } from '../../shared/api/wire';
import type { Desktop } from '../../shared/model/rigs/displays';
import type { AudioPaths } from '../audio/supervisor';

/** Where the program's own files lie. */
export interface InstallPaths extends AudioPaths {
  analysisWorker: string;
  renderer: string;
  preload: string;
  assets: string;
}

/** What a workstation asks of the program around it. */
export interface Host {
  kind: 'electron' | 'browser';
  chooseFile(request: Request<'host.chooseFile'>, folder: string): Promise<string | null>;
  ask(request: Request<'host.ask'>): Promise<number>;
  openListener(): string | null;
  quit(): void;
  /** Keeps the PC and its display from going to sleep, for as long as a run lasts. */
  keepAwake?(awake: boolean): void;
  /** For a title bar and a menu of recent files. */
  documentChanged?(): void;
  /** The displays, or null if windows cannot be placed on them. */
  desktop?(): Desktop | null;
  /** Called when the experimenter's page listens for commands. */
  pageIsReady?(): void;
  /** Tells the user of an error that may have left a page unusable. Without this, a notice does. */
  pageFailed?(role: Role, message: string): void;
}
