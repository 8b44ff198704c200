import type { Request } from '../../shared/api/contract';
import type { AudioPaths } from '../audio/supervisor';

/** Where the program's own files lie. */
export interface InstallPaths extends AudioPaths {
  analysisWorker: string;
  renderer: string;
  preload: string;
  assets: string;
  /** This user's rigs, settings and unsaved work. */
  home: string;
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
}
