import type { Figures, RealisedValues } from '../../shared/api/views';
import { formatValue } from '../format';

export interface FormattedFigure {
  label: string;
  text: string;
  help: string;
}

/** Formats an edge tone or a click. The analysis goes no lower than −120 dB. */
export function formatLeakage(db: number | null): string {
  if (db === null) return formatValue(db);
  return `${db <= -120 ? '≤ ' : ''}${formatValue(db)} dB`;
}

/**
 * Returns a label, a formatted value and a help text for each figure. The first four are those that the
 * paper's claim is about.
 */
export function formatFigures(figures: Figures): FormattedFigure[] {
  const { sweepHzPerMs, direction } = figures;
  const rows: [string, string, string][] = [
    [
      'Edge tone',
      formatLeakage(figures.edgeToneDb),
      'What is left at the band’s edges while the sweep is far away, re the sweep',
    ],
    [
      'Click',
      formatLeakage(figures.clickDb),
      'What is left at mid-band while the sweep is far away, re the sweep',
    ],
    ['Crest factor', `${formatValue(figures.crestDb, 2)} dB`, 'The largest sample re the RMS'],
    [
      'Out of band',
      `${formatValue(figures.outOfBandPercent, 2)} %`,
      'The share of the power outside the typed band',
    ],
    [
      'Equiv. bandwidth',
      `${formatValue(figures.equivalentBandwidthHz)} Hz`,
      'The width of a flat band of the same height and power',
    ],
    ['Rate', `${formatValue(figures.rateHz, 4)} Hz`, 'The rate realised'],
    [
      'Band',
      `${formatValue(figures.lowHz, 0)}–${formatValue(figures.highHz, 0)} Hz`,
      'The outermost harmonics inside the band, or the ends of an FM sweep',
    ],
    ['Components', String(figures.components), 'Those within 120 dB of the strongest'],
    [
      'Sweep',
      sweepHzPerMs === null ? 'none' : `${direction}, ${formatValue(Math.abs(sweepHzPerMs), 1)} Hz/ms`,
      'Over the middle half of the band',
    ],
  ];
  return rows.map(([label, text, help]) => ({ label, text, help }));
}

/** Returns the figures of a click or a cochlear chirp, and none for any other stimulus. */
export function formatRealised({ widthUs, sweepStartMs, sweepEndMs }: RealisedValues): FormattedFigure[] {
  if (widthUs !== undefined) {
    return [
      { label: 'Width realised', text: `${formatValue(widthUs, 2)} µs`, help: 'A whole number of samples' },
    ];
  }
  if (sweepStartMs === undefined) return [];
  const text = `${formatValue(sweepStartMs, 2)}–${formatValue(sweepEndMs, 2)} ms`;
  return [
    {
      label: 'Sweep',
      text,
      help: 'When the first and the last frequency sound, counted from the first sample',
    },
  ];
}
