// The sentences of a methods paragraph that depend on the kind of stimulus. The first has no subject.
import { componentsOf } from '../../shared/model/stimuli/components';
import { cornersHz, edgeWidthHz } from '../../shared/model/stimuli/edges';
import { phaseFormula, sweepDirectionLabel } from '../../shared/model/stimuli/phase-formulas';
import { harmonicsInBand, realisedRateHz } from '../../shared/model/stimuli/harmonic-band';
import { usedParameters } from '../../shared/model/stimuli/parameter-fields';
import type {
  Chirp,
  Click,
  Components,
  FmSweep,
  Noise,
  Processed,
  Schroeder,
  Source,
} from '../../shared/model/stimuli/stimulus';
import { hasUnsweptPhases, isRandom, type RandomSource } from '../../shared/model/stimuli/stimulus-traits';
import { formatNumber, plural } from '../../shared/util/units';
import { planSweep } from '../synthesis/generators/fm-sweep';
import type { SoundGenerator } from '../synthesis/generators/generator';

const MOST_COMPONENTS_LISTED = 12;
const TRAJECTORY_SENTENCES: Partial<Record<Schroeder['trajectory'], string>> = {
  exponential: 'Amplitudes were also weighted by √(f1/f), for an exponential sweep.',
  erb: 'Amplitudes were also weighted by √(ERB(f1)/ERB(f)), with ERB(f) = 24.7·(4.37·f/1000 + 1), for equal time in each auditory filter.',
};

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

function describeToken({ fresh, seed }: RandomSource): string {
  return fresh ? 'drawn afresh for each presentation' : `frozen (seed ${seed})`;
}

function phaseSentence(stimulus: Schroeder): string {
  const { formula, symbols } = phaseFormula(stimulus);
  const rule = `with starting phases ${formula}, where ${symbols}`;
  if (hasUnsweptPhases(stimulus)) {
    const token = isRandom(stimulus) ? `; the phases were ${describeToken(stimulus)}` : '';
    return `The components were sines ${rule}${token}.`;
  }
  const { curvature, delayTable, trajectory, carrier } = stimulus;
  const table = delayTable.map((point) => `${point.delayMs} ms at ${point.frequencyHz} Hz`).join(', ');
  const overlap = Math.abs(curvature) > 1 ? ', so that successive sweeps overlapped' : '';
  const setting =
    trajectory === 'table'
      ? `τ was interpolated linearly between ${table}`
      : `C was ${curvature} (${sweepDirectionLabel(curvature)})${overlap}`;
  return `The components were ${carrier}s ${rule}; ${setting}.`;
}

