// Closing the dialog must not lose a measurement. It is shown again for as long as the sound and the rig are the same.
import { LRUCache } from 'lru-cache';
import type { Arrived } from '../../../shared/api/arrived';
import type { Rig } from '../../../shared/model/rigs/rig';
import type { Design } from '../../../shared/model/session';
import type { Ear } from '../../../shared/model/stimuli/stimulus';

export interface Measurement {
  arrived: Arrived;
  at: string;
}

interface Subject {
  design: Design;
  name: string;
  ear: Ear;
  rig: Rig | null;
}

const measurements = new LRUCache<string, Measurement>({ max: 12 });

function keyOf({ design, name, ear, rig }: Subject): string {
  // A rename keeps the measurement, since it changes no sample.
  const stimuli = design.stimuli.map((each) => (each.name === name ? { ...each, name: '' } : each));
  return JSON.stringify([{ ...design, stimuli }, ear, rig]);
}

export function lastMeasurement(subject: Subject): Measurement | undefined {
  return measurements.get(keyOf(subject));
}

export function rememberMeasurement(subject: Subject, arrived: Arrived): Measurement {
  const measurement = { arrived, at: new Date().toISOString() };
  measurements.set(keyOf(subject), measurement);
  return measurement;
}
