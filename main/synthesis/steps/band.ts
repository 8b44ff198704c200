import type { StepOf } from '../../../shared/model/stimuli/steps';
import { Refusal } from '../../../shared/util/refusal';
import { formatNumber, gainToDb } from '../../../shared/util/units';
import type { Signal } from '../../dsp/signal';
import { requireBand, requireBelowNyquist } from '../generators/generator';
import { atLevelOf, filteredWithNoDelay, withGain } from './filtering';
import type { StepContext, StepResult } from './step';

/** The filter is compared with its slope where that has fallen by this much. */
const CHECKED_FALL_DB = 40;
const LOWEST_HEARD_HZ = 20;
const LARGEST_USUAL_RAISE_DB = 20;

/** Is flat between the edges, and falls beyond them. Throws a Refusal for an edge at or above the Nyquist frequency. */
export function band(step: StepOf<'band'>, input: Signal, context: StepContext): StepResult {
  const { sampleRateHz } = context;
  const { lowHz, highHz, slopeDbPerOctave } = step;
  if (lowHz === null && highHz === null) {
    throw new Refusal('Give a low edge, a high edge or both.', { field: 'lowHz' });
  }
  if (lowHz !== null) requireBelowNyquist(lowHz, sampleRateHz, 'lowHz');
  if (highHz !== null) requireBand({ lowHz: lowHz ?? 0, highHz }, sampleRateHz);
  const gainDbAt = (hz: number): number => {
    if (lowHz !== null && hz < lowHz) return slopeDbPerOctave * Math.log2(hz / lowHz);
    return highHz !== null && hz > highHz ? slopeDbPerOctave * Math.log2(highHz / hz) : 0;
  };
  const ratio = 2 ** (CHECKED_FALL_DB / slopeDbPerOctave);
  const fromHz = lowHz ?? Number(highHz) / 4;
  const toHz = highHz ?? sampleRateHz / 2;
  const checkedHz = [Math.sqrt(fromHz * toHz), ...(lowHz ? [lowHz / Math.min(2, ratio)] : []), toHz * ratio];
  const passed = [lowHz && `above ${lowHz} Hz`, highHz && `below ${highHz} Hz`].filter(Boolean).join(' and ');
  const heardHz = checkedHz.filter((hz) => hz >= LOWEST_HEARD_HZ);
  const filtered = filteredWithNoDelay(
    input,
    { key: [lowHz, highHz, slopeDbPerOctave], gainDbAt, checkedHz: heardHz },
    sampleRateHz,
  );
  const description = `filtered, with zero phase, to the frequencies ${passed}, with slopes of ${slopeDbPerOctave} dB per octave`;
  if (!step.keepLevel) return { ...filtered, description };
  const { output, getGain } = atLevelOf(input, filtered.output, context);
  return {
    output,
    description: `${description}, at the same level`,
    curve: () => withGain(filtered.curve(), getGain()),
    warnings() {
      const raisedDb = gainToDb(getGain());
      const isLarge = raisedDb > LARGEST_USUAL_RAISE_DB;
      const aboutLevel = isLarge
        ? [`To keep the level, what is left is raised by ${formatNumber(raisedDb)} dB.`]
        : [];
      return [...filtered.warnings(), ...aboutLevel];
    },
  };
}
