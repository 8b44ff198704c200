import { checkLevelDbFs, type CheckResult } from '../../../shared/api/calibration';
import type { Request } from '../../../shared/api/contract';
import { rangeHz, type Rig } from '../../../shared/model/rigs/rig';
import type { Ear } from '../../../shared/model/stimuli/stimulus';
import { Refusal } from '../../../shared/util/refusal';
import { formatNumber } from '../../../shared/util/units';
import { requireLowNoise, UnusableRecording, worstOctaveDb } from '../../calibration/measuring/measurement';
import { curveOf } from '../../calibration/response';
import { withEvent } from '../../calibration/rig/rig-changes';
import { playsDifferently } from '../../calibration/rig/rig-differences';
import { makeProbe, probeFrequenciesHz, responseGainDb } from '../../calibration/measuring/signals';
import { withDoubt, withOtherEarDoubted } from '../../calibration/rig/unchecked-ears';
import { requireMicrophone, requireRateHz } from './calibration-setup';
import type { CalibrationSignals } from './calibration-signals';
import type { PlayedTones } from './played-tones';
import type { Rigs } from './rigs';

const TOLERANCE_DB = 1.5;
const LOWEST_CHECKED_HZ = 100;
/** As a fraction of the sample rate. Above it, the card's own filters begin. */
const HIGHEST_CHECKED_FRACTION = 0.44;
const CEILING_MARGIN_DB = 3;

const FINDINGS: Record<UnusableRecording['finding'], string> = {
  clipped:
    'the recording clipped, so the headphones are much louder than they were. Look for a volume that was turned up. Do not lower the microphone’s gain, which would hide that.',
  silent: 'the microphone heard nothing. Check the cables of the headphones and of the microphone.',
  noisy:
    'the microphone heard mostly noise. Check that the headphones are plugged in, and sit on the coupler.',
};

/** Today's level less the stored one, at the frequency where they differ most. */
interface Drift {
  differenceDb: number;
  atHz: number;
}

function checkedBandHz(rig: Rig, ear: Ear): [number, number] {
  const { response } = rig[ear];
  const [lowHz, highHz] = response ? rangeHz(response) : [rig.referenceHz * 0.9, rig.referenceHz * 1.1];
  return [
    Math.max(lowHz, LOWEST_CHECKED_HZ),
    Math.min(highHz, HIGHEST_CHECKED_FRACTION * requireRateHz(rig)),
  ];
}

async function measureDrift(
  signals: CalibrationSignals,
  rig: Rig,
  ear: Ear,
  fullScaleDbSpl: number,
): Promise<Drift> {
  const inputFullScaleDbSpl = requireMicrophone(rig, ear).fullScaleDbSpl;
  if (inputFullScaleDbSpl === undefined) throw new Refusal('Give the microphone’s sensitivity first.');
  const bandHz = checkedBandHz(rig, ear);
  const probe = makeProbe(requireRateHz(rig), ...bandHz, 0);
  const headphoneGainDb = Math.max(0, responseGainDb(rig, ear, probeFrequenciesHz(probe)));
  const highestSafeDbFs = rig.ceilingDbSpl - CEILING_MARGIN_DB - fullScaleDbSpl - headphoneGainDb;
  const levelDbFs = Math.min(checkLevelDbFs(rig, ear), highestSafeDbFs);
  const points = await signals.measureResponse(rig, ear, bandHz, levelDbFs);
  requireLowNoise(points);

  const { response } = rig[ear];
  const curve = response && curveOf(response);
  const relativeGainDb = (hz: number): number =>
    curve ? curve.gainDb(hz) - curve.gainDb(rig.referenceHz) : 0;
  const frequenciesHz = points.map((point) => point.frequencyHz);
  const measuredDb = points.map((point) => point.gainDb + inputFullScaleDbSpl);
  const storedDb = frequenciesHz.map((hz) => fullScaleDbSpl + relativeGainDb(hz));
  return worstOctaveDb(frequenciesHz, measuredDb, storedDb);
}

function judge(ear: Ear, { differenceDb, atHz }: Drift): CheckResult {
  const passed = Math.abs(differenceDb) <= TOLERANCE_DB;
  const difference = `${differenceDb > 0 ? '+' : ''}${formatNumber(differenceDb, 2)} dB at ${atHz} Hz`;
  const verdict = `Daily check of the ${ear} ear ${passed ? 'passed' : 'FAILED'}: ${difference} (±${TOLERANCE_DB} dB allowed).`;
  const remedy = 'Check the volume controls and the seating, or calibrate again.';
  return { passed, differenceDb, message: passed ? verdict : `${verdict} ${remedy}` };
}

async function checkByMicrophone(
  signals: CalibrationSignals,
  rig: Rig,
  ear: Ear,
  fullScaleDbSpl: number,
): Promise<CheckResult> {
  try {
    return judge(ear, await measureDrift(signals, rig, ear, fullScaleDbSpl));
  } catch (error) {
    if (!(error instanceof UnusableRecording)) throw error;
    return {
      passed: false,
      differenceDb: null,
      message: `Daily check of the ${ear} ear FAILED: ${FINDINGS[error.finding]}`,
    };
  }
}

/**
 * Compares one ear with its stored calibration, and logs the result. A failure puts the ear in doubt, and a pass ends
 * any doubt about it. With no meter reading, it measures with the microphone. Throws a Refusal if the ear is not
 * calibrated, or if the reading is not of the tone that was just played.
 */
export async function dailyCheck(
  rigs: Rigs,
  signals: CalibrationSignals,
  tones: PlayedTones,
  { ear, readingDbSpl, confirmed }: Request<'calibration.check'>,
): Promise<CheckResult> {
  const rig = rigs.require();
  const { fullScaleDbSpl } = rig[ear];
  if (fullScaleDbSpl === undefined) throw new Refusal(`The ${ear} ear is not calibrated yet.`);
  let result: CheckResult;
  if (readingDbSpl === null) {
    await signals.requireSensitivityValid(rig, ear, confirmed);
    result = await checkByMicrophone(signals, rig, ear, fullScaleDbSpl);
  } else {
    const levelDbFs = checkLevelDbFs(rig, ear);
    tones.requireLast(rig, { ear, levelDbFs, frequencyHz: rig.referenceHz });
    result = judge(ear, { differenceDb: readingDbSpl - levelDbFs - fullScaleDbSpl, atHz: rig.referenceHz });
  }
  signals.stop();
  const now = new Date();
  const louderDb = Number(result.differenceDb) > 0 ? Number(result.differenceDb?.toFixed(2)) : undefined;
  const failure = { kind: 'failed' as const, at: now.toISOString(), reason: result.message, louderDb };
  await rigs.change((saved) => {
    if (playsDifferently(saved, rig)) {
      throw new Refusal('The rig was changed during the check. Check it again.');
    }
    if (!result.passed) return withEvent(withDoubt(saved, ear, failure), now, result.message, true);
    const passed = withOtherEarDoubted(withDoubt(saved, ear, undefined), saved, ear, now);
    return withEvent(passed, now, result.message);
  });
  tones.forgetLast();
  return result;
}
