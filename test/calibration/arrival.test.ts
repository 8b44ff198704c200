import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CheckedSound } from '../../main/calibration/check/checked-sound';
import { uncorrected } from '../../main/calibration/presentation';
import { read, signalFromSamples } from '../../main/dsp/signal';
import { PlaylistPlan } from '../../main/experiment/playlists/playlist-plan';
import { taskOf } from '../../main/experiment/tasks';
import { TrialMaker } from '../../main/experiment/trials/trial-sound';
import { conditionsOf } from '../../shared/model/experiments/experiment';
import { rigSchema } from '../../shared/model/rigs/rig';
import { EARS } from '../../shared/model/stimuli/stimulus';
import { Refusal } from '../../shared/util/refusal';
import { casePath } from '../support/cases';
import { atEar, loudestDbFs } from '../support/ear';
import { readJson, tone, WORKED } from '../support/project';
import { bursts, component, db, largest, largestDifference, wrapDeg } from '../support/signal';
import { checkedSound, openSoundFile, parsedRig, parsedSession, render } from '../support/sounds';

const RATE_HZ = 48_000;
const caseRig = (name: string) => rigSchema.parse(readJson(casePath(name)));
const caseStimuli = (name: string) => readJson(casePath(`${name}/s.sweepbench`)).stimuli;
const [inserts, resonant] = ['inserts', 'resonant'].map((name) => caseRig(`short-pips/${name}.json`));
const flatLike = (rig) => ({ ...rig, left: { ...rig.left, response: undefined }, right: parsedRig().right });
const leftOf = (sound: CheckedSound) =>
  Float64Array.from([...sound.blocks()].flatMap(({ stereo }) => [...stereo.filter((_, i) => i % 2 === 0)]));
const pip = (frequencyHz: number, fields: object = {}) =>
  tone({ frequencyHz, durationMs: 5000 / frequencyHz, rampMs: 2000 / frequencyHz, ...fields });

/** Returns by how many dB the played samples miss their design at the left ear, and what the check said of them. */
async function arrivalOf(stimuli: object | object[], rig) {
  const sound = await checkedSound(stimuli, rig);
  const heard = atEar(leftOf(sound), rig.left.response, RATE_HZ);
  const heardDbFs = loudestDbFs(heard, RATE_HZ);
  const designedDbFs = loudestDbFs(render(stimuli, { rig: flatLike(rig) }).left, RATE_HZ);
  return { sound, heard, heardDbFs, errorDb: heardDbFs - designedDbFs };
}

describe('a short pip', () => {
  it.each([250, 500, 1000, 2000, 4000, 8000])('of 2-1-2 cycles plays at its level at %d Hz', async (hz) => {
    for (const rig of [inserts, resonant]) {
      expect(Math.abs((await arrivalOf(pip(hz), rig)).errorDb)).toBeLessThan(0.05);
    }
  });

  it('has its level and stays under both ceilings, or is refused, in each of the cases', async () => {
    const outcomes = [];
    for (const rig of [inserts, resonant]) {
      for (const stimulus of caseStimuli('short-pips')) {
        const arrival = await arrivalOf(stimulus, rig).catch((error: Refusal) => error);
        outcomes.push(arrival instanceof Refusal ? arrival.message : 'played');
        if (arrival instanceof Refusal) continue;
        expect(Math.abs(arrival.errorDb)).toBeLessThan(0.05);
        expect(db(largest(arrival.heard) * Math.SQRT2) + 120).toBeLessThan(103.1);
      }
    }
    const spreads = expect.stringMatching(/outside that range. So short a sound spreads/);
    expect(outcomes).toEqual(['played', 'played', 'played', 'played', 'played', spreads]);
  });

  it('keeps its time in a trial, and so do its light and its trigger pulse', () => {
    const stimuli = [pip(8000)];
    const { experiments, ...design } = parsedSession(stimuli, {
      experiments: [{ ...WORKED.experiment, reference: 'tone', trigger: true }],
    });
    const [plain, corrected] = [flatLike(resonant), resonant].map((rig) =>
      new TrialMaker({ ...design, rig, openSoundFile }, experiments[0], taskOf(experiments[0])).sound(
        conditionsOf(experiments[0])[0],
        { target: 1, seed: 1, value: 70, roveDb: [0, 0] },
      ),
    );
    const { leadFrames, frames } = corrected;
    expect(leadFrames).toBeGreaterThan(0);
    const heard = atEar(read(corrected.card.left, 0, frames), resonant.left.response, RATE_HZ, 8192);
    const wanted = read(plain.card.left, -8192 - leadFrames, heard.length);
    expect(largestDifference(heard, wanted)).toBeLessThan(0.002 * largest(wanted));
    const onsetFrames = [leadFrames, leadFrames + 30 + 40 * 48];
    expect(bursts(read(corrected.trigger, 0, frames)).map(({ start }) => start)).toEqual(onsetFrames);
    expect(corrected.lights.map(({ onsetMs }) => Math.round(48 * onsetMs))).toEqual(onsetFrames);
  });

  it('keeps its rate in a playlist, where the ringing of neighbours overlaps', () => {
    const playlist = { name: 'fast', procedure: 'playlist', stimuli: ['tone'], repeats: 400, gapMs: 1 };
    const { experiments, ...design } = parsedSession([pip(8000)], { experiments: [playlist] });
    const [plain, corrected] = [flatLike(resonant), resonant].map((rig) =>
      new PlaylistPlan({ ...design, rig, openSoundFile }, experiments[0], 1).segment(0),
    );
    const { leadFrames, frames, onsetFrames } = corrected;
    expect(leadFrames).toBeGreaterThan(78);
    expect([...onsetFrames.slice(0, 3)]).toEqual([0, 78, 156].map((frame) => leadFrames + frame));
    const inPieces = Array.from({ length: Math.ceil(frames / 1000) }, (_, i) => [
      ...read(corrected.card.left, 1000 * i, 1000),
    ]);
    const heard = atEar(inPieces.flat(), resonant.left.response, RATE_HZ, 8192);
    const wanted = read(plain.card.left, -8192 - leadFrames, heard.length);
    expect(largestDifference(heard, wanted)).toBeLessThan(0.005 * largest(wanted));
  });
});

