import { checkLevelDbFs, type CheckResult } from '../../../shared/api/calibration';
import type { Request } from '../../../shared/api/contract';
import { rangeHz, type Rig } from '../../../shared/model/rig';
import type { Ear } from '../../../shared/model/stimulus';
import { Refusal } from '../../../shared/util/refusal';
import { formatNumber } from '../../../shared/util/units';
import { requireLowNoise, worstOctaveDb } from '../../calibration/measurement';
import { curveOf } from '../../calibration/response';
import { withEvent } from '../../calibration/rig-changes';
import { makeProbe, probeFrequenciesHz, responseGainDb } from '../../calibration/signals';
import { requireMicrophone, requireRateHz } from './calibration-setup';
import type { CalibrationSignals } from './calibration-signals';
import type { Rigs } from './rigs';

const TOLERANCE_DB = 1.5;
const LOWEST_CHECKED_HZ = 100;
/** As a fraction of the sample rate. Above it, the card's own filters begin. */
const HIGHEST_CHECKED_FRACTION = 0.44;
const CEILING_MARGIN_DB = 3;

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
  const inputFullScaleDbSpl = requireMicrophone(rig).fullScaleDbSpl;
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
  return { passed, message: passed ? verdict : `${verdict} ${remedy}` };
}

/**
 * Compares one ear with its stored calibration, and logs the result in the rig. It changes no level.
 * With no meter reading, it measures with the microphone. Throws a Refusal if the ear is not calibrated.
 */
export async function dailyCheck(
  rigs: Rigs,
  signals: CalibrationSignals,
  { ear, readingDbSpl }: Request<'calibration.check'>,
): Promise<CheckResult> {
  const rig = rigs.require();
  const { fullScaleDbSpl } = rig[ear];
  if (fullScaleDbSpl === undefined) throw new Refusal(`The ${ear} ear is not calibrated yet.`);
  const drift =
    readingDbSpl === null
      ? await measureDrift(signals, rig, ear, fullScaleDbSpl)
      : { differenceDb: readingDbSpl - checkLevelDbFs(rig, ear) - fullScaleDbSpl, atHz: rig.referenceHz };
  const result = judge(ear, drift);
  await rigs.change((old) => withEvent(old, new Date(), result.message));
  return result;
}
