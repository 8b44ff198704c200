// Computes the list of sines that a `components` stimulus stands for.
import { cached } from '../../util/lazy';
import { LIMITS } from '../../util/limits';
import { seededRandom, type Random } from '../../util/random';
import { Refusal } from '../../util/refusal';
import type { Sine } from '../../util/sine';
import { dbToGain, degToRad, roundOffFloatError } from '../../util/units';
import { COMPONENT_KEYS, COMPONENT_WORDS, componentFormula, type ComponentKey } from './component-formulas';
import { FormulaError, lookupHint, type Formula } from '../formulas/formula';
import type { DrawSource } from '../formulas/formula-functions';
import type { Component, Components } from './stimulus';

export const HIGHEST_GAIN_DB = 200;

/** Returns the source of the draws of one formula for one component. */
export type ComponentDraws = (n: number, formulaIndex: number) => DrawSource;

/** Each draw depends only on its own component and formula, so an edit to the range or to another formula keeps it. */
export function seededDraws(seedKeys: number[]): ComponentDraws {
  return (n, formulaIndex) => {
    let random: Random | undefined;
    return () => {
      random ??= seededRandom(...seedKeys, n, formulaIndex);
      return random();
    };
  };
}

/** Returns the number by which messages and the form name a component: its n, or its row in the table. */
export function componentNumber({ formulas, from }: Components, index: number): number {
  return (formulas ? from : 1) + index;
}

/** Returns the Refusal that names a component. `predicate` follows its number. */
export function componentRefusal(
  stimulus: Components,
  index: number,
  key: ComponentKey,
  predicate: string,
): Refusal {
  const field = stimulus.formulas ? `formulas.${key}` : 'table';
  return new Refusal(`Component ${componentNumber(stimulus, index)} ${predicate}`, { field });
}

function countOf({ from, to }: Components): number {
  const where = { field: 'to' };
  if (to === null) throw new Refusal('Give the last n (to), so that the components can be counted.', where);
  if (to < from) throw new Refusal(`The last n must not lie below the first, ${from}.`, where);
  const count = to - from + 1;
  if (count <= LIMITS.components) return count;
  throw new Refusal(
    `That makes ${count} components. Component ${from + LIMITS.components} is the first past the limit of ${LIMITS.components}.`,
    where,
  );
}

function requireFormula(
  texts: NonNullable<Components['formulas']>,
  key: ComponentKey,
  names: string[],
): Formula {
  const formula = componentFormula(texts, key, names);
  if (!(formula instanceof FormulaError)) return formula;
  const place = `at character ${formula.position + 1} of "${texts[key]}"`;
  throw new Refusal(`The formula for the ${COMPONENT_WORDS[key]}, ${place}: ${formula.message}`, {
    field: `formulas.${key}`,
  });
}

function computedComponents(
  stimulus: Components,
  texts: NonNullable<Components['formulas']>,
  draws: ComponentDraws,
): Component[] {
  const formulas = COMPONENT_KEYS.map((key) => requireFormula(texts, key, Object.keys(stimulus.parameters)));
  const values = new Map(Object.entries(stimulus.parameters));
  const valueOf = (name: string): number => values.get(name) ?? NaN;
  const unavailable = (): number => NaN;
  return Array.from({ length: countOf(stimulus) }, (_, index) => {
    const n = stimulus.from + index;
    const component: Component = { frequencyHz: NaN, gainDb: NaN, phaseDeg: NaN };
    values.set('n', n);
    for (const [i, key] of COMPONENT_KEYS.entries()) {
      values.set('f', component.frequencyHz);
      const scope = {
        valueOf,
        draw: draws(n, i),
        thresholdOf: unavailable,
        answerTo: unavailable,
        trialNumber: unavailable,
      };
      component[key] = formulas[i].evaluate(scope);
      if (Number.isFinite(component[key])) continue;
      const cause = `"${texts[key]}" gives no finite number.${lookupHint(texts[key])}`;
      throw componentRefusal(stimulus, index, key, `has no ${COMPONENT_WORDS[key]}: ${cause}`);
    }
    return component;
  });
}

function requireInRange(stimulus: Components, { frequencyHz, gainDb }: Component, index: number): void {
  if (frequencyHz <= 0) {
    const predicate = `lies at ${roundOffFloatError(frequencyHz)} Hz. A frequency must be above 0.`;
    throw componentRefusal(stimulus, index, 'frequencyHz', predicate);
  }
  if (gainDb > HIGHEST_GAIN_DB) {
    const predicate = `has a gain of ${roundOffFloatError(gainDb)} dB, and the limit is ${HIGHEST_GAIN_DB} dB.`;
    throw componentRefusal(stimulus, index, 'gainDb', predicate);
  }
}

/**
 * Returns the components in the order of their numbers, by default with the draws of the stimulus's own seed. Throws a
 * Refusal, which names the component if the fault is in one.
 */
export function componentsOf(
  stimulus: Components,
  draws: ComponentDraws = seededDraws([stimulus.seed]),
): Component[] {
  const { formulas, table } = stimulus;
  const where = { field: 'table' };
  if (formulas && table.length > 0) throw new Refusal('It has both formulas and a table. Remove one.', where);
  if (!formulas && table.length === 0) {
    throw new Refusal('It has no components. Give formulas or a table.', where);
  }
  const components = formulas ? computedComponents(stimulus, formulas, draws) : table;
  for (const [index, component] of components.entries()) requireInRange(stimulus, component, index);
  return components;
}

function sumOfTwo(a: Sine, b: Sine): Sine {
  const re = a.amplitude * Math.cos(a.phaseRad) + b.amplitude * Math.cos(b.phaseRad);
  const im = a.amplitude * Math.sin(a.phaseRad) + b.amplitude * Math.sin(b.phaseRad);
  const amplitude = Math.hypot(re, im);
  // What is left of two opposite sines is a rounding error, which must not be raised to the sound's level.
  const isCancelled = amplitude < 1e-12 * a.amplitude;
  return { frequencyHz: a.frequencyHz, amplitude: isCancelled ? 0 : amplitude, phaseRad: Math.atan2(im, re) };
}

/** Returns the sines from the lowest frequency up. Components that share a frequency are added, with their phases. */
export function sinesOf(components: readonly Component[]): Sine[] {
  const sines: Sine[] = [];
  for (const { frequencyHz, gainDb, phaseDeg } of components.toSorted(
    (a, b) => a.frequencyHz - b.frequencyHz,
  )) {
    const sine = { frequencyHz, amplitude: dbToGain(gainDb), phaseRad: degToRad(phaseDeg % 360) };
    const previous = sines.at(-1);
    const isSameFrequency = previous && frequencyHz - previous.frequencyHz < 1e-12 * frequencyHz;
    if (isSameFrequency) sines[sines.length - 1] = sumOfTwo(previous, sine);
    else sines.push(sine);
  }
  return sines.filter(({ amplitude }) => amplitude > 0);
}

/** Returns the power of the sum, re that of a sine of amplitude 1. */
export function powerOfSines(sines: readonly Sine[]): number {
  return sines.reduce((total, { amplitude }) => total + amplitude ** 2, 0);
}

const sinesByStimulus = new WeakMap<Components, Sine[]>();

/** Returns the sines that the stimulus has with its own seed. The list is empty if it cannot be made. */
export function ownSines(stimulus: Components): Sine[] {
  return cached(sinesByStimulus, stimulus, () => {
    try {
      return sinesOf(componentsOf(stimulus));
    } catch (error) {
      if (error instanceof Refusal) return [];
      throw error;
    }
  });
}
