// Finds the stimuli that can be made, but do not sound as their fields say. The synthesizer itself
// does not refuse them, because a stored run that used one must still be rebuilt.
import { EARS, otherEarOf, type ByEar, type Ear, type Mix } from '../../../shared/model/stimuli/stimulus';
import { stepsOf } from '../../../shared/model/stimuli/stimulus-lookup';
import { isRandom, repetitionRateHz, type RandomSource } from '../../../shared/model/stimuli/stimulus-traits';
import { interauralValues, unusedValues } from '../../../shared/model/stimuli/unused-values';
import { cached } from '../../../shared/util/lazy';
import { withStimulusContext, Refusal, type Problem } from '../../../shared/util/refusal';
import { freshDrawFaults } from './component-checks';
import type { EarPath } from '../ear-path';
import { shortNoiseWarnings } from '../items/short-noise';
import { checkFile, checkProcessed } from './measured-sound-checks';
import type { Layer } from '../mix';
import type { Findings } from './played-source';
import { sourceWarnings } from './source-warnings';
import type { Synthesizer } from '../synthesizer';

function earsOf({ source, gains }: Layer): Ear[] {
  return EARS.filter((ear) => gains[ear] !== 0 && (source.ear === 'both' || source.ear === ear));
}

function checkEars(synthesizer: Synthesizer, mix: Mix, findings: Findings): void {
  for (const [index, { stimulus, ear }] of mix.parts.entries()) {
    // A part's ear replaces that of a source, but only selects from a mix.
    if (ear === 'both' || synthesizer.find(stimulus).kind !== 'mix') continue;
    const otherEar = otherEarOf(ear);
    const lost = synthesizer.layers(stimulus).find((layer) => earsOf(layer).join() === otherEar);
    if (!lost) continue;
    const message =
      `Part ${index + 1} sends "${stimulus}" to the ${ear} ear, but "${stimulus}" plays "${lost.source.name}" ` +
      `in the ${otherEar} ear only, so that sound would be lost. Set one of the two ears to both.`;
    findings.faults.push({ stimulus: mix.name, field: 'parts', message });
  }
}

function describeSharedSeed(first: RandomSource, second: RandomSource): string {
  const names = `"${first.name}" and "${second.name}" have the same seed, ${first.seed}`;
  const cause = {
    noise: `The noises ${names}, so they are the same noise wherever their bands overlap.`,
    schroeder: `The random-phase complexes ${names}, so the harmonics that they share have the same phases.`,
    components: `${names}, so components with the same n get the same random numbers.`,
  }[first.kind];
  return `${cause} To make them independent, give one another seed.`;
}

function checkSeeds(name: string, layers: Layer[], sampleRateHz: number, findings: Findings): void {
  const firstByKey = new Map<string, RandomSource>();
  for (const { source } of layers) {
    if (!isRandom(source)) continue;
    // A random phase belongs to a harmonic number, so complexes with different rates share no component's phase.
    const rateHz = source.kind === 'schroeder' ? repetitionRateHz(source, sampleRateHz) : null;
    const key = `${source.kind} ${source.seed} ${rateHz}`;
    const first = cached(firstByKey, key, () => source);
    if (first.name === source.name) continue;
    findings.warnings.push({ stimulus: name, field: 'parts', message: describeSharedSeed(first, source) });
  }
}

/** A mix that plays a sound in one ear only leaves its values for two ears without their meaning. */
function checkChosenEar(synthesizer: Synthesizer, layer: Layer, findings: Findings): void {
  const { source } = layer;
  const ears = earsOf(layer);
  const stored = synthesizer.find(source.name);
  if (ears.length !== 1 || stored.kind === 'mix' || stored.ear === ears[0]) return;
  for (const value of interauralValues({ ...source, ear: ears[0] })) {
    findings.warnings.push({ stimulus: source.name, ...value });
  }
}