describe('a short chirp', () => {
  const [measured, narrow] = ['speaker', 'narrow'].map((name) => caseRig(`short-chirp/${name}.json`));
  // The sweeps of 1 ms have 0.2 % of their power below the measured 100 Hz, and would be refused.
  const response = [{ ...measured.left.response[0], frequencyHz: 10 }, ...measured.left.response];
  const speaker = {
    ...measured,
    ...Object.fromEntries(EARS.map((ear) => [ear, { ...measured[ear], response }])),
  };
  const chirps = caseStimuli('short-chirp');

  it.each([0, 1, 2, 5, 6])('arrives within 0.1 dB and 1°, in case %d', { tags: 'long' }, async (index) => {
    const stimuli = chirps.slice(0, index + 1);
    const sound = await checkedSound(stimuli, speaker, {}, 192_000);
    const padFrames = 4096;
    const heard = atEar(leftOf(sound), speaker.left.response, 192_000, padFrames);
    const designed = render(stimuli, { rig: flatLike(speaker), sampleRateHz: 192_000 }).left;
    const wanted = read(signalFromSamples(designed), -padFrames - sound.leadFrames, heard.length);
    for (let hz = 2000; hz <= 32_000; hz += 750) {
      const [got, meant] = [heard, wanted].map((samples) => component(samples, hz, 192_000));
      expect(Math.abs(db(got.amplitude / meant.amplitude))).toBeLessThan(0.1);
      expect(Math.abs(wrapDeg(got.phaseDeg - meant.phaseDeg))).toBeLessThan(1);
    }
  });

  it('is refused for the power that it really has outside the measured range', async () => {
    await expect(checkedSound(chirps[0], narrow, {}, 192_000)).rejects.toThrow(
      /and 2\.\d+ % of this sound’s/,
    );
  });

  it('is refused if a narrow notch in its band cannot be filled', async () => {
    const notch = [10, 3998, 4000, 4002, 24_000].map((hz) => ({
      frequencyHz: hz,
      gainDb: hz === 4000 ? -15 : 0,
    }));
    const rig = parsedRig({ left: { channel: 1, fullScaleDbSpl: 100, response: notch } });
    const chirp = {
      name: 'it',
      kind: 'chirp',
      lowHz: 1000,
      highHz: 8000,
      durationMs: 10,
      rampMs: 1,
      levelDb: 60,
    };
    await expect(checkedSound(chirp, rig)).rejects.toThrow(/cannot be corrected within 0.1 dB and 1°/);
  });
});

