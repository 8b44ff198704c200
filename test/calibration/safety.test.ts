import { describe, expect, it } from 'vitest';
import { CheckedSound } from '../../main/calibration/check/checked-sound';
import { uncorrected } from '../../main/calibration/presentation';
import { toneSound } from '../../main/calibration/measuring/signals';
import { complex, tone } from '../support/project';
import { component, db, levelDbFs, wrapDeg } from '../support/signal';
import { checkedSound, parsedRig, problemIn, render } from '../support/sounds';

const rig = parsedRig();
const withResponse = (response: object[], rest: object = {}) =>
  parsedRig({
    left: { channel: 1, fullScaleDbSpl: 100, response },
    right: { channel: 2, fullScaleDbSpl: 100, response },
    ...rest,
  });
const point = (frequencyHz: number, gainDb: number, phaseDeg?: number) => ({ frequencyHz, gainDb, phaseDeg });

describe('the ceilings', () => {
  it('lets a sound at the ceiling through, and refuses one just over it', async () => {
    await checkedSound(tone({ levelDb: 90 }), rig);
    await expect(checkedSound(tone({ levelDb: 90.1 }), rig)).rejects.toThrow(
      /90.1 dB SPL.*ceiling of 90 dB SPL. Lower the level by 0.1 dB/,
    );
  });

  it('judges a level in dBFS in each ear', async () => {
    await checkedSound(tone({ levelDb: -12, levelUnit: 'fs', ear: 'left' }), rig);
    await expect(checkedSound(tone({ levelDb: -12, levelUnit: 'fs' }), rig)).rejects.toThrow(
      /94 dB SPL in the right ear/,
    );
  });

  it('judges the loudest 50 ms, not the mean, also at the end of a long sound', async () => {
    const stimuli = [
      tone({ levelDb: 93, durationMs: 50, rampMs: 0 }),
      { name: 'late', kind: 'mix', parts: [{ stimulus: 'tone', onsetMs: 60_000 }] },
    ];
    await expect(checkedSound(stimuli, rig)).rejects.toThrow(/93 dB SPL/);
  });

  it('judges the sum of a mix, and a level per component', async () => {
    const twice = [
      tone({ levelDb: 85 }),
      { name: 'm', kind: 'mix', parts: [{ stimulus: 'tone' }, { stimulus: 'tone' }] },
    ];
    await expect(checkedSound(twice, rig)).rejects.toThrow(/91.02 dB SPL/);
    await expect(checkedSound(complex({ levelDb: 75, levelPer: 'component' }), rig)).rejects.toThrow(
      /ceiling of 90/,
    );
  });

  it('refuses a pulse train by its peak', async () => {
    const roomy = parsedRig({
      left: { channel: 1, fullScaleDbSpl: 130 },
      right: { channel: 2, fullScaleDbSpl: 130 },
    });
    const pulses = complex({
      rateHz: 20,
      lowHz: 20,
      highHz: 20_000,
      edge: 'hard',
      curvature: 0,
      carrier: 'cosine',
      levelDb: 85,
    });
    await expect(checkedSound(pulses, roomy)).rejects.toThrow(
      /peaks at 118.01 dB SPL.*peak ceiling of 115.*by 3.1 dB/,
    );
  });

  it('judges a loop by its steady level, which a brief token never reaches', async () => {
    const pip = tone({ levelDb: 95, durationMs: 5, rampMs: 1 });
    await checkedSound(pip, rig);
    await expect(checkedSound(pip, rig, { looped: true })).rejects.toThrow(/95 dB SPL/);
  });

  it('stops a stream that turns too loud after the part that was checked ahead', async () => {
    const late = {
      frames: 96_000,
      fill: (out: Float64Array, start: number) => void out.fill(start > 50_000 ? 0.9 : 0.001),
    };
    const ears = { left: late, right: late };
    const sound = await CheckedSound.check(uncorrected(ears, 96_000, 48_000), {
      rig,
      purpose: 'listening',
      aheadFrames: 10_000,
    });
    expect(() => [...sound.blocks()]).toThrow(/Too loud/);
  });

  it('allows for the headphone’s gain in an uncorrected calibration tone', async () => {
    const peaky = withResponse([point(1000, 0), point(4000, 15)]);
    const check = (hz: number) =>
      CheckedSound.check(toneSound(48_000, hz, -20, 'left'), {
        rig: peaky,
        purpose: 'calibration',
        aheadFrames: 9600,
      });
    await check(1000);
    await expect(check(4000)).rejects.toThrow(/95 dB SPL/);
  });
});

