import type { Range, View } from '../../shared/api/views';
import type { Source } from '../../shared/model/stimulus';

const PERIODS_SHOWN = 4;
const LONGEST_DEFAULT_MS = 2000;

/**
 * Returns the time range to plot: the view’s own, limited to the sound. The default is four periods after the
 * onset ramp if every source is periodic, and otherwise the start of the sound.
 */
export function timeRangeMs(view: View, sources: Source[], durationMs: number): Range {
  if (view.timeMs === 'whole') return [0, durationMs];
  if (view.timeMs) {
    const from = Math.max(0, Math.min(view.timeMs[0], durationMs - 0.05));
    return [from, Math.max(from + 0.05, Math.min(view.timeMs[1], durationMs))];
  }
  const periodsMs = sources.map((source) => ('rateHz' in source ? 1000 / source.rateHz : Infinity));
  const periodMs = Math.max(...periodsMs);
  if (!Number.isFinite(periodMs)) return [0, Math.min(durationMs, LONGEST_DEFAULT_MS)];
  const rampMs = Math.max(...sources.map((source) => source.rampMs));
  const fromMs = Math.max(1, Math.ceil(rampMs / periodMs)) * periodMs;
  const toMs = fromMs + PERIODS_SHOWN * periodMs;
  return toMs <= durationMs - rampMs ? [fromMs, toMs] : [0, Math.min(durationMs, toMs)];
}

function extentHz(source: Source): Range {
  if (source.kind === 'tone') return [source.frequencyHz, source.frequencyHz];
  const isBroadband = source.kind === 'file' || (source.kind === 'noise' && source.spectrum === 'white');
  return isBroadband ? [80, Infinity] : [source.lowHz, source.highHz];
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
