// An audiogram in its usual form: octaves across, dB HL downward, and an octave as long as 20 dB.
import { group, range } from 'd3-array';
import type { ConditionResult, RunSummary } from '../../shared/api/results';
import { plural } from '../../shared/util/units';
import type { Axis, Trace } from '../plots/spec';
import { doubtListNotes, doubtTraces } from './doubt-marks';
import type { Figure } from './figure';
import { doubtNotes, doubtOf, runFileName, runTable } from './run-table';

type Ear = NonNullable<ConditionResult['audiogram']>['ear'];

interface Point {
  condition: string;
  ear: Ear;
  frequencyHz: number;
  /** The threshold or, if there was no response, the highest level presented. */
  levelDbHl: number;
  hasResponse: boolean;
  /** Why its threshold should be distrusted. */
  doubt: string | null;
}

const DB_PER_OCTAVE = 20;
const EAR_SYMBOLS: Record<Ear, Pick<Trace, 'label' | 'colour' | 'marker' | 'arrow'>> = {
  right: { label: 'Right ear', colour: 'red', marker: 'circle', arrow: 'left' },
  left: { label: 'Left ear', colour: 'blue', marker: 'crossRot', arrow: 'right' },
  both: { label: 'Both ears', colour: 'text', marker: 'rect', arrow: 'straight' },
};

function pointOf(summary: RunSummary, result: ConditionResult): Point | null {
  const { condition, audiogram, threshold } = result;
  const levelDbHl = threshold ?? audiogram?.noResponseAtDb ?? null;
  if (!audiogram || levelDbHl === null) return null;
  const { ear, frequencyHz } = audiogram;
  const hasResponse = threshold !== null;
  return {
    condition,
    ear,
    frequencyHz,
    levelDbHl,
    hasResponse,
    doubt: hasResponse ? doubtOf(summary, result) : null,
  };
}

function seriesOf(points: Point[]): Pick<Trace, 'x' | 'y'> {
  return { x: points.map((point) => point.frequencyHz), y: points.map((point) => point.levelDbHl) };
}

/** The line takes the lower threshold at a retested frequency, and breaks where there was no response. */
function lineOf(points: Point[]): Pick<Trace, 'x' | 'y'> {
  const byFrequency = group(points, (point) => point.frequencyHz);
  const y = [...byFrequency.values()].map((tests) => {
    const thresholds = tests.filter((test) => test.hasResponse).map((test) => test.levelDbHl);
    return thresholds.length > 0 ? Math.min(...thresholds) : NaN;
  });
  return { x: [...byFrequency.keys()], y };
}

function earTraces(ear: Ear, points: Point[]): Trace[] {
  if (points.length === 0) return [];
  const { label, colour, marker, arrow } = EAR_SYMBOLS[ear];
  const heard = points.filter((point) => point.hasResponse);
  const unheard = points.filter((point) => !point.hasResponse);
  return [
    { ...lineOf(points), style: 'bold', colour, name: label },
    { ...seriesOf(heard), style: 'symbols', unconnected: true, colour, marker, label, name: label },
    {
      ...seriesOf(unheard),
      style: 'symbols',
      unconnected: true,
      colour,
      marker,
      arrow,
      name: `${label}, no response`,
    },
    ...doubtTraces(seriesOf(points.filter(({ doubt }) => doubt !== null)), {
      colour,
      flagsOnLeft: ear === 'right',
    }),
  ];
}

/** Returns the usual axes, 125 to 8000 Hz and −10 to 120 dB HL. They grow if a point lies outside. */
function axesOf(points: Point[]): { x: Axis; y: Axis; aspect: number } {
  const octavesRe1kHz = points.map((point) => Math.log2(point.frequencyHz / 1000));
  const firstOctave = Math.floor(Math.min(-3, ...octavesRe1kHz));
  const lastOctave = Math.ceil(Math.max(3, ...octavesRe1kHz));
  const levelsDbHl = points.map((point) => point.levelDbHl);
  const topDbHl = 10 * Math.floor(Math.min(-10, ...levelsDbHl) / 10);
  const bottomDbHl = 10 * Math.ceil(Math.max(120, ...levelsDbHl) / 10);
  const toHz = (octave: number): number => 1000 * 2 ** octave;
  return {
    x: {
      label: 'Frequency',
      unit: 'Hz',
      log: true,
      onTop: true,
      range: [toHz(firstOctave - 0.5), toHz(lastOctave + 0.5)],
      ticks: range(firstOctave, lastOctave + 1).map(toHz),
    },
    y: {
      label: 'Hearing level',
      unit: 'dB HL',
      reversed: true,
      range: [topDbHl, bottomDbHl],
      ticks: range(topDbHl, bottomDbHl + 1, 10),
    },
    aspect: ((lastOctave - firstOctave + 1) * DB_PER_OCTAVE) / (bottomDbHl - topDbHl),
  };
}

/** Returns a run's audiogram, or null if none of its conditions belongs on one. */
export function audiogramFigure(summary: RunSummary): Figure | null {
  if (!summary.conditions.some(({ audiogram }) => audiogram)) return null;
  const points = summary.conditions.flatMap((result) => pointOf(summary, result) ?? []);
  points.sort((a, b) => a.frequencyHz - b.frequencyHz);
  const ears = Object.keys(EAR_SYMBOLS) as Ear[];
  const traces = ears.flatMap((ear) =>
    earTraces(
      ear,
      points.filter((point) => point.ear === ear),
    ),
  );

  const doubtful = points.filter(({ doubt }) => doubt !== null);

  const doubts = doubtful.map(({ condition, doubt }) => ({ subject: condition, doubt: String(doubt) }));
  const notes = [
    ...doubtNotes(summary, undefined),
    ...doubtListNotes('A question mark stands beside a threshold in doubt.', doubts),
  ];
  if (points.some((point) => !point.hasResponse)) {
    notes.push('An arrow marks no response at the highest level.');
  }
  const missingCount = summary.conditions.length - points.length;
  if (missingCount > 0) {
    notes.push(`Not shown: ${plural(missingCount, 'condition')} with no threshold in dB HL.`);
  }

  const header = ['condition', 'ear', 'frequency_hz', 'threshold_db_hl', 'no_response_at_db_hl'];
  const rows = points.map(({ condition, ear, frequencyHz, levelDbHl, hasResponse }) => {
    const levels = hasResponse ? [levelDbHl, null] : [null, levelDbHl];
    return [condition, ear, frequencyHz, ...levels];
  });
  return {
    spec: { title: 'Audiogram', ...axesOf(points), traces, legendTitle: '' },
    rows: runTable(summary, header, rows),
    fileName: runFileName(summary, 'audiogram'),
    printPx: { width: 580, height: 450 },
    notes,
  };
}
