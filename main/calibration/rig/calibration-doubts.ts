// Compares a rig before and after a change, and says what the user should be asked about. Every way of changing a
// calibration comes through here.
import { greatest, mean, rollup } from 'd3-array';
import {
  CALIBRATED_PARTS,
  MICROPHONE_FIELDS,
  ONE_PASCAL_DB_SPL,
  rangeHz,
  type CalibratedPart,
  type MicrophoneField,
  type ResponsePoint,
  type Rig,
} from '../../../shared/model/rigs/rig';
import { EARS, otherEarOf, type Ear } from '../../../shared/model/stimuli/stimulus';
import { formatNumber } from '../../../shared/util/units';
import { curveOf, type Curve } from '../response';

export const DOUBTFUL_DIFFERENCE_DB = 3;
/** Headphones on a sound card usually lie in this range, and so do measuring microphones in theirs. */
const USUAL_FULL_SCALE_DB_SPL = [85, 135];
const USUAL_MICROPHONE_FULL_SCALE_DB_SPL = [95, 160];
/** In this band a headphone is seldom this far from its gain at the reference. */
const MIDDLE_BAND_HZ: [number, number] = [250, 6000];
const USUAL_LARGEST_DEVIATION_DB = 10;
/** In this band, the threshold of normal hearing lies under this level with the usual earphones. */
const THRESHOLD_BAND_HZ = [250, 8000];
const USUAL_HIGHEST_THRESHOLD_DB_SPL = 35;
const MOST_THRESHOLDS_SHOWN = 5;
const BANDS_PER_OCTAVE = 3;
const FLAT_CURVE: Curve = { gainDb: () => 0, phaseDeg: () => 0 };

export const PART_NAMES: Record<CalibratedPart, string> = {
  left: 'left ear',
  right: 'right ear',
  microphone: 'microphone',
  rightMicrophone: 'right microphone',
};

function isOutside(value: number, [lowest, highest]: number[]): boolean {
  return value < lowest || value > highest;
}

function isFar(aDb: number, bDb: number | undefined): bDb is number {
  return bDb !== undefined && Math.abs(aDb - bDb) > DOUBTFUL_DIFFERENCE_DB;
}

/** A rig that takes its headphones for weaker than they are sends them more. */
function louderOrSofter(newDb: number, rightDb: number): string {
  return `${formatNumber(Math.abs(newDb - rightDb))} dB ${newDb < rightDb ? 'louder' : 'softer'}`;
}

/** Returns a part's full-scale level, or if that was cleared, the last one in the history. */
function lastFullScaleDbSpl(rig: Rig, part: CalibratedPart): number | undefined {
  const entry = rig.history.findLast(({ earlier }) => earlier?.fullScaleDbSpl[part] !== undefined);
  return rig[part]?.fullScaleDbSpl ?? entry?.earlier?.fullScaleDbSpl[part];
}

function levelDoubts(old: Rig, rig: Rig, ear: Ear): string[] {
  const { fullScaleDbSpl, calibrationDbFs = 0 } = rig[ear];
  if (fullScaleDbSpl === undefined || fullScaleDbSpl === old[ear].fullScaleDbSpl) return [];
  // Levels are given as the meter shows them, since that is the number that may have been mistyped.
  const reading = (levelDbSpl: number): string => `${formatNumber(levelDbSpl + calibrationDbFs)} dB SPL`;
  const lastDbSpl = lastFullScaleDbSpl(old, ear);
  const otherDbSpl = rig[otherEarOf(ear)].fullScaleDbSpl;
  const reasons: string[] = [];
  if (isFar(fullScaleDbSpl, lastDbSpl)) {
    const effect = louderOrSofter(fullScaleDbSpl, lastDbSpl);
    reasons.push(
      `Last time it gave ${reading(lastDbSpl)}, so every sound would be played ${effect} than before.`,
    );
  }
  if (isFar(fullScaleDbSpl, otherDbSpl)) {
    const effect = louderOrSofter(fullScaleDbSpl, otherDbSpl);
    reasons.push(
      `The ${otherEarOf(ear)} ear gives ${reading(otherDbSpl)}. If both are really like that, every sound in the ${ear} ear would be ${effect} than the screen says.`,
    );
  }
  if (lastDbSpl === undefined && isOutside(fullScaleDbSpl, USUAL_FULL_SCALE_DB_SPL)) {
    const [lowest, highest] = USUAL_FULL_SCALE_DB_SPL;
    const effect = louderOrSofter(fullScaleDbSpl, fullScaleDbSpl < lowest ? lowest : highest);
    reasons.push(
      `Headphones usually give from ${reading(lowest)} to ${reading(highest)}. If these do, every sound would be at least ${effect} than the screen says.`,
    );
  }
  if (reasons.length === 0) return [];
  return [
    `At ${formatNumber(calibrationDbFs)} dBFS the ${ear} ear would give ${reading(fullScaleDbSpl)}.`,
    ...reasons,
  ];
}

