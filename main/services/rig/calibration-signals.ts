import { checkLevelDbFs } from '../../../shared/api/calibration';
import type { Notice } from '../../../shared/api/contract';
import { hostApiOf } from '../../../shared/model/rigs/host-apis';
import {
  CALIBRATION_START_DBFS,
  CALIBRATION_STEP_DB,
  SAFEST_BUFFER_MS,
  type Microphone,
  type Rig,
} from '../../../shared/model/rigs/rig';
import type { Ear } from '../../../shared/model/stimuli/stimulus';
import type { WindowsVolume } from '../../../shared/model/rigs/windows-volume';
import { Refusal } from '../../../shared/util/refusal';
import type { Outcome } from '../../audio/playback';
import type { PlayOptions, Player } from '../../audio/player';
import { CheckedSound } from '../../calibration/check/checked-sound';
import { analyseRecording, type MeasuredPoint } from '../../calibration/measuring/measurement';
import { requireSensitivityValid } from '../../calibration/rig/microphone-changes';
import type { Presentation } from '../../calibration/presentation';
import { curveOf } from '../../calibration/response';
import type { Purpose } from '../../calibration/check/safety';
import { makeProbe, probeSound } from '../../calibration/measuring/signals';
import type { Transport } from '../playback/transport';
import { requireMicrophone, requireRateHz } from './calibration-setup';

const MAX_RECORDING_ATTEMPTS = 3;

/** Plays and records the signals of a calibration, and lets their level rise only in steps. */
export class CalibrationSignals {
  /** The loudest signal that each channel has played. The next may be one step louder, and no more. */
  private readonly reachedDbFs = new Map<string, number>();

  constructor(
    private readonly transport: Transport,
    private readonly player: Player,
    private readonly notify: (notice: Notice) => void,
  ) {}

  /** The Windows volume of the open card, or null if there is none. */
  get windowsVolume(): WindowsVolume | null {
    return this.player.cardInfo?.windowsVolume ?? null;
  }

  /**
   * Throws a Refusal if the level is more than one step above what this channel has played.
   * Returns a function to call once the level has really sounded.
   */
  requireSmallStep(rig: Rig, ear: Ear, levelDbFs: number): () => void {
    const cardNumber = this.player.cardNumberOf(rig.device);
    const key = JSON.stringify([rig.device, cardNumber, rig.exclusive, rig[ear].channel]);
    const reachedDbFs = this.reachedDbFs.get(key) ?? -Infinity;
    const knownDbFs = rig[ear].fullScaleDbSpl === undefined ? -Infinity : checkLevelDbFs(rig, ear);
    const highestDbFs = Math.max(CALIBRATION_START_DBFS, reachedDbFs + CALIBRATION_STEP_DB, knownDbFs);
    if (levelDbFs > highestDbFs) {
      throw new Refusal(`Raise the level in steps: play at ${highestDbFs} dBFS or less first.`);
    }
    return () => this.reachedDbFs.set(key, Math.max(reachedDbFs, levelDbFs));
  }

  /** Returns the present Windows volume of a microphone's input, or null where there is none. It ends any sound. */
  async inputVolume(rig: Rig, { device, channel }: Microphone): Promise<WindowsVolume | null> {
    if (!hostApiOf(device).hasWindowsVolume) return null;
    // An open card knows only the volume that its input had when it was opened.
    await this.player.close();
    const options = { input: { device, channel }, calibrating: true };
    return (await this.player.inspect(rig, requireRateHz(rig), options)).inputVolume;
  }

  /** Throws a Refusal unless the sensitivity of an ear's microphone still holds, and warns if that is not known. */
  async requireSensitivityValid(rig: Rig, ear: Ear, confirmed: boolean | undefined): Promise<void> {
    const microphone = requireMicrophone(rig, ear);
    const volume = microphone.windowsVolume ? await this.inputVolume(rig, microphone) : null;
    const message = requireSensitivityValid(rig, ear, volume, confirmed, new Date());
    if (message) this.notify({ tone: 'warning', problem: { message } });
  }

  stop(): void {
    this.transport.stop();
  }

  /**
   * Checks a signal and plays it with the longest buffer. Resolves at its end, or with null if it was stopped
   * before it began.
   */
  play(
    name: string,
    rig: Rig,
    sound: Presentation,
    options: PlayOptions,
    purpose: Purpose = 'calibration',
  ): Promise<Outcome | null> {
    const aheadFrames = sound.frames === Infinity ? sound.sampleRateHz : undefined;
    return this.transport.play(
      name,
      (work) => CheckedSound.check(sound, { rig, purpose, aheadFrames, ...work }),
      // A dropout would lower the meter's reading, and nobody needs these signals to start quickly.
      { ...options, bufferMs: SAFEST_BUFFER_MS },
    );
  }

  /** Plays a signal and returns the microphone's recording. It repeats after a dropout, and refuses after several. */
  async record(
    name: string,
    rig: Rig,
    ear: Ear,
    sound: Presentation,
    { onProgress, purpose }: { onProgress?: () => void; purpose?: Purpose } = {},
  ): Promise<Float32Array> {
    const { device, channel } = requireMicrophone(rig, ear);
    const options = { input: { device, channel }, onProgress };
    for (let attempt = 0; attempt < MAX_RECORDING_ATTEMPTS; attempt++) {
      const outcome = await this.play(name, rig, sound, options, purpose);
      if (!outcome?.recording || outcome.stopped) throw new Refusal('The measurement was stopped.');
      if (outcome.underflowFrames.length === 0) return outcome.recording;
    }
    throw new Refusal(
      `The card dropped samples in ${MAX_RECORDING_ATTEMPTS} recordings in a row. Close other programs, and measure again.`,
    );
  }

  /** Measures the gain from the card's output to the microphone's input, less the microphone's own response. */
  async measureResponse(
    rig: Rig,
    ear: Ear,
    [lowHz, highHz]: [number, number],
    levelDbFs: number,
    onProgress?: () => void,
  ): Promise<MeasuredPoint[]> {
    const probe = makeProbe(requireRateHz(rig), lowHz, highHz, levelDbFs);
    const { response } = requireMicrophone(rig, ear);
    const sound = probeSound(probe, ear);
    const recording = await this.record(`Measuring the ${ear} ear`, rig, ear, sound, { onProgress });
    return analyseRecording(recording, probe, response && curveOf(response));
  }
}
