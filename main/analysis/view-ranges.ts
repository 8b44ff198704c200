import type { Range, View } from '../../shared/api/views';
import { kindOf } from '../../shared/model/kinds';
import { fundamentalHz } from '../../shared/model/kinds/components';
import type { Source } from '../../shared/model/stimuli/stimulus';
import { isTransient, modulationRatesHz, nominalBandHz } from '../../shared/model/stimuli/stimulus-traits';
import { cochlearLengthMs } from '../synthesis/generators/cochlear-chirp';

const PERIODS_SHOWN = 4;
const LONGEST_DEFAULT_MS = 2000;
const CLICK_WIDTHS_SHOWN = 30;

/** Returns the period of the slowest repetition or modulation, or Infinity if the source has none. */
function periodMsOf(source: Source): number {
  const ratesHz = modulationRatesHz(source);
  if ('rateHz' in source && source.rateHz !== null) ratesHz.push(source.rateHz);
  const commonRateHz = source.kind === 'components' ? fundamentalHz(source) : null;
  if (commonRateHz !== null) ratesHz.push(commonRateHz);
  return ratesHz.length > 0 && source.kind !== 'file' && source.kind !== 'chirp'
    ? 1000 / Math.min(...ratesHz)
    : Infinity;
}

/** Returns how much of a source's start is worth showing. */
function startMsOf(source: Source): number {
  if (!isTransient(source)) return LONGEST_DEFAULT_MS;
  if (source.kind === 'click') return (CLICK_WIDTHS_SHOWN * source.widthUs + Math.abs(source.itdUs)) / 1000;
  return source.kind === 'chirp' ? cochlearLengthMs(source) : LONGEST_DEFAULT_MS;
}

/**
 * Returns the time range to plot: the view’s own, limited to the sound. The default is four periods after the
 * onset ramp if every source is periodic, and otherwise the start of the sound.
 */
export function timeRangeMs(view: View, sources: Source[], durationMs: number, hasMix: boolean): Range {
  if (view.timeMs === 'whole') return [0, durationMs];
  if (view.timeMs) {
    const from = Math.max(0, Math.min(view.timeMs[0], durationMs - 0.05));
    return [from, Math.max(from + 0.05, Math.min(view.timeMs[1], durationMs))];
  }
  const periodMs = Math.max(...sources.map(periodMsOf));
  if (!Number.isFinite(periodMs)) {
    // In a mix, a click or a chirp may start at any time.
    const startMs = hasMix || sources.length === 0 ? LONGEST_DEFAULT_MS : Math.max(...sources.map(startMsOf));
    return [0, Math.min(durationMs, startMs)];
  }
  const rampMs = Math.max(...sources.map((source) => source.rampMs));
  const fromMs = Math.max(1, Math.ceil(rampMs / periodMs)) * periodMs;
  const toMs = fromMs + PERIODS_SHOWN * periodMs;
  return toMs <= durationMs - rampMs ? [fromMs, toMs] : [0, Math.min(durationMs, toMs)];
}

function extentHz(source: Source): Range {
  // The plots show the draw of the stimulus's own seed.
  const shown = source.kind === 'components' ? { ...source, fresh: false } : source;
  const [lowHz, highHz] = nominalBandHz(shown) ?? [80, Infinity];
  const depthHz = kindOf(source).frequencyModulation?.(source)?.depthHz ?? 0;
  return [lowHz, highHz + depthHz + Math.max(0, ...modulationRatesHz(source))];
}

/**
 * Returns the frequency range to plot: the view’s own, or one around all the sources. It ends by the Nyquist
 * frequency.
 */
export function frequencyRangeHz(view: View, sources: Source[], sampleRateHz: number): Range {
  const nyquistHz = sampleRateHz / 2;
  const extents = sources.length ? sources.map(extentHz) : [[80, Infinity]];
  const lowestHz = Math.min(...extents.map(([low]) => low));
  const highestHz = Math.max(...extents.map(([, high]) => high));
  const lowHz = view.logFrequency ? lowestHz / 4 : 0;
  const highHz = Math.ceil((1.5 * highestHz) / 500) * 500;
  const [fromHz, toHz] = view.frequencyHz ?? [lowHz, highHz];
  const from = Math.min(nyquistHz - 1, Math.max(fromHz, view.logFrequency ? 10 : 0));
  return [from, Math.max(from + 1, Math.min(toHz, nyquistHz))];
}

/** The result is not rounded. */
export function rangeInFrames([fromMs, toMs]: Range, sampleRateHz: number): Range {
  return [(fromMs * sampleRateHz) / 1000, (toMs * sampleRateHz) / 1000];
}