describe('clipping, and rigs that cannot vouch for a level', () => {
  it('lets a full-scale sine through, and refuses anything more', async () => {
    await checkedSound(tone({ levelDb: 0, levelUnit: 'fs' }), null, { purpose: 'file' });
    await expect(
      checkedSound(tone({ levelDb: 0.001, levelUnit: 'fs' }), null, { purpose: 'file' }),
    ).rejects.toThrow(/would clip/);
  });

  it('never guesses what a level in dB SPL is', async () => {
    await expect(checkedSound(tone(), null, { purpose: 'file' })).rejects.toThrow(/needs a calibrated rig/);
  });

  it('holds an uncalibrated audition by its level and by its peak, and leaves a quiet one alone', async () => {
    const held = async (stimulus: object) =>
      (await checkedSound(stimulus, null, { mayAttenuate: true })).levels.left;
    expect((await held(tone({ levelDb: 120 }))).loudestDbFs).toBeCloseTo(-40, 6);
    expect((await held(tone({ levelDb: -55, levelUnit: 'fs' }))).loudestDbFs).toBeCloseTo(-55, 6);
    expect((await held(complex({ rateHz: 2, curvature: 0, levelDb: 100 }))).peakDbFs).toBeLessThan(-18);
  });

  it('holds what leaves the card too, where a rig has a correction but no level', async () => {
    const response = [point(1000, 0), point(4000, -15)];
    const levelless = parsedRig({ left: { channel: 1, response }, right: { channel: 2 } });
    const { levels } = await checkedSound(
      tone({ frequencyHz: 4000, levelDb: -45, levelUnit: 'fs' }),
      levelless,
      {
        mayAttenuate: true,
      },
    );
    expect(levels.left.cardLoudestDbFs).toBeCloseTo(-40, 6);
  });

  it('refuses a calibrated rig on a name that follows the system', async () => {
    await expect(
      checkedSound(tone(), parsedRig({ device: { hostApi: 'ALSA', name: 'default' } })),
    ).rejects.toThrow(/follows whichever card/);
  });

  it('refuses a rig that sends its trigger to an ear', () => {
    expect(() => parsedRig({ trigger: { channel: 2 } })).toThrow(
      /right ear’s; a trigger needs a channel of its own/,
    );
  });
});

describe('headphone correction', () => {
  const sloped = withResponse([
    point(250, 9, 0),
    point(1000, 3, -30),
    point(4000, -9, -150),
    point(16_000, -9, 170),
  ]);
  const steady = { rampMs: 0, durationMs: 1000 };

  it('undoes gain over log frequency from the reference, and unwrapped phase over linear frequency', () => {
    const at = (frequencyHz: number) =>
      component(render(tone({ ...steady, frequencyHz }), { rig: sloped }).left, frequencyHz, 48_000);
    expect(
      [1000, 2000, 10_000].map((hz) =>
        [db(at(hz).amplitude), at(hz).phaseDeg].map((value) => Number(value.toFixed(6))),
      ),
    ).toEqual([
      [-30, 30],
      [-24, 70],
      [-18, 170],
    ]);
  });

  it.each([
    complex({ edge: 'hard' }),
    complex({ kind: 'fm-sweep', fadeMs: 2 }),
    { name: 'n', kind: 'noise', spectrum: 'band', lowHz: 1000, highHz: 3000, levelDb: 70 },
  ])('corrects a $kind component by component', (stimulus) => {
    const [plain, corrected] = [rig, sloped].map((each) => {
      const { left } = render({ ...stimulus, ...steady }, { rig: each });
      return component(
        left.map((sample, i) => sample * Math.sin((Math.PI * i) / 48_000) ** 2),
        2000,
        48_000,
      );
    });
    expect(db(corrected.amplitude / plain.amplitude)).toBeCloseTo(6, 1);
    expect(wrapDeg(corrected.phaseDeg - plain.phaseDeg)).toBeCloseTo(70, 0);
  });

  it('judges the ceiling at the ear, and clipping at the card', async () => {
    expect(
      levelDbFs(render(tone({ ...steady, frequencyHz: 4000, levelDb: 85 }), { rig: sloped }).left),
    ).toBeCloseTo(-3, 6);
    await checkedSound(tone({ frequencyHz: 4000, levelDb: 85 }), sloped);
    await expect(checkedSound(tone({ frequencyHz: 4000, levelDb: 89 }), sloped)).rejects.toThrow(
      /^Too loud: it would clip, with a peak 1 dB over/,
    );
    await expect(checkedSound(tone({ frequencyHz: 250, levelDb: 91 }), sloped)).rejects.toThrow(/91 dB SPL/);
  });

  it('refuses power outside the measured range, and gives the range', () => {
    expect(problemIn(() => render(complex({ lowHz: 100 }), { rig: sloped })).message).toMatch(
      /calibrated for 250–16000 Hz/,
    );
  });

  it('refuses too large a boost, but caps it where next to no power lies', () => {
    const cliff = withResponse([point(500, 0), point(8000, 0), point(8001, -40), point(20_000, -40)]);
    expect(problemIn(() => render(tone({ frequencyHz: 9000 }), { rig: cliff })).message).toMatch(
      /boost of 40 dB at 9000 Hz.*limit of 20 dB/,
    );
    const [plain, capped] = [rig, cliff].map(
      (each) => component(render(complex(steady), { rig: each }).left, 9000, 48_000).amplitude,
    );
    expect(db(capped / plain)).toBeCloseTo(20, 3);
  });
});
