import { checkLevelDbFs, type CheckResult, type Measurement } from '../../../shared/api/calibration';
import type { Request, Response } from '../../../shared/api/contract';
import { followsSystem, inputAliasRefusal } from '../../../shared/model/devices';
import { hostApiOf } from '../../../shared/model/host-apis';
import {
  CALIBRATION_START_DBFS,
  CALIBRATION_STEP_DB,
  rangeHz,
  SAFEST_BUFFER_MS,
  type Microphone,
  type Rig,
} from '../../../shared/model/rig';
import type { Ear } from '../../../shared/model/stimulus';
import type { WindowsVolume } from '../../../shared/model/windows-volume';
import { Refusal } from '../../../shared/util/refusal';
import { formatNumber } from '../../../shared/util/units';
import type { Outcome } from '../../audio/playback';
import type { PlayOptions, Player } from '../../audio/player';
import {
  analyseCalibrator,
  analyseRecording,
  requireClean,
  requireLinear,
  worstOctaveDb,
  type MeasuredPoint,
} from '../../calibration/measurement';
import type { Presentation } from '../../calibration/presentation';
import { curveOf } from '../../calibration/response';
import { calibrateEar, storableResponse, validRig, withEvent } from '../../calibration/rig-changes';
import { CheckedSound } from '../../calibration/safety';
import {
  beep,
  makeProbe,
  probeFrequenciesHz,
  probeSound,
  responseGainDb,
  silence,
  toneSound,
} from '../../calibration/signals';
import type { Transport } from '../playback/transport';
import { volumeToStore } from './calibration-volume';
import type { Rigs } from './rigs';

const SECOND_TAKE_DB = -10;
const CHECK_TOLERANCE_DB = 1.5;
const SELF_TEST_MS = 5000;
const TAKES = 3;

function rateOf(rig: Rig): number {
  if (rig.sampleRateHz !== undefined) return rig.sampleRateHz;
  throw new Refusal('Set the sample rate that the card runs at first.');
}

function microphoneOf({ microphone }: Rig): Microphone {
  if (!microphone) throw new Refusal('Choose the microphone’s input first.');
  if (!followsSystem(microphone.device)) return microphone;
  throw new Refusal(inputAliasRefusal(microphone.device));
}

/** What a measurement depends on. */
function chainOf(rig: Rig): string {
  return JSON.stringify([
    rig.name,
    rig.device,
    rig.exclusive,
    rig.sampleRateHz,
    rig.referenceHz,
    rig.left.channel,
    rig.right.channel,
  ]);
}

function toneKey(rig: Rig, ear: Ear, levelDbFs: number, frequencyHz: number): string {
  return `${chainOf(rig)} ${ear} ${levelDbFs} ${frequencyHz}`;
}

/** The steps of calibrating the chosen rig. */
export class Calibrator {
  /** The loudest signal that each channel has played. The next may be one step louder, and no more. */
  private readonly reachedDbFs = new Map<string, number>();
  private lastTone: { key: string; volume: WindowsVolume | null } | undefined;
  private pending: { measurement: Measurement; chain: string; volume: WindowsVolume | null } | undefined;

  constructor(
    private readonly rigs: Rigs,
    private readonly transport: Transport,
    private readonly player: Player,
  ) {}

  async tone({ ear, levelDbFs, frequencyHz }: Request<'calibration.tone'>): Promise<void> {
    const rig = this.rigs.require();
    // If this tone is refused, the last one must not go on under a screen that shows another level.
    this.transport.stop();
    const reached = this.requireStep(rig, ear, levelDbFs);
    const onProgress = (): void => {
      reached();
      this.lastTone = { key: toneKey(rig, ear, levelDbFs, frequencyHz), volume: this.presentVolume };
    };
    await this.play(
      `${frequencyHz} Hz calibration tone`,
      rig,
      toneSound(rateOf(rig), frequencyHz, levelDbFs, rig, ear),
      { onProgress },
    );
  }

  reading({ ear, levelDbFs, readingDbSpl }: Request<'calibration.reading'>): Promise<void> {
    const current = this.rigs.require();
    if (this.lastTone?.key !== toneKey(current, ear, levelDbFs, current.referenceHz)) {
      throw new Refusal(
        `Play the tone in the ${ear} ear at ${levelDbFs} dBFS first: a reading holds only for the tone that sounded.`,
      );
    }
    const level = { fullScaleDbSpl: readingDbSpl - levelDbFs, calibrationDbFs: levelDbFs };
    const method = `meter read ${readingDbSpl} dB SPL at ${levelDbFs} dBFS`;
    const windowsVolume = volumeToStore(current, this.lastTone.volume);
    return this.rigs.change((rig) => calibrateEar(rig, ear, { method, level, windowsVolume }, new Date()));
  }

