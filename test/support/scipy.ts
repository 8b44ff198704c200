import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findPython } from './programs';
import { scratch } from './project';

export const python = findPython();

/** Runs lines of Python in which each of `arrays` is a numpy array, and returns the array that they leave in `out`. */
export function inScipy(lines: string, arrays: Record<string, ArrayLike<number>> = {}) {
  const folder = scratch();
  const loads = Object.entries(arrays).map(([name, values]) => {
    writeFileSync(join(folder, name), Float64Array.from(values));
    return `${name} = np.fromfile('${name}')`;
  });
  const script = [
    'import numpy as np',
    'from scipy import signal',
    'fs = 48000',
    ...loads,
    lines,
    "np.asarray(out, float).tofile('out')",
  ];
  execFileSync(python!, ['-c', script.join('\n')], { cwd: folder });
  return new Float64Array(new Uint8Array(readFileSync(join(folder, 'out'))).buffer);
}
