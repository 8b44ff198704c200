// Reads head-related impulse responses from a SOFA file (AES69) of the convention SimpleFreeFieldHRIR.
import { LRUCache } from 'lru-cache';
import { sampleRateSchema } from '../../../shared/model/stimuli/stimulus';
import { baseName } from '../../../shared/util/file-names';
import { cached } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { radToDeg } from '../../../shared/util/units';
import { refuseOversize } from '../../disk/disk';
import { stampOf, unchangedFileReader } from '../../disk/unchanged-file';
import { signalFromSamples, sum, type Signal } from '../../dsp/signal';
import type { Direction, SoundFileData } from '../../synthesis/generators/sound-file';
import { MOST_SOFA_VALUES, readSofaArrays, type SofaArray, type SofaArrays } from './sofa-arrays';

const CONVENTION = 'SimpleFreeFieldHRIR';
const DAMAGED = 'is damaged, or is not a SOFA file';

/** A refusal is kept too, so that a damaged file is not read again on each keystroke. */
const openedFiles = new LRUCache<string, SoundFileData | string>({ max: 8 });

function roundedDeg(deg: number): number {
  return Number(deg.toFixed(4)) + 0;
}

/** SOFA counts the azimuth anticlockwise, so its 90° is on the left. */
function directionAt({ values, type }: SofaArray, index: number): Direction {
  const [first, second, third] = values.subarray(3 * index, 3 * index + 3);
  const isCartesian = type.toLowerCase() === 'cartesian';
  const leftwardDeg = isCartesian ? radToDeg(Math.atan2(second, first)) : first;
  const elevationDeg = isCartesian ? radToDeg(Math.atan2(third, Math.hypot(first, second))) : second;
  const azimuthDeg = 360 * Math.round(leftwardDeg / 360) - leftwardDeg;
  return { azimuthDeg: roundedDeg(azimuthDeg), elevationDeg: roundedDeg(elevationDeg) };
}

/** Returns the file's content, or else what is wrong with it. */
function decode({
  convention,
  responses,
  sampleRates,
  delays,
  positions,
}: SofaArrays): SoundFileData | string {
  if (convention === '') return DAMAGED;
  if (convention !== CONVENTION) {
    return `has the SOFA convention ${convention.slice(0, 60)}, and only ${CONVENTION} is read`;
  }
  if (!responses || !positions || !sampleRates) {
    return `${DAMAGED}: it lacks Data.IR, Data.SamplingRate or SourcePosition`;
  }
  const [count, receivers, taps] = responses.shape;
  if (responses.shape.length !== 3 || receivers !== 2 || count * taps === 0) {
    return 'does not have a response for each of two ears';
  }
  if (count * receivers * taps > MOST_SOFA_VALUES) {
    return `has more than the limit of ${MOST_SOFA_VALUES} samples`;
  }
  if (positions.values.length !== 3 * count) return 'does not have a source position for each response';
  if (![responses, positions].every(({ values }) => values.every(Number.isFinite))) {
    return 'holds values that are not numbers';
  }
  const [sampleRateHz, ...otherRates] = new Set(sampleRates.values);
  if (otherRates.length > 0 || !sampleRateSchema.safeParse(sampleRateHz).success) {
    return 'has no one usable sample rate';
  }
  const delayFrames = delays?.values ?? [0, 0];
  if (![2, 2 * count].includes(delayFrames.length)) return 'does not have a delay for each response';
  if (![...delayFrames].every((frames) => Number.isInteger(frames) && frames >= 0)) {
    return 'has delays (Data.Delay) that are not whole samples. Put them into its responses first';
  }
  const channels = Array.from({ length: 2 * count }, (_, i): Signal => {
    const content = signalFromSamples(responses.values.subarray(i * taps, (i + 1) * taps));
    const onsetFrame = delayFrames[i % delayFrames.length];
    return onsetFrame === 0 ? content : sum([{ content, onsetFrame, gain: 1 }]);
  });
  return {
    sampleRateHz,
    channels,
    directions: Array.from({ length: count }, (_, i) => directionAt(positions, i)),
  };
}

/** Returns the same object for as long as the file is unchanged. Throws a Refusal, with the cause, if it cannot be used. */
export function openSofa(path: string): SoundFileData {
  const { stamp, bytes } = stampOf(path);
  refuseOversize(path, bytes, LIMITS.sofaBytes);
  const content = cached(openedFiles, `${stamp} ${path}`, () => {
    const arrays = readSofaArrays(unchangedFileReader(path, () => undefined)(0, bytes));
    return arrays ? decode(arrays) : DAMAGED;
  });
  if (typeof content === 'string') throw new Refusal(`${baseName(path)} ${content}.`, { field: 'path' });
  return content;
}
