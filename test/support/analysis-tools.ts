// Real R and real pandas, for reading exported tables as a researcher would.
import { execFileSync } from 'node:child_process';
import { findPython } from './programs';

const linesOf = (text: string) => text.trim().split(/\r?\n/);

/** Runs a script in a folder, and returns the lines that it prints. */
export const runR = (folder: string, script: string, locale = 'C.UTF-8') =>
  linesOf(
    execFileSync('Rscript', ['-e', script], {
      cwd: folder,
      encoding: 'utf8',
      env: { ...process.env, LC_ALL: locale },
    }),
  );

export const runPandas = (folder: string, script: string) =>
  linesOf(
    execFileSync(findPython('pandas')!, ['-X', 'utf8', '-c', `import pandas as pd\n${script}`], {
      cwd: folder,
      encoding: 'utf8',
    }),
  );
