// The fields of a step, which are addressed as `steps.2.lowHz` or `steps.1.points.3.gainDb`, counting from 1.
import { choice, flag, number, type FieldInfo } from './field-info';
import { STEP_SCHEMAS, type Step, type StepType } from './steps';

/** In the order of the menu. `initial` holds the fields of a new step that have no default. */
export const STEP_TYPES: Record<StepType, { label: string; summary: string; initial: object }> = {
  gains: {
    label: 'Gains',
    summary: 'A filter through points of gain against frequency',
    initial: { points: [500, 4000].map((frequencyHz) => ({ frequencyHz, gainDb: 0 })) },
  },
  band: {
    label: 'Band',
    summary: 'A low-pass, high-pass or band-pass filter',
    initial: { lowHz: 200, highHz: 3500 },
  },
  'match-spectrum': {
    label: 'Match a spectrum',
    summary: 'The long-term spectrum of another stimulus',
    initial: {},
  },
  'group-delay': {
    label: 'Group delay',
    summary: 'Delays each frequency by its own time',
    initial: { points: [500, 4000].map((frequencyHz) => ({ frequencyHz, delayMs: 0 })) },
  },
  'impulse-response': {
    label: 'Impulse response',
    summary: 'Convolves with a WAV file',
    initial: { path: '' },
  },
  hrtf: {
    label: 'Direction (HRTF)',
    summary: 'A direction from a SOFA file',
    initial: { path: '', azimuthDeg: 0 },
  },
  vocoder: {
    label: 'Vocoder',
    summary: 'Keeps only the envelope in each band',
    initial: { channels: 8, lowHz: 100, highHz: 7000 },
  },
  modulate: {
    label: 'Envelope',
    summary: 'Sine, rectangular, transposed or exponential modulation',
    initial: { rateHz: 40 },
  },
  ripple: {
    label: 'Ripple',
    summary: 'A still or moving spectral ripple',
    initial: { cyclesPerOctave: 2, depthDb: 10 },
  },
  reverse: { label: 'Reverse', summary: 'Plays it backwards', initial: {} },
};

/** In the order of the form. A field means the same in every step that has it. */
export const STEP_FIELDS: Record<string, FieldInfo> = {
  path: { label: 'File', group: 'Sound', type: 'text' },
  resample: flag('Convert another sample rate', 'Sound'),
  azimuthDeg: number('Azimuth', 'Sound', '°', 5),
  elevationDeg: number('Elevation', 'Sound', '°', 10),
  channels: number('Channels', 'Sound', '', 1),
  lowHz: number('Low edge', 'Sound', 'Hz', 100, { blank: 'none' }),
  highHz: number('High edge', 'Sound', 'Hz', 100, { blank: 'none' }),
  slopeDbPerOctave: number('Slope', 'Sound', 'dB/oct', 6),
  keepLevel: flag('Keep the input’s level', 'Sound'),
  carrier: choice('Carrier', 'Sound', { noise: 'Noise', sine: 'Sine' }),
  envelopeHz: number('Envelope cutoff', 'Sound', 'Hz', 10),
  seed: number('Seed', 'Sound', '', 1),
  fresh: flag('Randomise again in each interval of a run', 'Sound'),
  shape: choice('Shape', 'Sound', {
    sine: 'Sine',
    rectangular: 'Rectangular',
    transposed: 'Transposed',
    exponential: 'Exponential',
  }),
  cyclesPerOctave: number('Density', 'Sound', 'cyc/oct', 0.5),
  rateHz: number('Rate', 'Sound', 'Hz', 1),
  depth: number('Depth', 'Sound', '', 0.1, { blank: '1' }),
  depthDb: number('Peak to valley', 'Sound', 'dB', 1),
  duty: number('Duty cycle', 'Sound', '', 0.05),
  phaseDeg: number('Phase', 'Sound', '°', 15),
  referenceHz: number('Phase at', 'Sound', 'Hz', 100),
  ear: choice('Changes', 'Sound', {
    both: 'Both ears',
    left: 'The left ear only',
    right: 'The right ear only',
  }),
  enabled: flag('Switched on', 'Sound'),
};

export const POINT_FIELDS: Record<string, FieldInfo> = {
  frequencyHz: number('Frequency', 'Sound', 'Hz', 100),
  gainDb: number('Gain', 'Sound', 'dB', 1),
  delayMs: number('Delay', 'Sound', 'ms', 0.5),
};

const STEP_PATH = /^steps\.([1-9]\d*)(?:\.points\.([1-9]\d*))?\.(\w+)$/;

/** Returns the address of a step's field. `index` counts from 0. */
export function stepField(index: number, key: string): string {
  return `steps.${index + 1}.${key}`;
}

/** Describes the field of a step or of one of its points. Returns undefined for any other field. */
export function stepFieldInfo(field: string): FieldInfo | undefined {
  const [, step, point, key] = STEP_PATH.exec(field) ?? [];
  const table = point ? POINT_FIELDS : STEP_FIELDS;
  if (!step || !Object.hasOwn(table, key)) return undefined;
  const place = point ? `Step ${step} point ${point}` : `Step ${step}`;
  return { ...table[key], label: `${place} ${table[key].label.toLowerCase()}` };
}

/** Returns the setting that leaves a field of a step unused, or null if it is used while the step is on. */
export function whyUnusedInStep(step: Step, key: string): string | null {
  if (step.type === 'vocoder' && step.carrier === 'sine' && ['seed', 'fresh'].includes(key)) {
    return 'the carrier is a sine';
  }
  if (step.type !== 'modulate') return null;
  const unused = [
    step.shape === 'exponential' ? 'depth' : 'depthDb',
    step.shape === 'rectangular' ? '' : 'duty',
  ];
  return unused.includes(key) ? `the shape is ${step.shape}` : null;
}

/** Returns the fields that a step has, apart from its points, in the order of the form. */
export function keysOfStep({ type }: Step): string[] {
  return Object.keys(STEP_FIELDS).filter((key) => key in STEP_SCHEMAS[type].shape);
}

/** Returns the value that a field of a step gets when a file leaves it out. It is undefined if it must be given. */
export function defaultInStep({ type }: Step, key: string): unknown {
  const shape: Record<string, { safeParse(value: unknown): { data?: unknown } }> = STEP_SCHEMAS[type].shape;
  return shape[key].safeParse(undefined).data;
}

function pointKeys(step: Step): string[] {
  const points: object[] = 'points' in step ? step.points : [];
  return points.flatMap((point, i) => Object.keys(point).map((key) => `points.${i + 1}.${key}`));
}

/** Returns the addresses of all fields of these steps, or only of those that affect the sound. */
export function stepAddresses(steps: readonly Step[], which: 'all' | 'active'): string[] {
  return steps.flatMap((step, index) => {
    const keys = [...pointKeys(step), ...keysOfStep(step)];
    const isActive = (key: string): boolean =>
      key === 'enabled' || (step.enabled && !whyUnusedInStep(step, key));
    return keys.filter((key) => which === 'all' || isActive(key)).map((key) => stepField(index, key));
  });
}
