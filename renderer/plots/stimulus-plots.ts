import type { Plots, Preview, Range } from '../../shared/api/views';
import { formatValue } from '../format';
import type { Axis, PlotSpec } from './spec';

export type StimulusSpecs = Record<'waveform' | 'spectrum' | 'spectrogram', PlotSpec> & {
  groupDelay: PlotSpec | null;
};

const SPECTRUM_RANGE_DB = 80;
const MOST_STEMS = 260;

export function frequencyAxis(range: Range | undefined, log: boolean): Axis {
  const kilo = (range?.[1] ?? Infinity) >= 2000;
  return { label: 'Frequency', unit: kilo ? 'kHz' : 'Hz', factor: kilo ? 0.001 : 1, range, log };
}

function largest(rows: Plots[], values: (row: Plots) => number[]): number {
  return Math.max(...rows.map((row) => Math.max(...values(row))));
}

/** One row's plots. Their axes are shared with the preview's other rows in the same unit. */
export function stimulusSpecs(preview: Preview, row: Plots): StimulusSpecs {
  const peers = preview.rows.filter((other) => other.levelUnit === row.levelUnit);
  const time: Axis = { label: 'Time', unit: 'ms', range: preview.timeMs };
  const frequency = frequencyAxis(preview.frequencyHz, preview.logFrequency);
  const peak = 1.1 * largest(peers, (each) => each.envelope.y) || 1;
  const topDb =
    10 *
    Math.ceil(
      Math.max(
        -200,
        largest(peers, (each) => each.spectrum.y),
      ) /
        10 +
        0.2,
    );
  const components = row.spectrumBandHz === null;
  const periodMs = 1000 / (row.figures?.rateHz ?? 1);
  return {
    waveform: {
      title: 'Waveform and envelope',
      x: time,
      y: {
        label: row.amplitudeUnit === 'Pa' ? 'Pressure' : 'Amplitude',
        unit: row.amplitudeUnit,
        range: [-peak, peak],
      },
      traces: [
        { ...row.waveform, style: row.waveformIsBand ? 'band' : 'line', colour: 0 },
        { ...row.envelope, style: 'bold', colour: 1 },
      ],
    },
    spectrum: {
      title: components
        ? 'Spectrum, per component'
        : `Spectrum, per ${formatValue(row.spectrumBandHz, 0)} Hz`,
      x: frequency,
      y: { label: 'Level', unit: row.levelUnit, range: [topDb - SPECTRUM_RANGE_DB, topDb] },
      traces: [
        {
          ...row.spectrum,
          style: components ? (row.spectrum.x.length <= MOST_STEMS ? 'stems' : 'dots') : 'line',
          colour: 0,
        },
      ],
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
