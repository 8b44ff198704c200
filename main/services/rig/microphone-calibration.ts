import type { Measurement } from '../../../shared/api/calibration';
import type { Request, Response } from '../../../shared/api/contract';
import {
  MICROPHONE_FIELDS,
  microphoneFieldOf,
  type Microphone,
  type Rig,
} from '../../../shared/model/rigs/rig';
import type { Ear } from '../../../shared/model/stimuli/stimulus';
import type { WindowsVolume } from '../../../shared/model/rigs/windows-volume';
import { Refusal } from '../../../shared/util/refusal';
import { formatNumber } from '../../../shared/util/units';
import { analyseCalibrator, requireLowNoise, requireLinear } from '../../calibration/measuring/measurement';
import { curveOf } from '../../calibration/response';
import { calibrateEar, parseRig, withMicrophonesLogged } from '../../calibration/rig/rig-changes';
import { silence } from '../../calibration/measuring/signals';
import { storableResponse } from '../../calibration/rig/storable-response';
import { requireMicrophone, requireRateHz, setupKeyOf } from './calibration-setup';
import type { CalibrationSignals } from './calibration-signals';
import { volumeToStore } from './calibration-volume';
import { CURVE_VALID_MS } from './played-tones';
import type { Rigs } from './rigs';

/** A second measurement at this lower level shows whether the headphone and the microphone are linear. */
const LINEARITY_STEP_DB = -10;
const CALIBRATOR_RECORDING_MS = 2000;
const MICROPHONE_REFERENCE_HZ = 1000;

/** Returns a text that changes with everything that a measurement of this ear depends on. */
function measurementKeyOf(rig: Rig, ear: Ear): string {
  return `${setupKeyOf(rig)} ${JSON.stringify(rig[microphoneFieldOf(rig, ear)])}`;
}

/** Returns the rig with a change to the microphone that measures this ear, and with that change in its history. */
function withMicrophone(old: Rig, ear: Ear, change: Partial<Microphone>): Rig {
  const rig = { ...old, [microphoneFieldOf(old, ear)]: { ...requireMicrophone(old, ear), ...change } };
  return parseRig(withMicrophonesLogged(rig, old, new Date()));
}

/** Calibrates the chosen rig with a microphone on one of its inputs. */
export class MicrophoneCalibration {
  /** The last measurement, which the user has not kept yet. */
  private pending:
    { measurement: Measurement; key: string; volume: WindowsVolume | null; atMs: number } | undefined;
  /** The last recording of the calibrator. A yes to the question about it must keep that one, and not a new one. */
  private calibrator: { key: string; frequencyHz: number; change: Partial<Microphone> } | undefined;

  constructor(
    private readonly rigs: Rigs,
    private readonly signals: CalibrationSignals,
  ) {}

  /** Stores the microphone's own frequency response, or removes it if there are no points. */
  storeMicrophoneCurve({ ear, points, confirmed }: Request<'calibration.microphoneCurve'>): Promise<void> {
    const response = points ? storableResponse(points, MICROPHONE_REFERENCE_HZ, 'keep').response : undefined;
    return this.rigs.change((rig) => withMicrophone(rig, ear, { response }), { confirmed });
  }

  /** Returns the rig with the input's present Windows volume in each microphone that has a new sensitivity. */
  async withInputVolumes(rig: Rig, old: Rig): Promise<Rig> {
    const result = { ...rig };
    for (const field of MICROPHONE_FIELDS) {
      const microphone = rig[field];
      if (!microphone?.calibratedAt || microphone.calibratedAt === old[field]?.calibratedAt) continue;
      const windowsVolume = (await this.signals.inputVolume(rig, microphone)) ?? undefined;
      result[field] = { ...microphone, windowsVolume };
    }
    return result;
  }

  /** Records an acoustic calibrator of known level, and stores the microphone's sensitivity. */
  async recordCalibrator({
    ear,
    levelDbSpl,
    confirmed,
  }: Request<'calibration.calibrator'>): Promise<Response<'calibration.calibrator'>> {
    const keyOf = (rig: Rig): string => `${measurementKeyOf(rig, ear)} ${levelDbSpl}`;
    const present = this.rigs.require();
    const isAnswer = confirmed === true && this.calibrator?.key === keyOf(present);
    const recorded =
      isAnswer && this.calibrator
        ? this.calibrator
        : { key: keyOf(present), ...(await this.listenToCalibrator(present, ear, levelDbSpl)) };
    this.calibrator = recorded;
    const store = (rig: Rig): Rig => {
      if (keyOf(rig) !== recorded.key) {
        throw new Refusal('The microphone was changed. Record the calibrator again.');
      }
      return withMicrophone(rig, ear, recorded.change);
    };
    await this.rigs.change(store, { confirmed: isAnswer });
    return { frequencyHz: recorded.frequencyHz };
  }

