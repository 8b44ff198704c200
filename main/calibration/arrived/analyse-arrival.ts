import type { ArrivedFigures, ArrivedPlots } from '../../../shared/api/arrived';
import { hasUnsweptPhases, isHarmonic } from '../../../shared/model/stimuli/stimulus-traits';
import { makeCheckpoint, type Work } from '../../../shared/util/pacing';
import { plural, roundOffFloatError } from '../../../shared/util/units';
import { fullScalePeakPa } from '../pressure';
import { arrivedPlots, shownFrequenciesHz } from './arrived-plots';
import { compareRecording, type Setup } from './comparison';
import { componentErrors, peakFrequenciesHz } from './component-errors';
import { findDistortion, levelErrorDb } from './level-and-distortion';
import { spectraThrough, steadyWindow, wholeWindow, type Comparison } from './spectra';
import { sweepArtefacts } from './sweep-artefacts';

export interface Arrival {
  figures: ArrivedFigures;
  plots: ArrivedPlots;
  warnings: string[];
  /** The mean of the presentations, with a margin before and after the sound. */
  pressuresPa: Float32Array;
}

/** Returns the frequencies of all the sines of the sound, rising, without the sidebands of an amplitude modulation. */
function designedFrequenciesHz({ sources }: Setup): number[] {
  const sines = sources.flatMap(({ generator }) => (generator.unmodulated ?? generator).sines?.() ?? []);
  const frequenciesHz = new Set(sines.map(({ frequencyHz }) => roundOffFloatError(frequencyHz)));
  return [...frequenciesHz].sort((a, b) => a - b);
}

function artefactsOf({ sources }: Setup, comparison: Comparison): ReturnType<typeof sweepArtefacts> {
  const [{ source, generator }] = sources;
  const harmonics = generator.harmonics?.();
  if (sources.length > 1 || !harmonics || !isHarmonic(source) || hasUnsweptPhases(source)) return null;
  return sweepArtefacts(comparison, harmonics.rateHz, source);
}

/**
 * Compares a recording of the sequence with the design. Rejects with a Refusal that
 * names the cause if the recording cannot be used.
 */
export async function analyseArrival(
  setup: Setup,
  recording: Float32Array,
  work: Work = {},
): Promise<Arrival> {
  const { designedDbSpl } = setup;
  const checkpoint = makeCheckpoint(work);
  const comparison = await compareRecording(setup, recording, work);
  await checkpoint(0.5);
  const whole = spectraThrough(comparison, wholeWindow(comparison));
  const errorDb = levelErrorDb(whole);
  await checkpoint(0.6);
  const { steadyFrames } = comparison;
  const spectra = steadyFrames ? spectraThrough(comparison, steadyWindow(steadyFrames)) : whole;
  const { distortionDb, distortionHz, noiseDb } = findDistortion(spectra, errorDb);
  await checkpoint(0.7);
  const artefacts = artefactsOf(setup, comparison);
  const { components, hiddenCount } = componentErrors(comparison, whole, designedFrequenciesHz(setup));
  await checkpoint(0.8);
  const frequencyHz = shownFrequenciesHz(setup, distortionHz);
  const hasOnlySines = setup.sources.every(({ generator }) => generator.sines);
  const plotted = hasOnlySines
    ? components
    : componentErrors(comparison, whole, peakFrequenciesHz(whole, frequencyHz[1])).components;
  const gainErrorsDb = {
    x: plotted.map((each) => each.frequencyHz),
    y: plotted.map((each) => each.gainErrorDb),
  };
  const bounds: ArrivedFigures['bounds'] = (['edgeToneDb', 'clickDb'] as const).filter(
    (key) => artefacts?.[key].isBound,
  );
  if (distortionHz === null) bounds.push('distortionDb');
  const peakPa = fullScalePeakPa(setup.earFullScaleDbSpl);
  return {
    figures: {
      levelDbSpl: designedDbSpl + errorDb,
      designedDbSpl,
      edgeToneDb: artefacts?.edgeToneDb.db ?? null,
      clickDb: artefacts?.clickDb.db ?? null,
      distortionDb,
      noiseDb,
      components,
      bounds,
      distortionHz,
      ear: setup.ear,
      presentations: setup.sequence.count,
      clockDriftPpm: comparison.clockDriftPpm,
    },
    plots: { ...(await arrivedPlots(setup, comparison, spectra, frequencyHz, work)), gainErrorsDb },
    warnings:
      hiddenCount > 0
        ? [`${plural(hiddenCount, 'component lies', 'components lie')} too near the noise to be measured.`]
        : [],
    pressuresPa: Float32Array.from(comparison.arrived, (sample) => peakPa * sample),
  };
}