/** Returns the gains of two responses, each re its reference, in the third of an octave in which they differ most. */
function worstBand(
  points: readonly ResponsePoint[],
  other: Curve,
  [lowHz, highHz]: [number, number],
  referenceHz: number,
): { hz: number; gainDb: number; otherDb: number } | undefined {
  const referenceDb = curveOf(points).gainDb(referenceHz);
  const bands = rollup(
    points.filter(({ frequencyHz }) => frequencyHz >= lowHz && frequencyHz <= highHz),
    (inBand) => ({
      hz: Number(mean(inBand, ({ frequencyHz }) => frequencyHz)),
      gainDb: Number(mean(inBand, ({ gainDb }) => gainDb)) - referenceDb,
      otherDb:
        Number(mean(inBand, ({ frequencyHz }) => other.gainDb(frequencyHz))) - other.gainDb(referenceHz),
    }),
    ({ frequencyHz }) => Math.round(BANDS_PER_OCTAVE * Math.log2(frequencyHz / 1000)),
  );
  return greatest(bands.values(), ({ gainDb, otherDb }) => Math.abs(gainDb - otherDb));
}

function responseDoubts(old: Rig, rig: Rig, ear: Ear): string[] {
  const { response } = rig[ear];
  if (!response || JSON.stringify(response) === JSON.stringify(old[ear].response)) return [];
  const others = [
    { name: 'The last response', points: old[ear].response },
    { name: `The ${otherEarOf(ear)} ear`, points: rig[otherEarOf(ear)].response },
  ].flatMap(({ name, points }) =>
    points ? { name, curve: curveOf(points), bandHz: rangeHz(points), limitDb: DOUBTFUL_DIFFERENCE_DB } : [],
  );
  if (others.length === 0) {
    others.push({
      name: 'A flat response',
      curve: FLAT_CURVE,
      bandHz: MIDDLE_BAND_HZ,
      limitDb: USUAL_LARGEST_DEVIATION_DB,
    });
  }
  return others.flatMap(({ name, curve, bandHz, limitDb }) => {
    const band = worstBand(response, curve, bandHz, rig.referenceHz);
    if (!band || Math.abs(band.gainDb - band.otherDb) <= limitDb) return [];
    return (
      `Near ${Number(band.hz.toPrecision(2))} Hz the ${ear} ear’s response would be ${formatNumber(band.gainDb)} dB, re ${rig.referenceHz} Hz. ` +
      `${name} has ${formatNumber(band.otherDb)} dB there. If that is right, those sounds would be ${louderOrSofter(band.gainDb, band.otherDb)} than the screen says.`
    );
  });
}

