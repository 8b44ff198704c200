import { cached, lazy } from '../../shared/lazy';
import { LIMITS } from '../../shared/limits';
import { Refusal } from '../../shared/refusal';
import { byEar, type SoundFile } from '../../shared/stimulus';
import { framesToMs } from '../../shared/units';
import { powerOfTwoAbove } from './fft';
import { resample } from './resample';
import { read, scale, stored, sumOfSquares, type Signal } from './signal';
import { convolved, meanSpectrum } from './spectral';
import { filterOf, type PowerSpectrum, type Voice } from './voice';

/** An opened sound file. The same object stands for the same content, so results are kept by it. */
export interface Clip {
  sampleRateHz: number;
  channels: Signal[];
}
export type OpenClip = (path: string) => Clip;

interface Track {
  signal: Signal;
  rms: number;
  spectrum(): PowerSpectrum;
}

const BLOCK_FRAMES = 65_536;
const tracks = new WeakMap<Signal, Map<number, Track>>();

function makeTrack(original: Signal, fromHz: number, toHz: number): Track {
  const signal =
    fromHz === toHz ? original : stored(resample(read(original, 0, original.frames), toHz / fromHz));
  let energy = 0;
  for (let at = 0; at < signal.frames; at += BLOCK_FRAMES)
    energy += sumOfSquares(read(signal, at, BLOCK_FRAMES));
  const size = powerOfTwoAbove(toHz / 8);
  const starts = Array.from(
    { length: Math.ceil((2 * signal.frames) / size) + 1 },
    (_, i) => ((i - 1) * size) / 2,
  );
  return {
    signal,
    rms: Math.sqrt(energy / signal.frames),
    spectrum: lazy(() => meanSpectrum(signal, toHz, size, starts)),
  };
}

function requireUsable(file: SoundFile, clip: Clip, sampleRateHz: number): void {
  const count = clip.channels.length;
  if ((file.channel ?? 0) > count || (file.channel === null && count > 2)) {
    throw new Refusal(`The file has ${count} channel${count > 1 ? 's' : ''}. Choose one of them.`, {
      field: 'channel',
    });
  }
  const durationMs = framesToMs(clip.channels[0].frames, clip.sampleRateHz);
  if (durationMs > LIMITS.durationMs) {
    throw new Refusal(`The file is longer than the limit of ${LIMITS.durationMs / 60_000} minutes.`, {
      field: 'path',
    });
  }
  if (clip.sampleRateHz === sampleRateHz) return;
  if (!file.resample) {
    throw new Refusal(
      `The file is at ${clip.sampleRateHz} Hz and the session at ${sampleRateHz} Hz. ` +
        'Allow the conversion (resample), or change the session’s sample rate.',
      { field: 'resample' },
    );
  }
  if (durationMs > LIMITS.resampledMs) {
    throw new Refusal(
      `Only files of up to ${LIMITS.resampledMs / 1000} s are converted. Save this one at ${sampleRateHz} Hz.`,
      { field: 'resample' },
    );
  }
}

/** A WAV file. A stereo file keeps its balance, and its level is that of the louder channel. */
export function soundFileVoice(file: SoundFile, sampleRateHz: number, openClip: OpenClip): Voice {
  if (file.path === '') throw new Refusal('Choose a WAV file.', { field: 'path' });
  const clip = openClip(file.path);
  requireUsable(file, clip, sampleRateHz);
  const track = byEar((ear) => {
    const channel = clip.channels[(file.channel ?? (ear === 'left' ? 1 : clip.channels.length)) - 1];
    const byRate = cached(tracks, channel, () => new Map<number, Track>());
    return cached(byRate, sampleRateHz, () => makeTrack(channel, clip.sampleRateHz, sampleRateHz));
  });
  const louder = Math.max(track.left.rms, track.right.rms);
  if (!(louder > 0)) {
    throw new Refusal('The file is silent, so it cannot be given a level. Choose another file or channel.', {
      field: 'path',
    });
  }
  return {
    frames: track.left.signal.frames,
    endless: false,
    stereo: track.left !== track.right,
    totalGain: (ear) => track[ear].rms / louder,
    carrier(shaping) {
      const { signal } = track[shaping.ear];
      const filter = filterOf(shaping, sampleRateHz);
      const fill = filter ? convolved(signal, filter, sampleRateHz) : signal.fill;
      return (out, start) => {
        fill(out, start);
        scale(out, Math.SQRT1_2 / louder);
      };
    },
    spectrum: (ear) => track[ear].spectrum(),
  };
}