describe('the check', () => {
  const sine = (hz: number, amplitude: number) =>
    signalFromSamples(
      new Float64Array(9600).map((_, i) => amplitude * Math.sin((2 * Math.PI * hz * i) / RATE_HZ)),
    );
  const check = (sound) => CheckedSound.check(sound, { rig: resonant, purpose: 'listening' });

  it('refuses card samples that were not corrected, whatever the design says', async () => {
    const signals = { left: sine(3000, 0.001), right: sine(1000, 0.001) };
    await expect(check(uncorrected(signals, 9600, RATE_HZ))).rejects.toThrow(
      /left ear 15 dB louder than designed/,
    );
  });

  it('judges the sound of an old run by what arrives', async () => {
    const [, twoCycles] = caseStimuli('short-pips');
    const old = checkedSound(twoCycles, resonant, { correction: 'before-ramps' });
    await expect(old).rejects.toThrow(/loudest 50 ms reach 93.7 dB SPL/);
  });

  it('leaves a steady sound with ordinary ramps as its generator corrects it', async () => {
    for (const kind of ['tone', 'noise', 'schroeder']) {
      const fields = { tone: { frequencyHz: 8000 }, noise: { spectrum: 'band', lowHz: 200, highHz: 12_000 } };
      const own = fields[kind] ?? { rateHz: 50, lowHz: 1600, highHz: 6400 };
      const stimulus = { name: 'it', kind, levelDb: 60, durationMs: 300, rampMs: 10, ...own };
      const [now, before] = await Promise.all(
        [{}, { correction: 'before-ramps' }].map((options) => checkedSound(stimulus, resonant, options)),
      );
      expect(largestDifference(leftOf(now), leftOf(before))).toBe(0);
    }
  });
});

describe('any sound on any headphone', () => {
  const FREQUENCIES_HZ = [1, 125, 500, 1000, 2000, 3000, 4500, 6000, 7500, 8000, 8500, 12_000, 24_000];
  const upTo = (count: number) => fc.integer({ min: 0, max: count });
  const response = fc
    .record({
      gainsDb: fc.array(fc.integer({ min: -19, max: 15 }), { minLength: 13, maxLength: 13 }),
      delaysUs: fc.option(fc.array(upTo(600), { minLength: 13, maxLength: 13 })),
    })
    .map(({ gainsDb, delaysUs }) => {
      let phaseDeg = 0;
      return FREQUENCIES_HZ.map((frequencyHz, i) => {
        const gainDb = frequencyHz === 1000 ? 0 : gainsDb[i];
        if (!delaysUs) return { frequencyHz, gainDb };
        phaseDeg -= 360e-6 * (50 + delaysUs[i]) * (frequencyHz - (FREQUENCIES_HZ[i - 1] ?? 0));
        return { frequencyHz, gainDb, phaseDeg };
      });
    });
  const band = { lowHz: 1000, highHz: 9000 };
  const kind = fc.oneof(
    fc.constantFrom(500, 3000, 8000).map((frequencyHz) => ({ kind: 'tone', frequencyHz })),
    fc.constantFrom(
      { kind: 'tone', frequencyHz: 7900, fmRateHz: 40, fmDepthHz: 500 },
      { kind: 'tone', frequencyHz: 4000, amRateHz: 500, amDepth: 1 },
      { kind: 'noise', spectrum: 'band', lowHz: 7000, highHz: 9000 },
      { kind: 'schroeder', rateHz: 100, ...band },
      { kind: 'fm-sweep', rateHz: 100, ...band },
      { kind: 'chirp', ...band },
      { kind: 'click', rateHz: 30, widthUs: 21 },
      { kind: 'file', path: 'v1/pip.wav', resample: true },
    ),
  );
  const stimulus = fc
    .record({
      kind,
      durationMs: fc.constantFrom(0.5, 2, 8, 30, 55, 90, 250),
      rampShare: fc.constantFrom(0, 0.02, 0.1, 0.4),
      itdUs: fc.constantFrom(0, 0, 330),
    })
    .map(({ kind, durationMs, rampShare, itdUs }) => ({
      name: 'it',
      levelDb: 50,
      itdUs,
      ...kind,
      ...(kind.kind !== 'file' && { durationMs, rampMs: rampShare * durationMs }),
    }));

  it('arrives within 0.5 dB of its design, at the level that the check reports, or is refused', async () => {
    let playedCount = 0;
    const numRuns = 80;
    const property = fc.asyncProperty(stimulus, response, async (fields, points) => {
      const rig = parsedRig({ left: { channel: 1, fullScaleDbSpl: 120, response: points } });
      const arrival = await arrivalOf(fields, rig).catch((error: unknown) => error);
      if (arrival instanceof Refusal) return;
      if (arrival instanceof Error) throw arrival;
      playedCount++;
      expect(Math.abs(arrival.errorDb)).toBeLessThan(0.5);
      expect(Math.abs(arrival.sound.levels.left.loudestDbFs - arrival.heardDbFs)).toBeLessThan(0.05);
    });
    await fc.assert(property, { seed: 2026, numRuns });
    // Refusing everything would pass too.
    expect(playedCount).toBeGreaterThan(0.85 * numRuns);
  });
});