function sensitivityDoubts(old: Rig, rig: Rig, field: MicrophoneField): string[] {
  const fullScaleDbSpl = rig[field]?.fullScaleDbSpl;
  if (fullScaleDbSpl === undefined || fullScaleDbSpl === old[field]?.fullScaleDbSpl) return [];
  const input = (levelDbSpl: number): string => `${formatNumber(ONE_PASCAL_DB_SPL - levelDbSpl)} dBFS`;
  const otherField = field === 'microphone' ? 'rightMicrophone' : 'microphone';
  const lastDbSpl = lastFullScaleDbSpl(old, field);
  const otherDbSpl = rig[otherField]?.fullScaleDbSpl;
  const [lowest, highest] = USUAL_MICROPHONE_FULL_SCALE_DB_SPL;
  const comparisons: [string, number][] = [];
  if (isFar(fullScaleDbSpl, lastDbSpl)) {
    comparisons.push([`Last time it gave ${input(lastDbSpl)}`, lastDbSpl]);
  }
  if (isFar(fullScaleDbSpl, otherDbSpl)) {
    comparisons.push([`The other microphone gives ${input(otherDbSpl)}`, otherDbSpl]);
  }
  if (lastDbSpl === undefined && isOutside(fullScaleDbSpl, [lowest, highest])) {
    const usual = `A microphone usually gives from ${input(highest)} to ${input(lowest)}`;
    comparisons.push([usual, fullScaleDbSpl < lowest ? lowest : highest]);
  }
  if (comparisons.length === 0) return [];
  return [
    `At ${ONE_PASCAL_DB_SPL} dB SPL the ${PART_NAMES[field]} would give ${input(fullScaleDbSpl)}.`,
    ...comparisons.map(
      ([fact, rightDbSpl]) =>
        `${fact}. If that is right, an ear that you measure now would play ${louderOrSofter(fullScaleDbSpl, rightDbSpl)} than the screen says.`,
    ),
  ];
}

function thresholdDoubts(old: Rig, rig: Rig): string[] {
  const doubts = (rig.referenceThresholds ?? []).flatMap(({ frequencyHz, levelDbSpl }) => {
    const lastDbSpl = old.referenceThresholds?.find((point) => point.frequencyHz === frequencyHz)?.levelDbSpl;
    const given = `At ${frequencyHz} Hz, 0 dB HL would be ${formatNumber(levelDbSpl)} dB SPL.`;
    if (isFar(levelDbSpl, lastDbSpl)) {
      const effect = louderOrSofter(lastDbSpl, levelDbSpl);
      return `${given} It was ${formatNumber(lastDbSpl)}, so levels in dB HL would be played ${effect} than before.`;
    }
    const isNewInBand = lastDbSpl === undefined && !isOutside(frequencyHz, THRESHOLD_BAND_HZ);
    if (!isNewInBand || levelDbSpl <= USUAL_HIGHEST_THRESHOLD_DB_SPL) return [];
    const effect = louderOrSofter(USUAL_HIGHEST_THRESHOLD_DB_SPL, levelDbSpl);
    return `${given} It is usually under ${USUAL_HIGHEST_THRESHOLD_DB_SPL}. If it is here too, levels in dB HL would be at least ${effect} than the screen says.`;
  });
  return doubts.slice(0, MOST_THRESHOLDS_SHOWN);
}

/** Returns sentences about each new number that is implausible, or far from the last one or from the other ear's. */
export function doubtsAboutChange(old: Rig, rig: Rig): string[] {
  return [
    ...EARS.flatMap((ear) => [...levelDoubts(old, rig, ear), ...responseDoubts(old, rig, ear)]),
    ...MICROPHONE_FIELDS.flatMap((field) => sensitivityDoubts(old, rig, field)),
    ...thresholdDoubts(old, rig),
  ];
}

/** Returns the name of each measured thing that the change removes, such as "the left ear’s level". */
export function lossesOfChange(old: Rig, rig: Rig): string[] {
  return CALIBRATED_PARTS.flatMap((part) => {
    const isEar = part === 'left' || part === 'right';
    const names = {
      fullScaleDbSpl: isEar ? 'level' : 'sensitivity',
      response: isEar ? 'response' : 'correction file',
    };
    const isLost = (key: keyof typeof names): boolean =>
      old[part]?.[key] !== undefined && rig[part]?.[key] === undefined;
    const lost = (['fullScaleDbSpl', 'response'] as const).filter(isLost).map((key) => names[key]);
    return lost.length > 0 ? `the ${PART_NAMES[part]}’s ${lost.join(' and ')}` : [];
  });
}
