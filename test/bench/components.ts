// How long a sum of many sines takes, and a trial whose components are drawn anew.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { presentStimulus } from '../../main/calibration/present-stimulus';
import { read } from '../../main/dsp/signal';
import { TrialSequence } from '../../main/experiment/trials/trial-sequence';
import { TrialPreparer } from '../../main/services/run/trial-preparer';
import { Synthesizer } from '../../main/synthesis/synthesizer';
import { findPython } from '../support/programs';
import { readJson, ROOT, template } from '../support/project';
import { largestDifference } from '../support/signal';
import { openSoundFile, parsedSession, steady } from '../support/sounds';
import { rig } from './corrected-rig';
import { median, medianMs, report, reportRatio } from './report';

const formulas = { frequencyHz: '100 + 19.37 * n', gainDb: '-n / 100', phaseDeg: 'n^2' };
const stimulus = steady({ kind: 'components', to: 1000, formulas, levelPer: 'component' });
const synthesis = () =>
  read(
    presentStimulus(new Synthesizer(parsedSession([stimulus]), openSoundFile), 'it', null).card.left,
    0,
    48_000,
  );
const peer = JSON.parse(
  execFileSync(findPython()!, [join(ROOT, 'test', 'bench', 'components.py')], { encoding: 'utf8' }),
);
if (
  largestDifference(
    synthesis().filter((_, i) => i % 97 === 1),
    peer.samples,
  ) > 1e-6
) {
  throw new Error('The peer and Sweepbench do not compute the same thing.');
}
reportRatio('One second of 1,000 components, 48 kHz', await medianMs(synthesis), 'numpy', peer.ms, 0.25);

const { stimuli, experiments } = readJson(template('multitone-masker'));
const session = parsedSession(stimuli, { version: 3, experiments });
const experiment = { ...session.experiments[0], conditions: session.experiments[0].conditions.slice(-1) };
const context = { renderContext: { ...session, rig, openSoundFile }, output: {} };
const timesMs: number[] = [];
for (let seed = 0; seed < 60; seed++) {
  const sequence = new TrialSequence(experiment, seed);
  const preparer = new TrialPreparer(context as never, sequence, null as never);
  const startMs = performance.now();
  await preparer.prepare(sequence.next());
  timesMs.push(performance.now() - startMs);
}
// Before a real run, its check has made such trials already.
const later = timesMs.slice(10);
const detail = `the slowest of ${later.length} took ${Math.max(...later).toFixed(0)} ms`;
report(
  'A trial of three intervals with 100 fresh components, corrected and checked',
  median(later),
  ' ms',
  100,
  detail,
);
