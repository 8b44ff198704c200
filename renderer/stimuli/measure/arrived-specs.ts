// The plots of a measurement, and its figure for print.
import type { Arrived } from '../../../shared/api/arrived';
import { figureRows, type FigureRow } from '../../../shared/api/arrived-words';
import type { Range, Series, Spectrogram } from '../../../shared/api/views';
import { PageBuilder, type Page } from '../../plots/print/page';
import type { PlotSpec, Trace } from '../../plots/spec';
import { frequencyAxis } from '../../plots/stimulus-plots';

const SPECTRUM_RANGE_DB = 110;
/** The axes are at least this wide, so that errors that do not matter look small. */
const SMALLEST_GAIN_LIMIT_DB = 1;
const SMALLEST_DELAY_LIMIT_MS = 0.1;
const MOST_LARGE_POINTS = 40;
const PRINT_WIDTH_PX = 940;
const PRINT_HEIGHT_PX = 220;

function aroundZero(values: number[], smallestLimit: number): Range {
  const limit = values.reduce((largest, value) => Math.max(largest, 1.2 * Math.abs(value)), smallestLimit);
  return [-limit, limit];
}

function pointsOf(series: Series): Trace[] {
  return [{ ...series, style: series.x.length <= MOST_LARGE_POINTS ? 'points' : 'dots', colour: 1 }];
}

/** Returns the rows of plots: those against frequency, and then the spectrograms. */
export function arrivedSpecs({ figures, plots }: Arrived): PlotSpec[][] {
  const { spectra, spectrograms, gainErrorsDb } = plots;
  const frequency = frequencyAxis(plots.frequencyHz, false);
  const topDb = 10 * Math.ceil(Math.max(...spectra.designed.y, ...spectra.arrived.y) / 10 + 0.2);
  const spectrum: PlotSpec = {
    title: 'Spectrum',
    x: frequency,
    y: { label: 'Level', unit: 'dB SPL', range: [topDb - SPECTRUM_RANGE_DB, topDb] },
    traces: [
      { ...spectra.arrived, style: 'line', colour: 1, label: 'Arrived', name: 'Arrived' },
      { ...spectra.designed, style: 'bold', colour: 6, label: 'Designed', name: 'Designed' },
      { ...spectra.noise, style: 'dashed', colour: 0, label: 'Noise floor', name: 'Noise floor' },
    ],
  };
  const gain: PlotSpec = {
    title: 'Level, arrived less designed',
    x: frequency,
    y: { label: 'Level error', unit: 'dB', range: aroundZero(gainErrorsDb.y, SMALLEST_GAIN_LIMIT_DB) },
    traces: pointsOf(gainErrorsDb),
  };
  const delays = {
    x: figures.components.map(({ frequencyHz }) => frequencyHz),
    y: figures.components.map(({ delayErrorMs }) => delayErrorMs),
  };
  const delay: PlotSpec = {
    title: 'Group delay, arrived less designed',
    x: frequency,
    y: { label: 'Delay error', unit: 'ms', range: aroundZero(delays.y, SMALLEST_DELAY_LIMIT_MS) },
    traces: pointsOf(delays),
  };
  const picture = (title: string, image: Spectrogram): PlotSpec => ({
    title,
    x: { label: 'Time', unit: 'ms', range: plots.timeMs },
    y: frequency,
    traces: [],
    image,
  });
  return [
    delays.x.length > 1 ? [spectrum, gain, delay] : [spectrum, gain],
    [
      picture('Spectrogram, designed', spectrograms.designed),
      picture('Spectrogram, arrived', spectrograms.arrived),
      picture('Spectrogram, arrived less designed', spectrograms.difference),
    ],
  ];
}

/** Returns the figures with typographic minus signs. */
export function shownRows(arrived: Arrived): FigureRow[] {
  const withMinus = (text: string): string => text.replace('-', '−');
  return figureRows(arrived).map((row) => ({
    ...row,
    arrived: withMinus(row.arrived),
    designed: withMinus(row.designed),
  }));
}

/** Says how the result was found. */
export function methodNote({ figures, plots }: Arrived): string {
  const driftPpm = Math.round(Math.abs(figures.clockDriftPpm));
  const clock =
    driftPpm > 0 ? ` The microphone’s clock differed by ${driftPpm} ppm, which is corrected.` : '';
  return (
    `This is the mean of ${figures.presentations} presentations. The distortion and the noise floor are in dB re the ` +
    `stimulus, and ≤ marks a figure that the noise hides. The spectrograms’ window is ${plots.spectrograms.arrived.window}.${clock}`
  );
}

/** Returns all plots and figures as one page, as wide as two columns of a journal. */
export function arrivedPage(arrived: Arrived, heading: string, aside: string): Page {
  const page = new PageBuilder(PRINT_WIDTH_PX);
  page.addHeading(heading, aside);
  for (const specs of arrivedSpecs(arrived)) page.addPlots(specs, PRINT_HEIGHT_PX);
  const sentences = shownRows(arrived).map(
    (row) => `${row.label}: ${row.arrived}${row.designed && ` (designed: ${row.designed})`}.`,
  );
  page.addNotes([sentences.join(' '), methodNote(arrived), ...arrived.warnings]);
  return page.finish();
}