function complexSentences(stimulus: Schroeder, sampleRateHz: number): string[] {
  const rateHz = realisedRateHz(stimulus, sampleRateHz);
  const phase = hasUnsweptPhases(stimulus) ? stimulus.phaseRule : 'Schroeder';
  const article = phase === 'alternating' ? 'an' : 'a';
  const omitted = stimulus.omitHarmonics;
  const omittedWords =
    omitted.length > 1 ? `Harmonics ${omitted.join(', ')} were` : `Harmonic ${omitted[0]} was`;
  return [
    `was ${article} ${phase}-phase harmonic complex with a rate of ${formatNumber(rateHz, 4)} Hz and a band from f1 = ${stimulus.lowHz} Hz to f2 = ${stimulus.highHz} Hz.`,
    edgeSentence(stimulus, rateHz),
    TRAJECTORY_SENTENCES[stimulus.trajectory] ?? '',
    phaseSentence(stimulus),
    omitted.length > 0 ? `${omittedWords} then left out, and the others kept their phases.` : '',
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

function tableSentence({ table }: Components): string {
  if (table.length <= MOST_COMPONENTS_LISTED) {
    const rows = table.map((row) => `${row.frequencyHz} Hz, ${row.gainDb} dB, ${row.phaseDeg}°`);
    return `Their frequencies, gains and starting phases were: ${rows.join('; ')}.`;
  }
  const frequenciesHz = table.map(({ frequencyHz }) => frequencyHz);
  return `They lay between ${Math.min(...frequenciesHz)} and ${Math.max(...frequenciesHz)} Hz, and the session file lists their frequencies, gains and starting phases.`;
}

function componentSentences(stimulus: Components): string[] {
  const { formulas, from, to, parameters } = stimulus;
  const opening = `was the sum of ${plural(componentsOf(stimulus).length, 'sine')}.`;
  if (!formulas) return [opening, tableSentence(stimulus)];
  const values = usedParameters(stimulus).map((name) => `${name} = ${parameters[name]}`);
  const where = values.length > 0 ? `, where ${values.join(', ')}` : '';
  return [
    opening,
    `For n from ${from} to ${to}, the frequency in Hz was f = ${formulas.frequencyHz}, the gain in dB was ${formulas.gainDb}, and the starting phase in degrees was ${formulas.phaseDeg}${where}.`,
    isRandom(stimulus)
      ? `Each component had its own random numbers, which were ${describeToken(stimulus)}.`
      : '',
  ];
}

function noiseSentences(noise: Noise): string[] {
  const band = `from ${noise.lowHz} to ${noise.highHz} Hz`;
  const shape = {
    white: 'white Gaussian noise up to the Nyquist frequency',
    pink: `pink Gaussian noise ${band}`,
    band: `flat Gaussian noise ${band}`,
    notched: `flat Gaussian noise ${band}, with a notch from ${noise.notchLowHz} to ${noise.notchHighHz} Hz`,
    'equal-erb': `Gaussian noise ${band}, with equal power in each ERB, where ERB(f) = 24.7·(4.37·f/1000 + 1)`,
  }[noise.spectrum];
  const hasCorrelation = noise.correlation !== 1 && noise.ear === 'both';
  return [
    `was ${shape}, ${describeToken(noise)}.`,
    hasCorrelation
      ? `The correlation between the ears was ${noise.correlation} in each token, before any delay or inversion.`
      : '',
  ];
}

function clickSentences({ rateHz }: Click, { realised }: SoundGenerator): string[] {
  const width = `${formatNumber(Number(realised?.widthUs), 2)} µs`;
  if (rateHz === null) return [`was a rectangular click of ${width}, starting at the first sample.`];
  return [
    `was a train of rectangular clicks of ${width} at a rate of ${rateHz} Hz, each starting at the nearest sample.`,
  ];
}

function chirpSentences(chirp: Chirp, { realised }: SoundGenerator): string[] {
  const sweep = `${chirp.direction} chirp between ${chirp.lowHz} and ${chirp.highHz} Hz`;
  if (chirp.trajectory !== 'cochlear') {
    const start =
      chirp.direction === 'rising'
        ? 'starting in sine phase'
        : 'the time reversal of one that starts in sine phase';
    return [`was a single ${chirp.trajectory} ${sweep}, of constant amplitude, ${start}.`];
  }
  const shift = chirp.direction === 'rising' ? 'advanced' : 'delayed';
  const [startMs, endMs] = [realised?.sweepStartMs, realised?.sweepEndMs].map((ms) =>
    formatNumber(Number(ms), 2),
  );
  return [
    `was a ${sweep} with a flat spectrum, in which each frequency f was ${shift} by a cochlear delay of k·f^−d seconds, with k = ${chirp.k} and d = ${chirp.d}.`,
    `The sweep ran from ${startMs} to ${endMs} ms after the first sample.`,
  ];
}

/** Returns the sentences that describe a source's waveform. Some may be empty. */
export function kindSentences(
  source: Exclude<Source, Processed>,
  generator: SoundGenerator,
  sampleRateHz: number,
): string[] {
  switch (source.kind) {
    case 'schroeder':
      return complexSentences(source, sampleRateHz);
    case 'fm-sweep':
      return sweepSentences(source, sampleRateHz);
    case 'components':
      return componentSentences(source);
    case 'noise':
      return noiseSentences(source);
    case 'tone':
      return [
        `was a ${source.frequencyHz} Hz tone with a starting sine phase of ${source.phaseDeg}°.`,
        source.fmDepthHz > 0
          ? `Its frequency was modulated as f + ${source.fmDepthHz} Hz·sin(2π·${source.fmRateHz} Hz·t${source.fmPhaseDeg ? ` + ${source.fmPhaseDeg}°` : ''}).`
          : '',
      ];
    case 'click':
      return clickSentences(source, generator);
    case 'chirp':
      return chirpSentences(source, generator);
    case 'file':
      return [
        `was the sound file ${source.path}${source.channel ? `, channel ${source.channel}` : ''}.`,
        source.resample
          ? 'Where its sample rate differed, it was converted by windowed-sinc interpolation.'
          : '',
      ];
  }
}
