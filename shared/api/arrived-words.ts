// The figures of a measurement in words, for the window, its saved figure and the command line.
import { formatNumber } from '../util/units';
import type { Arrived, ArrivedComponent } from './arrived';

export interface FigureRow {
  label: string;
  arrived: string;
  /** Empty if the design has no such figure. */
  designed: string;
}

const LOWEST_DB = -120;

function formatDb(db: number | null, isBound: boolean = db !== null && db <= LOWEST_DB): string {
  return db === null ? '' : `${isBound ? '≤ ' : ''}${formatNumber(db)} dB`;
}

function largestError(components: ArrivedComponent[], key: 'gainErrorDb' | 'delayErrorMs'): ArrivedComponent {
  return components.reduce((worst, each) => (Math.abs(each[key]) > Math.abs(worst[key]) ? each : worst));
}

function componentRows(components: ArrivedComponent[]): FigureRow[] {
  if (components.length < 2) return [];
  const gain = largestError(components, 'gainErrorDb');
  const delay = largestError(components, 'delayErrorMs');
  const at = ({ frequencyHz }: ArrivedComponent): string => `at ${formatNumber(frequencyHz, 0)} Hz`;
  return [
    {
      label: 'Largest level error',
      arrived: `${formatNumber(gain.gainErrorDb, 2)} dB ${at(gain)}`,
      designed: '',
    },
    {
      label: 'Largest delay error',
      arrived: `${formatNumber(delay.delayErrorMs, 3)} ms ${at(delay)}`,
      designed: '',
    },
  ];
}

/** Returns a row for each figure that this sound has. */
export function figureRows({ figures, designed }: Pick<Arrived, 'figures' | 'designed'>): FigureRow[] {
  const { levelDbSpl, designedDbSpl, distortionHz, bounds } = figures;
  const bounded = (key: (typeof bounds)[number]): string => formatDb(figures[key], bounds.includes(key));
  const place = distortionHz === null ? '(none above the noise)' : `at ${formatNumber(distortionHz, 0)} Hz`;
  const rows = [
    {
      label: 'Level',
      arrived: `${formatNumber(levelDbSpl)} dB SPL`,
      designed: `${formatNumber(designedDbSpl)} dB SPL`,
    },
    { label: 'Edge tone', arrived: bounded('edgeToneDb'), designed: formatDb(designed.edgeToneDb) },
    { label: 'Click', arrived: bounded('clickDb'), designed: formatDb(designed.clickDb) },
    { label: 'Distortion', arrived: `${bounded('distortionDb')} ${place}`, designed: '' },
    { label: 'Noise floor', arrived: formatDb(figures.noiseDb), designed: '' },
    ...componentRows(figures.components),
  ];
  return rows.filter(({ arrived }) => arrived !== '');
}
