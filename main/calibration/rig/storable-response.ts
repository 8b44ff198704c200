// Turns a measured or imported curve into the response that a rig stores.
import { rangeHz, type ResponsePoint } from '../../../shared/model/rigs/rig';
import { Refusal } from '../../../shared/util/refusal';
import { formatNumber } from '../../../shared/util/units';
import { curveOf, unwrapDeg } from '../response';

/** Returns a text such as "100–16000 Hz". */
export function describeRange(points: ResponsePoint[]): string {
  const [lowHz, highHz] = rangeHz(points);
  return `${formatNumber(lowHz)}–${formatNumber(highHz)} Hz`;
}

/**
 * Returns the median slope of the phase, over the frequencies at which the gain is within 20 dB of the
 * reference. A notch or a noisy end would bias a mean.
 */
function bulkSlopeDegPerHz(points: ResponsePoint[], phasesDeg: number[], referenceDb: number): number {
  const allSpans = points.slice(1).map((point, i) => {
    const widthHz = point.frequencyHz - points[i].frequencyHz;
    return { widthHz, slope: (phasesDeg[i + 1] - phasesDeg[i]) / widthHz, gainDb: point.gainDb };
  });
  const spans = allSpans.filter((span) => Math.abs(span.gainDb - referenceDb) <= 20);
  spans.sort((a, b) => a.slope - b.slope);
  let remainingHz = spans.reduce((total, span) => total + span.widthHz, 0) / 2;
  for (const span of spans) {
    remainingHz -= span.widthHz;
    if (remainingHz <= 0) return span.slope;
  }
  return 0;
}

/**
 * Converts a curve from a file to the form that a rig stores: sorted, with gains relative to `referenceDb`,
 * the gain at the reference. Throws a Refusal if it has under two points or does not cover the reference.
 */
export function storableResponse(
  raw: readonly ResponsePoint[],
  referenceHz: number,
  phase: 'drop' | 'keep' | 'remove delay',
): { response: ResponsePoint[]; referenceDb: number } {
  const points = raw
    .filter((point) => point.frequencyHz > 0)
    .toSorted((a, b) => a.frequencyHz - b.frequencyHz);
  if (points.length < 2) throw new Refusal('A response needs at least two frequencies.');
  const [lowHz, highHz] = rangeHz(points);
  if (referenceHz < lowHz || referenceHz > highHz) {
    throw new Refusal(`The curve covers ${describeRange(points)}, and must include ${referenceHz} Hz.`);
  }
  const referenceDb = curveOf(points).gainDb(referenceHz);
  const givenDeg = points.map((point) => point.phaseDeg ?? NaN);
  const hasPhase = phase !== 'drop' && !givenDeg.some(Number.isNaN);
  const isWrapped =
    givenDeg.every((deg) => deg >= -180 && deg <= 180) || givenDeg.every((deg) => deg >= 0 && deg <= 360);
  const phasesDeg = isWrapped && phase === 'remove delay' ? unwrapDeg(givenDeg) : givenDeg;
  const slopeDegPerHz =
    hasPhase && phase === 'remove delay' ? bulkSlopeDegPerHz(points, phasesDeg, referenceDb) : 0;
  const response = points.map(({ frequencyHz, gainDb }, i) => ({
    frequencyHz,
    gainDb: Number((gainDb - referenceDb).toFixed(4)),
    ...(hasPhase && { phaseDeg: Number((phasesDeg[i] - slopeDegPerHz * frequencyHz).toFixed(3)) }),
  }));
  return { response, referenceDb };
}
