import type { Measurement } from '../../../shared/api/calibration';
import type { Request, Response } from '../../../shared/api/contract';
import type { WindowsVolume } from '../../../shared/model/windows-volume';
import { Refusal } from '../../../shared/util/refusal';
import { formatNumber } from '../../../shared/util/units';
import { analyseCalibrator, requireLowNoise, requireLinear } from '../../calibration/measurement';
import { curveOf } from '../../calibration/response';
import { calibrateEar, storableResponse, parseRig, withEvent } from '../../calibration/rig-changes';
import { silence } from '../../calibration/signals';
import { requireMicrophone, requireRateHz, setupKeyOf } from './calibration-setup';
import type { CalibrationSignals } from './calibration-signals';
import { volumeToStore } from './calibration-volume';
import type { Rigs } from './rigs';

/** A second measurement at this lower level shows whether the headphone and the microphone are linear. */
const LINEARITY_STEP_DB = -10;
const CALIBRATOR_RECORDING_MS = 2000;
const MICROPHONE_REFERENCE_HZ = 1000;

/** Calibrates the chosen rig with a microphone on one of its inputs. */
export class MicrophoneCalibration {
  /** The last measurement, which the user has not kept yet. */
  private pending: { measurement: Measurement; setupKey: string; volume: WindowsVolume | null } | undefined;

  constructor(
    private readonly rigs: Rigs,
    private readonly signals: CalibrationSignals,
  ) {}

  /** Stores the microphone's own frequency response, or removes it if there are no points. */
  storeMicrophoneCurve({ points }: Request<'calibration.microphoneCurve'>): Promise<void> {
    const response = points ? storableResponse(points, MICROPHONE_REFERENCE_HZ, 'keep').response : undefined;
    return this.rigs.change((rig) =>
      parseRig({ ...rig, microphone: { ...requireMicrophone(rig), response } }),
    );
  }

  /** Records an acoustic calibrator of known level, and stores the microphone's sensitivity. */
  async recordCalibrator({
    levelDbSpl,
  }: Request<'calibration.calibrator'>): Promise<Response<'calibration.calibrator'>> {
    const rig = this.rigs.require();
    const microphone = requireMicrophone(rig);
    const rateHz = requireRateHz(rig);
    const sound = silence(rateHz, CALIBRATOR_RECORDING_MS);
    const recording = await this.signals.record('Listening to the calibrator', rig, sound);
    const { levelDbFs, frequencyHz } = analyseCalibrator(recording, rateHz);
    const gainDb = microphone.response ? curveOf(microphone.response).gainDb(frequencyHz) : 0;
    const fullScaleDbSpl = Number((levelDbSpl - levelDbFs + gainDb).toFixed(3));
    const event = `Microphone calibrated at ${levelDbSpl} dB SPL, ${formatNumber(frequencyHz, 0)} Hz: full scale is ${formatNumber(fullScaleDbSpl, 2)} dB SPL.`;
    await this.rigs.change((old) => {
      const changed = { ...old, microphone: { ...microphone, fullScaleDbSpl } };
      return parseRig(withEvent(changed, new Date(), event));
    });
    return { frequencyHz };
  }

  /** Measures one ear, and stores nothing yet. Throws a Refusal if the measurement is noisy or not linear. */
  async measure({ ear, levelDbFs, lowHz, highHz }: Request<'calibration.measure'>): Promise<Measurement> {
    const rig = this.rigs.require();
    this.pending = undefined;
    if (!(lowHz < rig.referenceHz && rig.referenceHz < highHz)) {
      throw new Refusal(`The range must include the reference frequency, ${rig.referenceHz} Hz.`);
    }
    const bandHz: [number, number] = [lowHz, highHz];
    const noteLevelReached = this.signals.requireSmallStep(rig, ear, levelDbFs);
    const points = await this.signals.measureResponse(rig, ear, bandHz, levelDbFs, noteLevelReached);
    requireLowNoise(points);
    const softerPoints = await this.signals.measureResponse(rig, ear, bandHz, levelDbFs + LINEARITY_STEP_DB);
    const nonlinearityDb = requireLinear(points, softerPoints);
    const inputFullScaleDbSpl = requireMicrophone(rig).fullScaleDbSpl;
    const referenceGainDb = curveOf(points).gainDb(rig.referenceHz);
    const fullScaleDbSpl = inputFullScaleDbSpl === undefined ? null : inputFullScaleDbSpl + referenceGainDb;
    const measurement = { ear, levelDbFs, nonlinearityDb, fullScaleDbSpl, points };
    this.pending = { measurement, setupKey: setupKeyOf(rig), volume: this.signals.windowsVolume };
    return measurement;
  }

  /** Stores the last measurement in the rig. Throws a Refusal if there is none, or the rig has changed since. */
  keepMeasurement({ usePhase }: Request<'calibration.accept'>): Promise<void> {
    return this.rigs.change((rig) => {
      if (this.pending?.setupKey !== setupKeyOf(rig)) {
        throw new Refusal('There is no measurement of this rig to keep. Measure first.');
      }
      const { ear, points, fullScaleDbSpl, levelDbFs, nonlinearityDb } = this.pending.measurement;
      const { response } = storableResponse(points, rig.referenceHz, usePhase ? 'keep' : 'drop');
      const level = fullScaleDbSpl === null ? undefined : { fullScaleDbSpl, calibrationDbFs: levelDbFs };
      const method = `measured at ${levelDbFs} dBFS, linear to ${formatNumber(nonlinearityDb, 2)} dB`;
      const windowsVolume = level && volumeToStore(rig, this.pending.volume);
      return calibrateEar(rig, ear, { method, response, level, windowsVolume }, new Date());
    });
  }
}
