// Writes assets/templates/sphere.sofa: the responses of a rigid sphere to plane waves, by Rayleigh's series.
// It lets a template place sounds with no download. Run it with `node main/setup/write-sphere-hrtf.js`.
import { join } from 'node:path';
import h5wasm from 'h5wasm/node';
import { ROOT } from './tools.js';

const RADIUS_M = 0.0875;
const SOUND_SPEED_M_PER_S = 343;
const SAMPLE_RATE_HZ = 48_000;
const TAPS = 256;
/** Leaves room for what arrives before the wave would reach the centre. */
const DELAY_FRAMES = 48;
const STEP_DEG = 5;
/** The responses fade out from here to the Nyquist frequency, so that they ring only briefly. */
const FLAT_TO_HZ = 18_000;

/**
 * Returns the pressure on the sphere re that of the free field, as re and im. A delay has a positive phase.
 * @param {number} mu The wave number times the radius.
 * @param {number} cosine Of the angle between the ear and the source.
 */
function pressure(mu, cosine) {
  // The spherical Hankel functions of the orders m − 1 and m, and Legendre's polynomials of those orders.
  let lower = [Math.cos(mu) / mu, Math.sin(mu) / mu];
  let hankel = [Math.sin(mu) / mu, -Math.cos(mu) / mu];
  let lowerLegendre = 0;
  let legendre = 1;
  const total = [0, 0];
  for (let m = 0; m < mu + 20; m++) {
    const slope = lower.map((part, i) => part - ((m + 1) / mu) * hankel[i]);
    const size = ((2 * m + 1) * legendre) / (mu ** 2 * Math.hypot(...slope));
    const angleRad = (-Math.PI / 2) * (m - 1) - Math.atan2(slope[1], slope[0]);
    total[0] += size * Math.cos(angleRad);
    total[1] += size * Math.sin(angleRad);
    const higher = hankel.map((part, i) => ((2 * m + 1) / mu) * part - lower[i]);
    lower = hankel;
    hankel = higher;
    const higherLegendre = ((2 * m + 1) * cosine * legendre - m * lowerLegendre) / (m + 1);
    lowerLegendre = legendre;
    legendre = higherLegendre;
  }
  return total;
}

/** @param {number} cosine */
function impulseResponse(cosine) {
  const samples = Array(TAPS).fill(1 / TAPS);
  for (let k = 1; k < TAPS / 2; k++) {
    const hz = (k * SAMPLE_RATE_HZ) / TAPS;
    const fade =
      Math.cos((Math.PI / 2) * Math.max(0, (hz - FLAT_TO_HZ) / (SAMPLE_RATE_HZ / 2 - FLAT_TO_HZ))) ** 2;
    const [re, im] = pressure((2 * Math.PI * hz * RADIUS_M) / SOUND_SPEED_M_PER_S, cosine);
    for (let n = 0; n < TAPS; n++) {
      const angleRad = (2 * Math.PI * k * (n - DELAY_FRAMES)) / TAPS;
      samples[n] += ((2 * fade) / TAPS) * (re * Math.cos(angleRad) + im * Math.sin(angleRad));
    }
  }
  return samples;
}

// SOFA counts the azimuth anticlockwise, and its first receiver is the left ear.
const azimuthsDeg = Array.from({ length: 360 / STEP_DEG }, (_, i) => i * STEP_DEG);
const responses = azimuthsDeg.flatMap((deg) =>
  [1, -1].flatMap((side) => impulseResponse(side * Math.sin((Math.PI * deg) / 180))),
);

await h5wasm.ready;
const file = new h5wasm.File(join(ROOT, 'assets', 'templates', 'sphere.sofa'), 'w');
const attributes = {
  Conventions: 'SOFA',
  SOFAConventions: 'SimpleFreeFieldHRIR',
  DataType: 'FIR',
  Title: `A rigid sphere with a radius of ${RADIUS_M} m, computed by Sweepbench`,
  License: 'MIT',
};
for (const [name, text] of Object.entries(attributes)) file.create_attribute(name, text);
file.create_dataset({
  name: 'Data.IR',
  data: Float32Array.from(responses),
  shape: [azimuthsDeg.length, 2, TAPS],
});
file.create_dataset({ name: 'Data.SamplingRate', data: Float64Array.of(SAMPLE_RATE_HZ) });
const positions = Float64Array.from(azimuthsDeg.flatMap((deg) => [deg, 0, 100]));
file
  .create_dataset({ name: 'SourcePosition', data: positions, shape: [azimuthsDeg.length, 3] })
  .create_attribute('Type', 'spherical');
file.close();
