// Filters that make no sound before their input does.
import { TWO_PI } from '../../shared/util/units';
import { realForward, realInverse } from './fft';
import type { Filter } from './frequency-domain';
import { filterTaps } from './spectral';

/**
 * Returns the minimum-phase filter that has the gain of `filter`. Its phase comes from the folded real cepstrum
 * (Oppenheim and Schafer), at the frequencies that `convolved` asks for.
 */
export function minimumPhase(filter: Filter, sampleRateHz: number): Filter {
  const size = filterTaps(sampleRateHz);
  const stepHz = sampleRateHz / size;
  const logGains = new Float64Array(size + 2);
  for (let k = 0; k <= size / 2; k++) logGains[2 * k] = Math.log(filter(k * stepHz).gain);
  const cepstrum = realInverse(logGains);
  for (let n = 1; n < size / 2; n++) {
    cepstrum[n] *= 2;
    cepstrum[size - n] = 0;
  }
  const logResponse = realForward(cepstrum);
  return (frequencyHz) => {
    const k = Math.round(frequencyHz / stepHz);
    return { gain: Math.exp(logResponse[2 * k]), phaseRad: logResponse[2 * k + 1] };
  };
}

/**
 * Returns Thiran's first-order all-pass, for a delay of less than one frame. Its gain is exactly 1. Its delay is
 * exact at low frequencies, and within 0.04 frames up to a sixth of the sample rate.
 */
export function allPassDelay(delayFrames: number, sampleRateHz: number): Filter {
  return (frequencyHz) => {
    const halfAngleRad = (TWO_PI * frequencyHz) / sampleRateHz / 2;
    return {
      gain: 1,
      phaseRad: -2 * Math.atan2(delayFrames * Math.sin(halfAngleRad), Math.cos(halfAngleRad)),
    };
  };
}
