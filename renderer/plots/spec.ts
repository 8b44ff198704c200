import type { Range, Series, Spectrogram } from '../../shared/api/views';

export interface Axis {
  label: string;
  unit: string;
  range?: Range;
  log?: boolean;
  /** Values are multiplied by this for display. For example, 0.001 shows Hz as kHz. */
  factor?: number;
  /** Names for the values 0, 1, 2… */
  categories?: string[];
}

export interface Trace extends Series {
  /** A band's points are pairs of low and high. */
  style: 'band' | 'line' | 'bold' | 'dashed' | 'dots' | 'points' | 'rings' | 'linked' | 'stems';
  /** An index into the theme's colours. */
  colour: number;
  /** Traces with a label appear in the legend. */
  label?: string;
  /** Plots the trace against the right-hand axis. */
  onRight?: boolean;
}

/** What a plot shows, independent of how it is drawn. The window and the exported figure both use it. */
export interface PlotSpec {
  title: string;
  x: Axis;
  y: Axis;
  right?: Axis;
  traces: Trace[];
  image?: Spectrogram;
}

export interface Theme {
  text: string;
  grid: string;
  colours: string[];
  fontPx: number;
}

// These are based on Okabe and Ito's colours, which colour-blind readers can tell apart.
export const LIGHT: Theme = {
  text: '#3c4450',
  grid: '#e4e7ec',
  colours: ['#0072b2', '#d55e00', '#009e73', '#b0568c', '#b07d00', '#3d95c9', '#555555'],
  fontPx: 11,
};
export const DARK: Theme = {
  text: '#b9c1cc',
  grid: '#2e343e',
  colours: ['#56b4e9', '#f0914b', '#35c79b', '#dd95bd', '#e6c84a', '#9ad0f0', '#bbbbbb'],
  fontPx: 11,
};

export function axisTitle({ label, unit }: Axis): string {
  return unit ? `${label} (${unit})` : label;
}

/** Returns vertical error bars as one trace, with a NaN to break the line after each bar. */
export function errorBars(bars: { x: number; low: number; high: number }[], colour: number): Trace {
  return {
    style: 'line',
    colour,
    x: bars.flatMap(({ x }) => [x, x, x]),
    y: bars.flatMap(({ low, high }) => [low, high, NaN]),
  };
}
