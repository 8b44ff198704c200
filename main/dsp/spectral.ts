import type { Steps } from '../../shared/util/pacing';
import { TWO_PI } from '../../shared/util/units';
import { binPower, multiplyBin, powerOfTwoAbove, realForward, realInverse, rotateBin } from './fft';
import type { Filter, PowerSpectrum } from './frequency-domain';
import { read, type Fill, type Signal } from './signal';

/** The mean power spectrum of Hann-windowed segments, in which a unit sine reads 1. */
export function* meanSpectrum(
  signal: Signal,
  sampleRateHz: number,
  size: number,
  starts: number[],
): Steps<PowerSpectrum> {
  const window = new Float64Array(size).map((_, i) => ((1 - Math.cos((TWO_PI * i) / size)) * 2) / size);
  const powers = new Float64Array(size / 2 + 1);
  for (const [index, start] of starts.entries()) {
    yield index / starts.length;
    const segment = read(signal, start, size);
    for (let i = 0; i < size; i++) segment[i] *= window[i];
    const bins = realForward(segment);
    for (let k = 0; k < powers.length; k++) powers[k] += binPower(bins, k) / starts.length;
  }
  return { firstHz: 0, stepHz: sampleRateHz / size, powers };
}

/** Applies a filter by overlap-save, with an impulse response of at least ±125 ms and no delay. */
export function convolved(signal: Signal, filter: Filter, sampleRateHz: number): Fill {
  const taps = powerOfTwoAbove(sampleRateHz / 4);
  const wanted = new Float64Array(taps + 2);
  for (let k = 0; k <= taps / 2; k++) {
    const { gain, phaseRad } = filter((k * sampleRateHz) / taps);
    wanted[2 * k] = 1;
    rotateBin(wanted, k, gain, phaseRad);
  }
  const impulse = realInverse(wanted);
  const size = 2 * taps;
  const padded = new Float64Array(size);
  for (let lag = -taps / 2; lag < taps / 2; lag++) {
    const taper = Math.sin((Math.PI / 2) * Math.min(1, 2 - (4 * Math.abs(lag)) / taps)) ** 2;
    padded[(lag + size) % size] = taper * impulse[(lag + taps) % taps];
  }
  const response = realForward(padded);
  return (out, start) => {
    for (let done = 0; done < out.length; done += taps) {
      const bins = realForward(read(signal, start + done - taps / 2, size));
      for (let k = 0; k <= size / 2; k++) multiplyBin(bins, k, response[2 * k], response[2 * k + 1]);
      out.set(realInverse(bins).subarray(taps / 2, taps / 2 + Math.min(taps, out.length - done)), done);
    }
  };
}
