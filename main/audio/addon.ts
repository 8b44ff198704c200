import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { messageOf, Refusal } from '../../shared/util/refusal';

export interface NativeDevice {
  id: number;
  name: string;
  hostApi: string;
  outputChannels: number;
  inputChannels: number;
  defaultSampleRateHz: number;
  isDefault: boolean;
  isHostApiDefault: boolean;
}

export interface NativeSampleFormat {
  bits: number;
  isFloat: boolean;
}

/** The sliders run from 0 to 1, and are null where Windows does not give them. */
export interface NativeVolume {
  levelDb: number;
  muted: boolean;
  slider: number | null;
  channelsDb: number[];
  programSlider: number | null;
}

export interface NativeFormat {
  outputDevice: number;
  outputChannels: number;
  sampleRateHz: number;
  latencyS: number;
  /** One of PortAudio's PaSampleFormat values. */
  paSampleFormat: number;
  exclusive: boolean;
  mayResample: boolean;
}

/** Channels count from 0 here, and −1 means none. */
export interface NativeOptions extends NativeFormat {
  framesPerBuffer: number;
  left: number;
  right: number;
  trigger: number;
  inputDevice: number;
  inputChannels: number;
  input: number;
  /** Gives the input a stream of its own, in place of one duplex stream. */
  separateInput: boolean;
}

/** Counts of frames since the stream opened. Only `streamFrames` includes the silence between sounds. */
export interface RingStatus {
  stopping: boolean;
  /** Set from `fadeOutBackground` until the end of that fade. */
  backgroundStopping: boolean;
  written: number;
  played: number;
  streamFrames: number;
}

/** The addon that is built from native/. It holds one stream, for the life of its process. */
export interface Addon {
  /** Loads and starts PortAudio. It must come first. Throws with the cause. */
  loadPortAudio(path: string): void;
  listDevices(): NativeDevice[];
  supportsFormat(format: NativeFormat): boolean;
  /** The last error that the system gave PortAudio. It is often more exact than PortAudio's own. */
  lastHostError(): { code: number; text: string } | null;

  /** The formats of 16 bits or more that an ALSA output takes, best first. Null if it cannot be asked. */
  alsaFormats(pcmName: string): NativeSampleFormat[] | null;
  /** The physical format of the opened stream's card. Null if Core Audio cannot be asked. */
  coreAudioFormat(): NativeSampleFormat | null;
  /** The rates that a Core Audio device offers. Asking does not change its rate. Null if it cannot be asked. */
  coreAudioRates(deviceId: number, isInput: boolean): { lowestHz: number; highestHz: number }[] | null;
  /**
   * What Core Audio now says of the opened stream's output or input. If it does not answer, `isGone` is false and
   * the nominal rate is null.
   */
  coreAudioState(isInput: boolean): { isGone: boolean; rateHz: number | null };
  /** The format that the Windows mixer sends to a WASAPI device. Null for any other device. */
  windowsFormat(deviceId: number): NativeSampleFormat | null;
  /** Null for a device that is not WASAPI's, or if Windows does not answer. */
  windowsVolume(deviceId: number, shared: boolean): NativeVolume | null;
  /**
   * Asks Windows not to lower this process's sound on a WASAPI device during a call. It acts on a stream that is
   * started afterwards. It does nothing if Windows refuses.
   */
  optOutOfDucking(deviceId: number): void;

  /** Opens the stream without starting it. Returns the output latency in seconds. Throws with the cause. */
  openStream(options: NativeOptions): number;
  /** Starts the stream. Samples are dithered and rounded to `cardBits`, unless that is 0. */
  startStream(cardBits: number): void;
  /** Queues a whole block. Returns false, and queues nothing, if it does not fit yet. */
  writeRing(stereo: Float32Array, trigger: Float32Array | null, last: boolean): boolean;
  /** Fades out the foreground within 10 ms, and drops the rest of its queue. */
  fadeOut(): void;
  /**
   * Queues a whole block of the background, which is added to the ears before the dither. Returns false, and
   * queues nothing, if it does not fit yet. From then until `fadeOutBackground`, an empty queue is a dropout.
   */
  writeBackground(stereo: Float32Array): boolean;
  /** Fades out the background within 10 ms, and drops the rest of its queue. */
  fadeOutBackground(): void;
  setRecording(on: boolean): void;
  /** Moves recorded frames into the array, and returns their count. */
  readRing(into: Float32Array): number;
  ringStatus(): RingStatus;
  /** Moves entries into the array, and returns their count. callback-log.ts decodes them. */
  readCallbackLog(into: Float64Array): number;
  /** The clock of the callback's log, in seconds. */
  clockS(): number;
}

/** Loads the addon, and through it the PortAudio library at `portAudioPath`. Never tries another. */
export function loadAddon(addonPath: string, portAudioPath: string): Addon {
  if (!existsSync(addonPath)) {
    throw new Refusal(
      'The PortAudio addon is not built. Install a C++ compiler and Python, then start again.',
    );
  }
  let addon: Addon;
  try {
    addon = createRequire(import.meta.url)(addonPath) as Addon;
  } catch (error) {
    throw new Refusal(`The PortAudio addon could not be loaded: ${messageOf(error)}`);
  }
  try {
    if (!existsSync(portAudioPath)) throw new Error('there is no such file');
    addon.loadPortAudio(portAudioPath);
  } catch (error) {
    const remedy = process.env.SWEEPBENCH_PORTAUDIO
      ? 'Correct the environment variable SWEEPBENCH_PORTAUDIO, or remove it to use Sweepbench’s own PortAudio.'
      : 'Install Sweepbench again.';
    throw new Refusal(`PortAudio could not be loaded from ${portAudioPath}: ${messageOf(error)}. ${remedy}`);
  }
  return addon;
}
