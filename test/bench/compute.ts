import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { paperWindow } from '../../main/analysis/spectrogram';
import { presentStimulus } from '../../main/calibration/present-stimulus';
import { shortTimePower } from '../../main/dsp/short-time';
import { read } from '../../main/dsp/signal';
import { Synthesizer } from '../../main/synthesis/synthesizer';
import { findPython } from '../support/programs';
import { complex, ROOT } from '../support/project';
import { largest, largestDifference } from '../support/signal';
import { openSoundFile, parsedSession } from '../support/sounds';
import { medianMs, reportRatio } from './report';

/** From parameters to samples, keeping nothing between calls but the FFT's twiddle factors. */
function synthesis(rateHz: number) {
  const design = parsedSession([complex({ rateHz, durationMs: 1000, levelDb: -20, levelUnit: 'fs' })], {
    sampleRateHz: 96_000,
  });
  return () =>
    read(presentStimulus(new Synthesizer(design, openSoundFile), 'complex', null).card.left, 0, 96_000);
}

// Old OpenBLAS settings would slow numpy.
const env = {
  ...process.env,
  OPENBLAS_CORETYPE: undefined,
  OPENBLAS_L2_SIZE: undefined,
};
const peer = JSON.parse(
  execFileSync(findPython()!, [join(ROOT, 'test', 'bench', 'peer.py')], { encoding: 'utf8', env }),
);
const sound = synthesis(5)();
const starts = Array.from({ length: 1497 }, (_, column) => 64 * column);
const spectrogram = () => shortTimePower(sound, starts, paperWindow(), 257);
const column = (await spectrogram()).subarray(700 * 257 + 1, 701 * 257 - 1);
if (
  largestDifference(
    sound.filter((_, i) => i % 97 === 0),
    peer.samples,
  ) > 1e-8 ||
  largestDifference(column, peer.column) > 1e-5 * largest(column)
) {
  throw new Error('The peer and Sweepbench do not compute the same thing.');
}

reportRatio(
  'One second of tapered complex, 5 Hz, 96 kHz',
  await medianMs(synthesis(5)),
  'numpy',
  peer.synthesisMs,
);
reportRatio(
  'The same at 5.003 Hz, with no whole period',
  await medianMs(synthesis(5.003)),
  'numpy at 5 Hz',
  peer.synthesisMs,
);
reportRatio('Spectrogram of one second', await medianMs(spectrogram), 'scipy', peer.spectrogramMs);