function checkSource(
  synthesizer: Synthesizer,
  layer: Layer,
  paths: ByEar<EarPath>,
  findings: Findings,
): void {
  const { source } = layer;
  const { sampleRateHz } = synthesizer;
  const generator = synthesizer.generator(source, paths);
  for (const ear of earsOf(layer)) {
    const { headphone } = paths[ear];
    for (const warning of sourceWarnings({ source, generator, ear, headphone, sampleRateHz })) {
      const isKnown = findings.warnings.some(
        ({ stimulus, message }) => stimulus === source.name && message === warning.message,
      );
      if (!isKnown) findings.warnings.push({ stimulus: source.name, ...warning });
    }
  }
}

function checkCarrierSeeds(name: string, layers: Layer[], findings: Findings): void {
  const firstBySeed = new Map<number, string>();
  for (const { source } of layers) {
    for (const step of stepsOf(source)) {
      if (step.type !== 'vocoder' || step.carrier !== 'noise' || !step.enabled) continue;
      const first = cached(firstBySeed, step.seed, () => source.name);
      if (first === source.name) continue;
      const message = `The vocoders of "${first}" and "${source.name}" have the same seed, ${step.seed}, so their carriers are the same noise. To make them independent, give one another seed.`;
      findings.warnings.push({ stimulus: name, field: 'parts', message });
    }
  }
}

/** Two noises with one seed are as alike after their steps as before. */
function withInputLayers(synthesizer: Synthesizer, layers: Layer[]): Layer[] {
  if (layers.length === 1) return layers;
  return layers.flatMap((layer) =>
    layer.source.kind === 'processed' ? synthesizer.layers(layer.source.input) : layer,
  );
}

/** Checks a stimulus and its parts, as they would sound through `paths`. Refuses one that cannot be made at all. */
export function checkStimulus(synthesizer: Synthesizer, name: string, paths: ByEar<EarPath>): Findings {
  const findings: Findings = { faults: [], warnings: [] };
  const used = synthesizer.withParts([name]);
  const inputs = used.flatMap((stimulus) => (stimulus.kind === 'processed' ? stimulus.input : []));
  const layersBySound = [...new Set([name, ...inputs])].map((each) => ({
    name: each,
    layers: synthesizer.layers(each),
  }));
  for (const stimulus of used) {
    if (stimulus.kind === 'mix') checkEars(synthesizer, stimulus, findings);
    for (const value of unusedValues(stimulus)) findings.warnings.push({ stimulus: stimulus.name, ...value });
  }
  for (const sound of layersBySound) {
    checkSeeds(sound.name, withInputLayers(synthesizer, sound.layers), synthesizer.sampleRateHz, findings);
  }
  findings.warnings.push(...shortNoiseWarnings(synthesizer, name));
  for (const sound of layersBySound) checkCarrierSeeds(sound.name, sound.layers, findings);
  for (const layer of layersBySound.flatMap(({ layers }) => layers)) {
    const { source } = layer;
    checkChosenEar(synthesizer, layer, findings);
    if (source.kind === 'file') {
      withStimulusContext(source.name, () => checkFile(synthesizer, source, earsOf(layer), findings));
    }
    if (source.kind === 'processed') {
      checkProcessed(source, synthesizer.chain(source, paths), earsOf(layer), findings);
    }
    checkSource(synthesizer, layer, paths, findings);
    if (source.kind === 'components') {
      findings.faults.push(...freshDrawFaults(source, synthesizer.sampleRateHz));
    }
  }
  return findings;
}

/** Refuses a stimulus that has a fault, and returns the warnings about any other. */
export function requireNoFaults(synthesizer: Synthesizer, name: string, paths: ByEar<EarPath>): Problem[] {
  const { faults, warnings } = checkStimulus(synthesizer, name, paths);
  if (faults.length > 0) throw new Refusal(faults[0].message, faults[0]);
  return warnings;
}
