import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MINGW } from './programs';
import { ROOT, scratch } from './project';

/** PortAudio's values of PaSampleFormat. */
export const PA = { float32: 1, int32: 2, int24: 4, int16: 8 };

const SUPPORT = join(ROOT, 'test', 'support');

function compile(compiler: string, flags: string[], outputName: string) {
  const output = join(scratch(), outputName);
  const headers = join(ROOT, 'node_modules', 'naudiodon', 'portaudio', 'include');
  const source = join(SUPPORT, 'simulated-portaudio.cc');
  execFileSync(compiler, [...flags, '-std=c++17', `-I${headers}`, source, '-o', output]);
  return output;
}

/** Compiles simulated-portaudio.cc, and returns the library's path. */
export function buildSimulatedPortAudio(system: 'windows' | 'linux') {
  return system === 'windows'
    ? compile(MINGW, ['-static', '-shared'], 'simulated.dll')
    : compile('g++', ['-fPIC', '-pthread', '-shared'], 'simulated.so');
}

/** Compiles log-callbacks.cc with the simulated PortAudio, and returns the program's path. */
export function buildCallbackLogger() {
  return compile('g++', ['-O1', '-pthread', join(SUPPORT, 'log-callbacks.cc')], 'log-callbacks');
}

/** In the order of `WasapiTiming` in simulated-wasapi.h. */
const WASAPI_TIMING = {
  /** The time between two polls. With 0 it is what PortAudio asks for, plus `oversleepMs`. */
  pollMs: 0,
  oversleepMs: 0,
  /** Each time between two polls is longer or shorter by up to this much. */
  jitterMs: 0,
  /** How much the card takes at a time. With 1 the padding falls smoothly. */
  stepFrames: 1,
  /** How much slower the card's clock is than the PC's. */
  driftPpm: 0,
  seed: 1,
  /** About this often, the card stalls for `cardStallMs`, and the thread for 1 to 1.5 times `threadStallMs`. */
  faultEveryS: 0,
  cardStallMs: 0,
  threadStallMs: 0,
};

/** The files through which a test sets up the simulated PortAudio, and sees what it was given. */
export class SimulatedCard {
  readonly folder = scratch();

  constructor({
    exclusiveFormats = PA.int24 | PA.int16,
    mixerBits = 24,
    inUse = false,
    rateChangeS = 0,
    /** Which of the three calls that opt out of ducking fails, counting from 1. */
    duckingFailsAtStep = 0,
  } = {}) {
    writeFileSync(
      join(this.folder, 'card.txt'),
      `${exclusiveFormats} ${mixerBits} ${Number(inUse)} ${rateChangeS} ${duckingFailsAtStep}`,
    );
    this.setVolume({});
    this.setTiming({});
    this.setCoreAudio({});
  }

  /** Sets how the next WASAPI stream is polled and played. */
  setTiming(timing: Partial<typeof WASAPI_TIMING>) {
    const values = Object.values({ ...WASAPI_TIMING, ...timing });
    writeFileSync(join(this.folder, 'timing.txt'), values.join(' '));
  }

  setVolume({ levelDb = -10, muted = false, rightChannelDb = 0, program = 1 }) {
    this.replaceFile('volume.txt', `${levelDb} ${Number(muted)} ${rightChannelDb} ${program}`);
  }

  /** Sets what Core Audio says of its output or its input. An error is four letters. A rate of −1 is the one set. */
  setCoreAudio({ isInput = false, error = '', isAlive = true, rateHz = -1 }) {
    const errorCode = error ? Buffer.from(error).readInt32BE() : 0;
    this.replaceFile('core-audio.txt', `${Number(isInput)} ${errorCode} ${Number(isAlive)} ${rateHz}`);
  }

  /** What Windows has been told about ducking so far, and whether the stream had started by then. */
  duckingPreferences() {
    return this.readLog('ducking.txt');
  }

  /** Every attempt to open a stream so far. */
  openings() {
    return this.readLog('opened.txt');
  }

  /** The rates that a Core Audio device has been set to so far. */
  rateChangesHz() {
    return this.readLog('rates.txt');
  }

  private replaceFile(name: string, text: string) {
    // Renamed into place, since the library reads it at any moment.
    writeFileSync(join(this.folder, 'new.txt'), text);
    renameSync(join(this.folder, 'new.txt'), join(this.folder, name));
  }

  private readLog(name: string) {
    const path = join(this.folder, name);
    const lines = existsSync(path) ? readFileSync(path, 'utf8').trim().split('\n') : [];
    return lines.map((line) => JSON.parse(line));
  }

  /** What the latest stream has played, with full scale at 1. */
  samples(channels = 2) {
    const path = join(this.folder, 'samples.raw');
    if (!existsSync(path)) return Array.from({ length: channels }, () => new Float64Array(0));
    const bytes = readFileSync(path);
    const { format } = this.openings().at(-1);
    const width = { [PA.int16]: 2, [PA.int24]: 3 }[format] ?? 4;
    const read = (at: number) =>
      format === PA.float32 ? bytes.readFloatLE(at) : bytes.readIntLE(at, width) / 2 ** (8 * width - 1);
    const frames = Math.floor(bytes.length / (width * channels));
    return Array.from({ length: channels }, (_, channel) =>
      new Float64Array(frames).map((_, frame) => read((frame * channels + channel) * width)),
    );
  }
}
