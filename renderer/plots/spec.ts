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
  /** The values that get a tick, in place of the automatic ones. */
  ticks?: number[];
  /** For a vertical axis: values increase downward. */
  reversed?: boolean;
  /** For a horizontal axis: it is drawn above the plot. */
  onTop?: boolean;
}

export type Marker = 'circle' | 'rect' | 'triangle' | 'rectRot' | 'crossRot';

export interface Trace extends Series {
  /** A band's points are pairs of low and high. */
  style:
    | 'band'
    | 'line'
    | 'bold'
    | 'dashed'
    | 'dots'
    | 'points'
    | 'openPoints'
    | 'rings'
    | 'flags'
    | 'linked'
    | 'stems'
    | 'errorBars'
    | 'individual'
    | 'mean'
    | 'symbols';
  /** An index into the theme's colours, or one of its named colours. */
  colour: number | 'text' | 'red' | 'blue';
  marker?: Marker;
  /** Leaves out the line between the points. */
  unconnected?: boolean;
  /** Adds a slanting arrow below each point. On an audiogram it means that there was no response. */
  arrow?: 'left' | 'right' | 'straight';
  /** Puts the marks of `flags` on the other side, so that they do not cover another trace's. */
  flagsOnLeft?: boolean;
  /** Is shown in the cursor readout. */
  name?: string;
  /** Traces with a label appear in the legend. */
  label?: string;
  /** Plots the trace against the right-hand axis. */
  onRight?: boolean;
}

/** A table of shaded cells on two axes of categories. `cells[row][column]` has a shade from 0 to 1. */
export type Matrix = { shade: number; text: string; note: string }[][];

/** What a plot shows, independent of how it is drawn. The window and the exported figure both use it. */
export interface PlotSpec {
  title: string;
  x: Axis;
  y: Axis;
  right?: Axis;
  traces: Trace[];
  image?: Spectrogram;
  matrix?: Matrix;
  /** The width of the area inside the axes over its height, if that is fixed. Such a plot cannot be zoomed. */
  aspect?: number;
  /** Puts the legend beside the plot, with each trace's marker and under this title, which may be empty. */
  legendTitle?: string;
}

export interface Theme {
  text: string;
  grid: string;
  axis: string;
  background: string;
  red: string;
  blue: string;
  colours: string[];
  fontPx: number;
  fontFamily: string;
}

/** What a chart is drawing at present. Its plugins ask for this. */
export interface Drawing {
  spec: PlotSpec;
  theme: Theme;
}

// These are based on Okabe and Ito's colours, which colour-blind readers can tell apart.
export const LIGHT: Theme = {
  text: '#3c4450',
  grid: '#e4e7ec',
  axis: '#e4e7ec',
  background: '#ffffff',
  red: '#d0021b',
  blue: '#0047cc',
  colours: ['#0072b2', '#d55e00', '#009e73', '#b0568c', '#b07d00', '#3d95c9', '#555555'],
  fontPx: 11,
  fontFamily: 'system-ui, sans-serif',
};
export const DARK: Theme = {
  text: '#b9c1cc',
  grid: '#2e343e',
  axis: '#2e343e',
  background: '#1c2027',
  red: '#ff7070',
  blue: '#6fa8ff',
  colours: ['#56b4e9', '#f0914b', '#35c79b', '#dd95bd', '#e6c84a', '#9ad0f0', '#bbbbbb'],
  fontPx: 11,
  fontFamily: 'system-ui, sans-serif',
};

/** Black on white, whatever the window's theme, and in the font that most journals ask for. */
export const PRINT: Theme = {
  ...LIGHT,
  text: '#000000',
  axis: '#000000',
  fontPx: 13,
  fontFamily: 'Arial, Helvetica, sans-serif',
};

export function colourOf({ colour }: Trace, theme: Theme): string {
  return typeof colour === 'number' ? theme.colours[colour % theme.colours.length] : theme[colour];
}

export function axisTitle({ label, unit }: Axis): string {
  return unit ? `${label} (${unit})` : label;
}

/** Returns vertical error bars as one trace, with a NaN to break the line after each bar. */
export function errorBars(bars: { x: number; low: number; high: number }[], colour: Trace['colour']): Trace {
  return {
    style: 'errorBars',
    colour,
    x: bars.flatMap(({ x }) => [x, x, x]),
    y: bars.flatMap(({ low, high }) => [low, high, NaN]),
  };
}
