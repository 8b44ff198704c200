import type { Figures } from '../../shared/api/views';
import { formatValue } from '../format';

export interface FormattedFigure {
  label: string;
  text: string;
  help: string;
}

function formatLeakage(db: number): string {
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