  /** Measures one ear, and stores nothing yet. Throws a Refusal if the measurement is noisy or not linear. */
  async measure({
    ear,
    levelDbFs,
    lowHz,
    highHz,
    confirmed,
  }: Request<'calibration.measure'>): Promise<Measurement> {
    const rig = this.rigs.require();
    this.pending = undefined;
    if (!(lowHz < rig.referenceHz && rig.referenceHz < highHz)) {
      throw new Refusal(`The range must include the reference frequency, ${rig.referenceHz} Hz.`);
    }
    const bandHz: [number, number] = [lowHz, highHz];
    const noteLevelReached = this.signals.requireSmallStep(rig, ear, levelDbFs);
    await this.signals.requireSensitivityValid(rig, ear, confirmed);
    const points = await this.signals.measureResponse(rig, ear, bandHz, levelDbFs, noteLevelReached);
    requireLowNoise(points);
    const softerPoints = await this.signals.measureResponse(rig, ear, bandHz, levelDbFs + LINEARITY_STEP_DB);
    const nonlinearityDb = requireLinear(points, softerPoints);
    const inputFullScaleDbSpl = requireMicrophone(rig, ear).fullScaleDbSpl;
    const referenceGainDb = curveOf(points).gainDb(rig.referenceHz);
    const fullScaleDbSpl = inputFullScaleDbSpl === undefined ? null : inputFullScaleDbSpl + referenceGainDb;
    const measurement = { ear, levelDbFs, nonlinearityDb, fullScaleDbSpl, points };
    this.pending = {
      measurement,
      key: measurementKeyOf(rig, ear),
      volume: this.signals.windowsVolume,
      atMs: Date.now(),
    };
    return measurement;
  }

  /** Stores the last measurement in the rig. Throws a Refusal if there is none, or the rig or its microphone has changed since. */
  async keepMeasurement({ usePhase, confirmed }: Request<'calibration.accept'>): Promise<void> {
    const keep = (rig: Rig): Rig => {
      if (!this.pending || this.pending.key !== measurementKeyOf(rig, this.pending.measurement.ear)) {
        throw new Refusal('There is no measurement with this rig and microphone to keep. Measure first.');
      }
      if (Date.now() - this.pending.atMs > CURVE_VALID_MS) {
        throw new Refusal('The measurement is more than an hour old. Measure again.');
      }
      const { ear, points, fullScaleDbSpl, levelDbFs, nonlinearityDb } = this.pending.measurement;
      const { response } = storableResponse(points, rig.referenceHz, usePhase ? 'keep' : 'drop');
      const level = fullScaleDbSpl === null ? undefined : { fullScaleDbSpl, calibrationDbFs: levelDbFs };
      const method = `measured at ${levelDbFs} dBFS, linear to ${formatNumber(nonlinearityDb, 2)} dB`;
      const windowsVolume = level && volumeToStore(rig, this.pending.volume);
      return calibrateEar(rig, ear, { method, response, level, windowsVolume }, new Date());
    };
    await this.rigs.change(keep, { confirmed });
    this.pending = undefined;
  }

  private async listenToCalibrator(
    rig: Rig,
    ear: Ear,
    levelDbSpl: number,
  ): Promise<{ frequencyHz: number; change: Partial<Microphone> }> {
    const microphone = requireMicrophone(rig, ear);
    const rateHz = requireRateHz(rig);
    const windowsVolume = (await this.signals.inputVolume(rig, microphone)) ?? undefined;
    const sound = silence(rateHz, CALIBRATOR_RECORDING_MS);
    const recording = await this.signals.record('Listening to the calibrator', rig, ear, sound);
    const { levelDbFs, frequencyHz } = analyseCalibrator(recording, rateHz);
    const gainDb = microphone.response ? curveOf(microphone.response).gainDb(frequencyHz) : 0;
    const fullScaleDbSpl = Number((levelDbSpl - levelDbFs + gainDb).toFixed(3));
    const calibratedAt = new Date().toISOString();
    return {
      frequencyHz,
      change: { fullScaleDbSpl, calibratedAt, windowsVolume, calibratorDbSpl: levelDbSpl },
    };
  }
}
