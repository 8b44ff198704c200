import { CITATION, phaseFormula, sweepDirectionLabel } from '../../shared/model/formulas';
import { harmonicsInBand, realisedRateHz } from '../../shared/model/harmonic-band';
import { correctionOf, isCalibrated, type Rig } from '../../shared/model/rig';
import type { FmSweep, Mix, MixPart, Noise, Schroeder, Source } from '../../shared/model/stimulus';
import { framesToMs, formatNumber } from '../../shared/util/units';
import { cornersHz, edgeWidthHz } from '../synthesis/edges';
import { planSweep } from '../synthesis/fm-sweep';
import type { Synthesizer } from '../synthesis/synthesizer';

const TRAJECTORY_SENTENCES: Partial<Record<Schroeder['trajectory'], string>> = {
  exponential: 'Amplitudes were also weighted by √(f1/f), for an exponential sweep.',
  erb: 'Amplitudes were also weighted by √(ERB(f1)/ERB(f)), with ERB(f) = 24.7·(4.37·f/1000 + 1), for equal time in each auditory filter.',
};

const LEVEL_PER_WORDS = { total: '', component: ' per component', hertz: ' in a 1 Hz band' };

function edgeSentence(stimulus: Schroeder, rateHz: number): string {
  if (stimulus.edge === 'hard') {
    const [first, last] = harmonicsInBand(stimulus, rateHz);
    return `It held harmonics ${first} to ${last} (${last - first + 1} components) with no taper.`;
  }
  if (stimulus.edge === 'smooth') {
    const width = formatNumber(edgeWidthHz(stimulus, rateHz), 2);
    return `Its amplitudes were √(¼·erfc((f1 − f)/w)·erfc((f − f2)/w)) with w = ${width} Hz, Sweepbench’s extension of the taper of Altoè (2026).`;
  }
  const [a, b] = cornersHz(stimulus).map((hz) => formatNumber(hz, 2));
  const why = stimulus.matchBandwidth
    ? ', corners moved in to keep the equivalent rectangular bandwidth'
    : '';
  return `Its amplitudes were 1 between a = ${a} Hz and b = ${b} Hz${why}, and fell as (f/a)^M below and (b/f)^M above, with M = ${stimulus.taperOrder} (Altoè, 2026).`;
}

function complexSentences(stimulus: Schroeder, sampleRateHz: number): string[] {
  const rateHz = realisedRateHz(stimulus, sampleRateHz);
  const { formula, symbols } = phaseFormula(stimulus);
  const table = stimulus.delayTable
    .map((point) => `${point.delayMs} ms at ${point.frequencyHz} Hz`)
    .join(', ');
  const setting =
    stimulus.trajectory === 'table'
      ? `τ was interpolated linearly between ${table}`
      : `C was ${stimulus.curvature} (${sweepDirectionLabel(stimulus.curvature)})`;
  return [
    `was a Schroeder-phase harmonic complex with a rate of ${formatNumber(rateHz, 4)} Hz and a band from f1 = ${stimulus.lowHz} Hz to f2 = ${stimulus.highHz} Hz.`,
    edgeSentence(stimulus, rateHz),
    TRAJECTORY_SENTENCES[stimulus.trajectory] ?? '',
    `The components were ${stimulus.carrier}s with starting phases ${formula}, where ${symbols}; ${setting}.`,
  ];
}

function sweepSentences(stimulus: FmSweep, sampleRateHz: number): string[] {
  const { rateHz, endHz, slopeHzPerS, cycles } = planSweep(stimulus, sampleRateHz);
  return [
    `was a periodic linear FM sweep, ${stimulus.direction}, between f1 = ${stimulus.lowHz} Hz and ${formatNumber(endHz, 2)} Hz at a rate of ${formatNumber(rateHz, 4)} Hz.`,
    `Each period held ${cycles} whole cycles of sin(2π(f1·u + k·u²/2)), where u is the time within the period and k = ${formatNumber(slopeHzPerS, 2)} Hz/s${stimulus.direction === 'falling' ? ', reversed in time' : ''}.`,
    stimulus.fadeMs ? `Each period was faded in and out over ${stimulus.fadeMs} ms (sin²).` : '',
  ];
}

function noiseSentences(noise: Noise): string[] {
  const band = `from ${noise.lowHz} to ${noise.highHz} Hz`;
  const shape = {
    white: 'white Gaussian noise up to the Nyquist frequency',
    pink: `pink Gaussian noise ${band}`,
    band: `flat Gaussian noise ${band}`,
    notched: `flat Gaussian noise ${band}, with a notch from ${noise.notchLowHz} to ${noise.notchHighHz} Hz`,
  }[noise.spectrum];
  const token = noise.fresh ? 'drawn afresh for each presentation' : `frozen (seed ${noise.seed})`;
  return [`was ${shape}, ${token}.`];
}

