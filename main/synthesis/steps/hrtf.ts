import { minIndex } from 'd3-array';
import type { StepOf } from '../../../shared/model/stimuli/steps';
import { Refusal } from '../../../shared/util/refusal';
import { degToRad, formatNumber, radToDeg } from '../../../shared/util/units';
import type { Signal } from '../../dsp/signal';
import type { Direction } from '../generators/sound-file';
import { conversionNote, convolvedWithChannel } from './measured-response';
import type { StepContext, StepResult } from './step';

const TOLERANCE_DEG = 5;

/** Returns the angle along a great circle, rounded so that directions which are equally far compare as equal. */
function angleBetweenDeg(a: Direction, b: Direction): number {
  const first = degToRad(a.elevationDeg);
  const second = degToRad(b.elevationDeg);
  const turnRad = degToRad(a.azimuthDeg - b.azimuthDeg);
  const cosine = Math.sin(first) * Math.sin(second) + Math.cos(first) * Math.cos(second) * Math.cos(turnRad);
  return Number(radToDeg(Math.acos(Math.max(-1, Math.min(1, cosine)))).toFixed(4));
}

/** Convolves with the nearest direction of a SOFA file. Throws a Refusal for any other file. */
export function hrtf(step: StepOf<'hrtf'>, input: Signal, context: StepContext): StepResult {
  const { path, resample } = step;
  if (path === '') throw new Refusal('Choose a SOFA file.', { field: 'path' });
  const file = context.openSoundFile(path);
  if (!file.directions) {
    throw new Refusal('That is not a SOFA file, so it has no directions.', { field: 'path' });
  }
  const index = minIndex(file.directions, (each) => angleBetweenDeg(each, step));
  const direction = file.directions[index];
  const channel = 2 * index + (context.ear === 'left' ? 0 : 1);
  const result = convolvedWithChannel(input, { file, channel, resample }, context);
  const place = `azimuth ${formatNumber(direction.azimuthDeg)}° and elevation ${formatNumber(direction.elevationDeg)}°`;
  const offDeg = angleBetweenDeg(direction, step);
  return {
    ...result,
    direction,
    description: `convolved with the head-related impulse responses of ${path}${conversionNote(file, context.sampleRateHz)} for ${place} (positive is right and up)`,
    warnings: () => [
      ...(offDeg > TOLERANCE_DEG
        ? [`The nearest measured direction is ${formatNumber(offDeg)}° away, at ${place}.`]
        : []),
      ...(result.warnings?.() ?? []),
    ],
  };
}
