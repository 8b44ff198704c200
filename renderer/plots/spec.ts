import type { Range, Series, Spectrogram } from '../../shared/api/views';

export interface Axis {
  label: string;
  unit: string;
  range?: Range;
  log?: boolean;
  /** Values are shown times this, as for Hz shown in kHz. */
  factor?: number;
  /** Names for the values 0, 1, 2… */
  categories?: string[];
}

export interface Trace extends Series {
  /** A band's points are pairs of low and high. */
  style: 'band' | 'line' | 'bold' | 'dashed' | 'dots' | 'points' | 'rings' | 'linked' | 'stems';
  colour: number;
  /** Traces with a label appear in the legend. */
  label?: string;
  onRight?: boolean;
}

/** A plot, apart from how it is drawn. The window and the exported figure both draw these. */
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

// After Okabe and Ito's colours, which stay apart for colour-blind readers.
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

/** Vertical bars, as one line with breaks. */
export function errorBars(bars: { x: number; low: number; high: number }[], colour: number): Trace {
  return {
    style: 'line',
    colour,
    x: bars.flatMap(({ x }) => [x, x, x]),
    y: bars.flatMap(({ low, high }) => [low, high, NaN]),
  };
}
