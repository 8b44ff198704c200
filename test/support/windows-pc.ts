import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { tarball } from './packages';
import { rigOf, scratch, sessionOf, writeJson } from './project';
import { windowsNode, windowsPath, Wine } from './wine';

export const HOST_APIS = ['Windows WASAPI', 'MME', 'Windows DirectSound'];

/** A folder whose name has spaces and letters that no Western code page holds. */
export function awkwardFolder() {
  const folder = join(scratch(), 'Лаборатория слуха', '実験 1');
  mkdirSync(folder, { recursive: true });
  return folder;
}

/** A rig on the virtual card, with full scale at 110 dB SPL. */
export const windowsRig = (hostApi: string, rest: object = {}) =>
  rigOf({
    device: { hostApi, name: 'Null Output' },
    left: { channel: 1, fullScaleDbSpl: 110 },
    right: { channel: 2, fullScaleDbSpl: 110 },
    bufferMs: 50,
    ...rest,
  });

/** Writes a session and a rig, and returns the arguments that play one on the other. */
export function playArguments(stimuli: object[], rig: object, sampleRateHz = 48_000) {
  const folder = awkwardFolder();
  const session = writeJson(folder, 'ένα.sweepbench', sessionOf(stimuli, { sampleRateHz }));
  const name = (stimuli.at(-1) as { name: string }).name;
  return [
    'play',
    windowsPath(session),
    '--rig',
    windowsPath(writeJson(folder, 'rig.json', rig)),
    '--stimulus',
    name,
  ];
}

/** Windows with Node and nothing else, and the npm tarball unpacked on it. */
export class WindowsPc extends Wine {
  readonly packageFolder: string;

  constructor() {
    super();
    const folder = awkwardFolder();
    execFileSync('tar', ['xzf', tarball()], { cwd: folder });
    this.packageFolder = join(folder, 'package');
  }

  /** Starts the `sweepbench` command, with a new user folder unless `env` names one. */
  sweepbench(args: string[], env: object = {}) {
    const command = windowsPath(join(this.packageFolder, 'main', 'setup', 'sweepbench.js'));
    return this.start(windowsNode(), [command, ...args], {
      SWEEPBENCH_HOME: windowsPath(awkwardFolder()),
      ...env,
    });
  }
}
