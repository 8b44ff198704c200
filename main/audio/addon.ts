import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { messageOf, Refusal } from '../../shared/refusal';

export interface NativeDevice {
  id: number;
  name: string;
  hostAPIName: string;
  maxOutputChannels: number;
  maxInputChannels: number;
  defaultSampleRate: number;
}

export interface NativeFormat {
  outputDevice: number;
  outputChannels: number;
  sampleRateHz: number;
  latencyS: number;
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
}

/** Counts of frames since the stream opened. Only `streamFrames` includes the silence between sounds. */
export interface RingStatus {
  stopping: 0 | 1;
  written: number;
  played: number;
  streamFrames: number;
  underflows: number;
  underflowAt: number;
}

/** naudiodon's addon with our patch, native/RingStream.cc. */
export interface Addon {
  getDevices(): NativeDevice[];
  hold(): number;
  formatError(format: NativeFormat): number;
  openRing(options: NativeOptions): number;
  writeRing(stereo: Float32Array, trigger: Float32Array | null, last: boolean): 0 | 1;
  fadeOut(): void;
  setRecording(on: boolean): void;
  readRing(into: Float32Array): number;
  ringStatus(): RingStatus;
}

/** Loads the binary itself: naudiodon's index.js would pull in segfault-handler. */
export function loadAddon(path: string): Addon {
  if (!existsSync(path)) {
    throw new Refusal(
      'The PortAudio addon is not built. Install a C++ compiler and Python, then start again.',
    );
  }
  try {
    return createRequire(import.meta.url)(path) as Addon;
  } catch (error) {
    throw new Refusal(`PortAudio could not be loaded: ${messageOf(error)}`);
  }
}
