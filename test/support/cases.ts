import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, FIXTURES, scratch } from './project';

const CASES = join(FIXTURES, 'cases');

export const caseText = (name: string) => readFileSync(join(CASES, name), 'utf8');
export const casePath = (name: string) => join(CASES, name);

/** A copy of the case files, since runs are written beside their session, with calls for the command line. */
export function copyOfCases() {
  const folder = scratch();
  cpSync(CASES, folder, { recursive: true });
  const at = (...parts: string[]) => join(folder, ...parts);
  return {
    folder,
    at,
    render: (name: string, ...more: string[]) =>
      cli(['render', at(`${name}.sweepbench`), '--out', at('sounds'), ...more]),
    run: (name: string, experiment: string, ...more: string[]) =>
      cli([
        'run',
        at(`${name}.sweepbench`),
        '--experiment',
        experiment,
        '--participant',
        'P1',
        '--silent',
        ...more,
      ]),
  };
}