function kindSentences(source: Source, sampleRateHz: number): string[] {
  switch (source.kind) {
    case 'schroeder':
      return complexSentences(source, sampleRateHz);
    case 'fm-sweep':
      return sweepSentences(source, sampleRateHz);
    case 'noise':
      return noiseSentences(source);
    case 'tone':
      return [`was a ${source.frequencyHz} Hz tone with a starting sine phase of ${source.phaseDeg}°.`];
    case 'file':
      return [
        `was the sound file ${source.path}${source.channel ? `, channel ${source.channel}` : ''}.`,
        source.resample
          ? 'Where its sample rate differed, it was converted by windowed-sinc interpolation.'
          : '',
      ];
  }
}

function sourceSentences(synthesizer: Synthesizer, source: Source): string[] {
  const per = LEVEL_PER_WORDS['levelPer' in source ? source.levelPer : 'total'];
  const unit = source.levelUnit === 'spl' ? 'dB SPL' : 'dB re a full-scale sine';
  const { frames } = synthesizer.generator(source);
  const durationMs = formatNumber(framesToMs(frames, synthesizer.sampleRateHz), 2);
  const ears = source.ear === 'both' ? 'both ears' : `the ${source.ear} ear`;
  const ramps = source.rampMs ? `including ${source.rampMs} ms sin² ramps` : 'with no ramps';
  const favouredEar = (value: number): string => (value > 0 ? 'right' : 'left');
  const [first, ...rest] = kindSentences(source, synthesizer.sampleRateHz);
  return [
    `“${source.name}” ${first}`,
    ...rest,
    `It lasted ${durationMs} ms ${ramps}, at ${source.levelDb} ${unit}${per} (RMS before the ramps), in ${ears}.`,
    source.ildDb
      ? `The ${favouredEar(source.ildDb)} ear was ${Math.abs(source.ildDb)} dB louder, split evenly about that level.`
      : '',
    source.itdUs
      ? `The ${favouredEar(source.itdUs)} ear led by ${Math.abs(source.itdUs)} µs (whole waveform).`
      : '',
    source.polarity === 'normal'
      ? ''
      : `Its polarity was ${source.polarity.replace(/(\w+)-inverted/, 'inverted in the $1 ear')}.`,
  ];
}

function describePart(part: MixPart): string {
  let text = `“${part.stimulus}” from ${part.onsetMs} ms`;
  if (part.ear !== 'both') text += ` in the ${part.ear} ear`;
  if (part.levelDb !== null) text += ` at ${part.levelDb} dB in place of its own level`;
  if (part.gainDb) text += ` with a gain of ${part.gainDb} dB`;
  if (part.phaseAgainst !== null) {
    text += `, ${part.phaseDeg}° ahead of the component of “${part.phaseAgainst}” at its frequency`;
  } else if (part.phaseDeg) {
    text += `, advanced by ${part.phaseDeg}°`;
  }
  return text;
}

function mixSentence(mix: Mix): string {
  return `“${mix.name}” was the sum of ${mix.parts.map(describePart).join(' and ')}.`;
}

function rigSentence(rig: Rig | null): string {
  if (!rig || !isCalibrated(rig)) return '';
  const [left, right] = [rig.left, rig.right]
    .map(correctionOf)
    .map((what) => (what === 'none' ? 'not corrected' : `corrected in ${what}`));
  const response = left === right ? left : `${left} on the left and ${right} on the right`;
  return `Levels were calibrated at ${rig.referenceHz} Hz, and the headphones’ response was ${response}.`;
}

/** Returns a paragraph for a paper’s Methods section, with enough detail to make the stimulus again. */
export function methodsText(
  synthesizer: Synthesizer,
  name: string,
  rig: Rig | null,
  appVersion: string,
): string {
  const sources = synthesizer.layers(name).map((layer) => layer.source);
  const names = new Set([name]);
  const sentences: string[] = [];
  for (const each of names) {
    const stimulus = synthesizer.find(each);
    if (stimulus.kind === 'mix') {
      sentences.push(mixSentence(stimulus));
      // The loop also visits the names that are added here.
      for (const part of stimulus.parts) names.add(part.stimulus);
    } else {
      sentences.push(...sourceSentences(synthesizer, stimulus));
    }
  }
  sentences.push(
    `Sounds were made at ${synthesizer.sampleRateHz} Hz with Sweepbench ${appVersion}.`,
    rigSentence(rig),
  );
  const paragraph = sentences.filter(Boolean).join(' ');
  const needsCitation = sources.some((source) => 'rateHz' in source);
  return needsCitation ? `${paragraph}\n\n${CITATION}` : paragraph;
}
