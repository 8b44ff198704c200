import type { Plots, Preview, Range, View } from '../../shared/api/views';
import { otherEarOf } from '../../shared/model/stimuli/stimulus';
import { formatValue } from '../format';
import type { Axis, PlotSpec, Trace } from './spec';

export type StimulusSpecs = Record<'waveform' | 'spectrum' | 'spectrogram', PlotSpec> & {
  groupDelay: PlotSpec | null;
};

const SPECTRUM_RANGE_DB = 80;
const MAX_STEMS = 260;

/** Returns an axis for a range in Hz. It is labelled in kHz unless the range ends below 2 kHz. */
export function frequencyAxis(range: Range | undefined, log: boolean): Axis {
  const usesKilohertz = (range?.[1] ?? Infinity) >= 2000;
  return {
    label: 'Frequency',
    unit: usesKilohertz ? 'kHz' : 'Hz',
    factor: usesKilohertz ? 0.001 : 1,
    range,
    log,
  };
}

function largest(rows: Plots[], values: (row: Plots) => number[]): number {
  return Math.max(...rows.map((row) => Math.max(...values(row))));
}

function spectrumStyle(row: Plots, rows: Plots[]): Trace['style'] {
  if (row.spectrumBandHz !== null) return 'line';
  const hasManyLines = rows.some(
    (each) => each.spectrumBandHz === null && each.spectrum.x.length > MAX_STEMS,
  );
  return hasManyLines ? 'dots' : 'stems';
}

function spectrumTraces(row: Plots, rows: Plots[]): Trace[] {
  const own: Trace = { ...row.spectrum, style: spectrumStyle(row, rows), colour: 0 };
  const input = row.processing?.inputSpectrum;
  // Compare has a row for the input, if that is wanted there.
  if (!input?.x.length || rows.length > 1) return [own];
  return [
    { ...own, label: 'After', name: 'After' },
    { ...input, style: 'line', colour: 1, label: 'Before', name: 'Before' },
  ];
}

/** Returns the curves of a processed stimulus's filters, or null if it has none. */
export function filterSpec({ processing }: Plots): PlotSpec | null {
  const curves = processing?.curves ?? [];
  if (curves.length === 0) return null;
  const gainsDb = curves.flatMap(({ unit, y }) => (unit === 'dB' ? y : []));
  const topDb = 5 * Math.ceil(Math.max(...gainsDb) / 5 + 0.2);
  const bottomDb = Math.max(topDb - SPECTRUM_RANGE_DB, 5 * Math.floor(Math.min(...gainsDb) / 5 - 0.2));
  const delayAxis: Axis = { label: 'Delay', unit: 'ms' };
  const hasGains = gainsDb.length > 0;
  const { x } = curves[0];
  return {
    title: 'Filters',
    x: frequencyAxis([x[0], x[x.length - 1]], true),
    y: hasGains ? { label: 'Gain', unit: 'dB', range: [bottomDb, topDb] } : delayAxis,
    ...(hasGains && curves.some(({ unit }) => unit === 'ms') && { right: delayAxis }),
    traces: curves.map(({ step, unit, ...curve }) => ({
      ...curve,
      name: curve.label,
      style: unit === 'ms' ? 'dashed' : 'bold',
      colour: step,
      onRight: hasGains && unit === 'ms',
    })),
  };
}

/** Says which signal a row shows, such as "at the left ear". */
export function describeSignal({ ear }: Plots, side: View['side']): string {
  return side === 'ear' ? `at the ${ear} ear` : `from the card, for the ${ear} ear`;
}

/** Says why the plots of a silent row are empty. */
export function describeSilence({ ear }: Plots): string {
  return `It is silent in the ${ear} ear, and plays in the ${otherEarOf(ear)} ear only.`;
}

/** Returns the plots of one row. All rows of the preview that have the same level unit share their axes. */
export function stimulusSpecs(preview: Preview, row: Plots): StimulusSpecs {
  const sameUnitRows = preview.rows.filter((other) => other.levelUnit === row.levelUnit);
  const time: Axis = { label: 'Time', unit: 'ms', range: preview.timeMs };
  const frequency = frequencyAxis(preview.frequencyHz, preview.logFrequency);
  const amplitudeLimit =
    1.1 * largest(sameUnitRows, (each) => [...each.envelope.y, ...each.waveform.y.map(Math.abs)]) || 1;
  const highestDb = Math.max(
    -200,
    largest(sameUnitRows, (each) => spectrumTraces(each, preview.rows).flatMap(({ y }) => y)),
  );
  // The axis ends at a multiple of 10 dB, at least 2 dB above the highest level.
  const topDb = 10 * Math.ceil(highestDb / 10 + 0.2);
  const isPerComponent = row.spectrumBandHz === null;
  const periodMs = 1000 / (row.figures?.rateHz ?? 1);
  return {
    waveform: {
      title: row.envelope.x.length > 0 ? 'Waveform and envelope' : 'Waveform',
      x: time,
      y: {
        label: row.amplitudeUnit === 'Pa' ? 'Pressure' : 'Amplitude',
        unit: row.amplitudeUnit,
        range: [-amplitudeLimit, amplitudeLimit],
      },
      traces: [
        { ...row.waveform, style: row.waveformIsBand ? 'band' : 'line', colour: 0 },
        { ...row.envelope, style: 'bold', colour: 1 },
      ],
    },
    spectrum: {
      title: isPerComponent
        ? 'Spectrum, per component'
        : `Spectrum, per ${formatValue(row.spectrumBandHz, 0)} Hz`,
      x: frequency,
      y: { label: 'Level', unit: row.levelUnit, range: [topDb - SPECTRUM_RANGE_DB, topDb] },
      traces: spectrumTraces(row, preview.rows),
    },
    groupDelay: row.groupDelay && {
      title: 'Group delay within a period',
      x: frequency,
      y: { label: 'Delay', unit: 'ms', range: [-0.03 * periodMs, 1.03 * periodMs] },
      traces: [{ ...row.groupDelay, style: row.groupDelay.x.length < 40 ? 'points' : 'dots', colour: 0 }],
    },
    spectrogram: {
      title: `Spectrogram (${row.spectrogram.window})`,
      x: time,
      y: frequency,
      traces: [],
      image: row.spectrogram,
    },
  };
}