  async curve({ ear, points, levelDbFs, usePhase, origin }: Request<'calibration.curve'>): Promise<void> {
    const windowsVolume = points && levelDbFs !== null ? await this.volumeForCurve() : undefined;
    return this.rigs.change((rig) => {
      if (!points) return calibrateEar(rig, ear, { method: origin, response: null }, new Date());
      const { response, referenceDb } = storableResponse(
        points,
        rig.referenceHz,
        usePhase ? 'remove delay' : 'drop',
      );
      const level =
        levelDbFs === null
          ? undefined
          : { fullScaleDbSpl: referenceDb - levelDbFs, calibrationDbFs: levelDbFs };
      return calibrateEar(rig, ear, { method: origin, response, level, windowsVolume }, new Date());
    });
  }

  microphoneCurve({ points }: Request<'calibration.microphoneCurve'>): Promise<void> {
    const response = points ? storableResponse(points, 1000, 'keep').response : undefined;
    return this.rigs.change((rig) => validRig({ ...rig, microphone: { ...microphoneOf(rig), response } }));
  }

  async calibrator({
    levelDbSpl,
  }: Request<'calibration.calibrator'>): Promise<Response<'calibration.calibrator'>> {
    const rig = this.rigs.require();
    const microphone = microphoneOf(rig);
    const recording = await this.record('Listening to the calibrator', rig, silence(rateOf(rig), 2000));
    const { levelDbFs, frequencyHz } = analyseCalibrator(recording, rateOf(rig));
    const gainDb = microphone.response ? curveOf(microphone.response).gainDb(frequencyHz) : 0;
    const fullScaleDbSpl = Number((levelDbSpl - levelDbFs + gainDb).toFixed(3));
    const event = `Microphone calibrated at ${levelDbSpl} dB SPL, ${formatNumber(frequencyHz, 0)} Hz: full scale is ${formatNumber(fullScaleDbSpl, 2)} dB SPL.`;
    await this.rigs.change((old) =>
      validRig(withEvent({ ...old, microphone: { ...microphone, fullScaleDbSpl } }, new Date(), event)),
    );
    return { frequencyHz };
  }

  async measure({ ear, levelDbFs, lowHz, highHz }: Request<'calibration.measure'>): Promise<Measurement> {
    const rig = this.rigs.require();
    this.pending = undefined;
    if (!(lowHz < rig.referenceHz && rig.referenceHz < highHz)) {
      throw new Refusal(`The range must include the reference frequency, ${rig.referenceHz} Hz.`);
    }
    const reached = this.requireStep(rig, ear, levelDbFs);
    const points = await this.take(rig, ear, [lowHz, highHz], levelDbFs, reached);
    requireClean(points);
    const nonlinearityDb = requireLinear(
      points,
      await this.take(rig, ear, [lowHz, highHz], levelDbFs + SECOND_TAKE_DB),
    );
    const sensitivity = microphoneOf(rig).fullScaleDbSpl;
    const fullScaleDbSpl =
      sensitivity === undefined ? null : sensitivity + curveOf(points).gainDb(rig.referenceHz);
    this.pending = {
      measurement: { ear, levelDbFs, nonlinearityDb, fullScaleDbSpl, points },
      chain: chainOf(rig),
      volume: this.presentVolume,
    };
    return this.pending.measurement;
  }

  accept({ usePhase }: Request<'calibration.accept'>): Promise<void> {
    return this.rigs.change((rig) => {
      if (this.pending?.chain !== chainOf(rig)) {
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

  /** Compares today with the stored calibration, and logs the result. It changes no level. */
  async check({ ear, readingDbSpl }: Request<'calibration.check'>): Promise<CheckResult> {
    const rig = this.rigs.require();
    const { fullScaleDbSpl } = rig[ear];
    if (fullScaleDbSpl === undefined) throw new Refusal(`The ${ear} ear is not calibrated yet.`);
    const { differenceDb, atHz } =
      readingDbSpl === null
        ? await this.drift(rig, ear, fullScaleDbSpl)
        : { differenceDb: readingDbSpl - checkLevelDbFs(rig, ear) - fullScaleDbSpl, atHz: rig.referenceHz };
    const passed = Math.abs(differenceDb) <= CHECK_TOLERANCE_DB;
    const message =
      `Daily check of the ${ear} ear ${passed ? 'passed' : 'FAILED'}: ${differenceDb > 0 ? '+' : ''}${formatNumber(differenceDb, 2)} dB at ${atHz} Hz ` +
      `(±${CHECK_TOLERANCE_DB} dB allowed).${passed ? '' : ' Check the volume controls and the seating, or calibrate again.'}`;
    await this.rigs.change((old) => withEvent(old, new Date(), message));
    return { passed, message };
  }

  /** Streams silence the way a sound is streamed, and counts the dropouts. */
  async selfTest(): Promise<Response<'rig.selfTest'>> {
    const rig = this.rigs.require();
    const sound = silence(rateOf(rig), SELF_TEST_MS);
    const outcome = await this.transport.play(
      'Buffer self-test',
      () => CheckedSound.check(sound, { rig, purpose: 'listening' }),
      {},
    );
    if (!outcome || outcome.stopped) throw new Refusal('The self-test was stopped.');
    return {
      dropouts: outcome.underflowFrames.length,
      durationS: SELF_TEST_MS / 1000,
      latencyMs: this.player.cardInfo?.latencyMs ?? 0,
    };
  }

  /** Plays a brief tone at the level that a calibration starts from, on one of several cards with the rig's name. */
  async tryCard(cardNumber: number): Promise<void> {
    const rig = this.rigs.require();
    const sound = beep(rig.sampleRateHz ?? 48_000, rig.referenceHz, CALIBRATION_START_DBFS);
    try {
      await this.play(`Tone on card ${cardNumber}`, rig, sound, { cardNumber, bufferMs: SAFEST_BUFFER_MS });
    } finally {
      // An open card would count as the rig's own.
      await this.player.close();
    }
  }

  private get presentVolume(): WindowsVolume | null {
    return this.player.cardInfo?.windowsVolume ?? null;
  }

  /** A curve may have been measured with no tone of ours, so the card is asked for its volume now. */
  private async volumeForCurve(): Promise<WindowsVolume | undefined> {
    const rig = this.rigs.require();
    if (!hostApiOf(rig.device).hasWindowsVolume) return undefined;
    const { windowsVolume } = await this.player.inspect(rig, rateOf(rig), { calibrating: true });
    return volumeToStore(rig, windowsVolume);
  }

  private async drift(
    rig: Rig,
    ear: Ear,
    fullScaleDbSpl: number,
  ): Promise<{ differenceDb: number; atHz: number }> {
    const sensitivity = microphoneOf(rig).fullScaleDbSpl;
    if (sensitivity === undefined) throw new Refusal('Give the microphone’s sensitivity first.');
    const { response } = rig[ear];
    const [lowHz, highHz] = response ? rangeHz(response) : [rig.referenceHz * 0.9, rig.referenceHz * 1.1];
    const band: [number, number] = [Math.max(lowHz, 100), Math.min(highHz, 0.44 * rateOf(rig))];
    const roomDb = Math.max(
      0,
      responseGainDb(rig, ear, probeFrequenciesHz(makeProbe(rateOf(rig), ...band, 0))),
    );
    const levelDbFs = Math.min(checkLevelDbFs(rig, ear), rig.ceilingDbSpl - 3 - fullScaleDbSpl - roomDb);
    const points = await this.take(rig, ear, band, levelDbFs);
    requireClean(points);
    const curve = response && curveOf(response);
    const frequenciesHz = points.map((point) => point.frequencyHz);
    const storedDb = frequenciesHz.map(
      (hz) => fullScaleDbSpl + (curve ? curve.gainDb(hz) - curve.gainDb(rig.referenceHz) : 0),
    );
    return worstOctaveDb(
      frequenciesHz,
      points.map((point) => point.gainDb + sensitivity),
      storedDb,
    );
  }

  /** Refuses a jump in level, and gives the call that notes this level as reached. */
  private requireStep(rig: Rig, ear: Ear, levelDbFs: number): () => void {
    const key = JSON.stringify([
      rig.device,
      this.player.cardNumberOf(rig.device),
      rig.exclusive,
      rig[ear].channel,
    ]);
    const reachedDbFs = this.reachedDbFs.get(key) ?? -Infinity;
    const knownDbFs = rig[ear].fullScaleDbSpl === undefined ? -Infinity : checkLevelDbFs(rig, ear);
    const mostDbFs = Math.max(CALIBRATION_START_DBFS, reachedDbFs + CALIBRATION_STEP_DB, knownDbFs);
    if (levelDbFs > mostDbFs) {
      throw new Refusal(`Raise the level in steps: play at ${mostDbFs} dBFS or less first.`);
    }
    return () => this.reachedDbFs.set(key, Math.max(reachedDbFs, levelDbFs));
  }

  private async take(
    rig: Rig,
    ear: Ear,
    band: [number, number],
    levelDbFs: number,
    onProgress?: () => void,
  ): Promise<MeasuredPoint[]> {
    const probe = makeProbe(rateOf(rig), ...band, levelDbFs);
    const { response } = microphoneOf(rig);
    const recording = await this.record(
      `Measuring the ${ear} ear`,
      rig,
      probeSound(probe, rig, ear),
      onProgress,
    );
    return analyseRecording(recording, probe, response && curveOf(response));
  }

  private async record(
    name: string,
    rig: Rig,
    sound: Presentation,
    onProgress?: () => void,
  ): Promise<Float32Array> {
    const { device, channel } = microphoneOf(rig);
    for (let take = 0; take < TAKES; take++) {
      const outcome = await this.play(name, rig, sound, {
        input: { device, channel },
        bufferMs: SAFEST_BUFFER_MS,
        onProgress,
      });
      if (!outcome?.recording || outcome.stopped) throw new Refusal('The measurement was stopped.');
      if (outcome.underflowFrames.length === 0) return outcome.recording;
    }
    throw new Refusal(
      `The card dropped samples in ${TAKES} takes in a row. Close other programs, and measure again.`,
    );
  }

  private play(name: string, rig: Rig, sound: Presentation, options: PlayOptions): Promise<Outcome | null> {
    const aheadFrames = sound.frames === Infinity ? sound.sampleRateHz : undefined;
    return this.transport.play(
      name,
      (work) => CheckedSound.check(sound, { rig, purpose: 'calibration', aheadFrames, ...work }),
      options,
    );
  }
}
