import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { onWindows } from '../support/on-windows';
import { hasWine } from '../support/programs';
import { FIXTURES, readJson, sleep, tone, until } from '../support/project';
import { bursts, component, db, largest, withoutDither } from '../support/signal';
import { buildSimulatedPortAudio, PA, SimulatedCard } from '../support/simulated-card';
import { playArguments, windowsRig } from '../support/windows-pc';
import { windowsPath } from '../support/wine';
import { playRequest } from '../support/workstation';

const WASAPI = { hostApi: 'Windows WASAPI', name: 'Speakers (2- Fireface UCX II Analog)' };
const MME = { hostApi: 'MME', name: 'Speakers (2- Fireface UCX II An' };
const VOLUME = { levelDb: -10, muted: false, sliderPercent: 80, channelsDb: [-10, -10] };
/** paWinWasapiExclusive, paWinWasapiPolling and paWinWasapiExplicitSampleFormat. */
const EXCLUSIVE_FLAGS = 1 + 8 + 32;

const rigOn = (device: object, rest: object = {}) => windowsRig('', { version: 2, device, ...rest });
const exclusiveRig = (rest: object = {}) =>
  rigOn(WASAPI, { exclusive: true, windowsVolume: VOLUME, ...rest });

describe.skipIf(!hasWine)('the Windows addon, against a simulated PortAudio', () => {
  const windows = onWindows();
  let library: string;
  beforeAll(() => void (library = buildSimulatedPortAudio('windows')));
  const envOf = (card: SimulatedCard) => ({
    SWEEPBENCH_PORTAUDIO: windowsPath(library),
    SIMULATED_FOLDER: windowsPath(card.folder),
  });
  const play = (card: SimulatedCard, rig: object, stimulus = tone(), sampleRateHz = 48_000) =>
    windows.pc.sweepbench(playArguments([stimulus], rig, sampleRateHz), envOf(card)).outcome;

  /** The level of the one-second tone among these samples. */
  function toneDbSpl(samples: Float64Array, sampleRateHz = 48_000) {
    const wholeCycles = samples.subarray(0, samples.length - (samples.length % (sampleRateHz / 1000)));
    const { amplitude } = component(wholeCycles, 1000, sampleRateHz);
    return db((amplitude * wholeCycles.length) / sampleRateHz) + 110;
  }
  const quietTone = tone({ levelDb: 10, durationMs: 1000, rampMs: 0 });

  it.each([
    ['int32', PA.int32 | PA.int24 | PA.float32 | PA.int16],
    ['int24', PA.int24 | PA.int16],
    ['float32', PA.float32 | PA.int16],
    ['int16', PA.int16],
  ])(
    'opens an exclusive stream in the card’s best format, %s, at the right level',
    async (best, exclusiveFormats) => {
      const card = new SimulatedCard({ exclusiveFormats });
      await play(card, exclusiveRig(), quietTone, 96_000);
      // PaWasapiStreamInfo has 56 bytes on 64-bit Windows.
      expect(card.openings()).toEqual([
        { device: 2, format: PA[best], flags: EXCLUSIVE_FLAGS, infoBytes: 56, rateHz: 96_000 },
      ]);
      expect(Math.abs(toneDbSpl(card.samples()[0], 96_000) - 10)).toBeLessThan(0.3);
    },
  );

  it('reads a SOFA file, and rebuilds a processed run that was made on Linux', async () => {
    const session = windowsPath(join(FIXTURES, 'v3-processing', 'study.sweepbench'));
    const { code, stdout } = await windows.pc.sweepbench(['results', session, '--verify']).outcome;
    expect([code, stdout]).toEqual([
      0,
      expect.stringMatching(/6 rebuilt, all match[^]*12 rebuilt, all match/),
    ]);
  });

  it('reads a corpus with FLAC files, and rebuilds a speech test that was made on Linux', async () => {
    const session = windowsPath(join(FIXTURES, 'v3-speech', 'study.sweepbench'));
    const { code, stdout } = await windows.pc.sweepbench(['results', session, '--verify']).outcome;
    expect([code, stdout.match(/rebuilt, all match/g)?.length]).toEqual([0, 3]);
  });

  it('refuses a card that another program holds, and never tries shared mode', async () => {
    const card = new SimulatedCard({ inUse: true });
    const { code, stderr } = await play(card, exclusiveRig());
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/exclusive mode.*DEVICE_IN_USE.*Another program holds/),
    ]);
    expect(card.openings().map(({ flags }) => flags)).toEqual([EXCLUSIVE_FLAGS]);
  });

  it('names the rates that an exclusive card has', async () => {
    const { stderr } = await play(new SimulatedCard(), exclusiveRig(), tone(), 44_100);
    expect(stderr).toMatch(/does not support a sample rate of 44100 Hz.*48000 or 96000 Hz/);
  });

  it('dithers to 16 bits in shared mode if the mixer ends in 16 bits, and refuses 8', async () => {
    const card = new SimulatedCard({ mixerBits: 16 });
    await play(card, rigOn(WASAPI), quietTone);
    const [left] = card.samples();
    expect([card.openings()[0].flags, left.every((sample) => Number.isInteger(sample * 32_768))]).toEqual([
      0,
      true,
    ]);
    expect(Math.abs(toneDbSpl(left) - 10)).toBeLessThan(0.4);
    const { code, stderr } = await play(new SimulatedCard({ mixerBits: 8 }), rigOn(MME));
    expect([code, stderr]).toEqual([1, expect.stringMatching(/no format of 16 bits or more.*WASAPI/)]);
  });

  it.each([WASAPI, MME])('opts out of ducking before a shared stream starts on $hostApi', async (device) => {
    const card = new SimulatedCard();
    await play(card, rigOn(device));
    expect(card.duckingPreferences()).toEqual([{ optOut: 1, isStarted: 0 }]);
  });

  it.each([1, 2, 3])('plays if step %i of opting out of ducking fails', async (duckingFailsAtStep) => {
    const card = new SimulatedCard({ duckingFailsAtStep });
    await play(card, rigOn(WASAPI));
    expect(card.duckingPreferences()).toEqual([]);
    expect(largest(card.samples()[0])).toBeCloseTo(0.01, 5);
  });

  it('sends ASIO 16 bits unless the rig says 24, and leaves the unused channels silent', async () => {
    for (const [cardBits, format] of [
      [undefined, PA.int16],
      [24, PA.int24],
    ]) {
      const card = new SimulatedCard();
      await play(
        card,
        rigOn({ hostApi: 'ASIO', name: 'Fireface' }, { cardBits, trigger: { channel: 3 } }),
        quietTone,
      );
      const [left, , trigger, unused] = card.samples(4);
      expect([card.openings()[0].format, largest(trigger), largest(unused)]).toEqual([format, 0, 0]);
      expect(Math.abs(toneDbSpl(left) - 10)).toBeLessThan(0.4);
    }
  });

  it.each([
    [
      { levelDb: -5 },
      /volume is 90 % \(.5 dB\), and the rig was calibrated at 80 % \(.10 dB\)\. Set it back/,
    ],
    [{ muted: true }, /muted the card\. Unmute it/],
    [{ rightChannelDb: -3 }, /balance/],
    [{ program: 0.5 }, /Volume Mixer.*100 %/],
  ])('refuses to play on MME after the change %o', async (change, message) => {
    const card = new SimulatedCard();
    card.setVolume(change);
    const { code, stderr } = await play(
      card,
      rigOn(MME, { windowsVolume: { ...VOLUME, programPercent: 100 } }),
    );
    expect([code, stderr, card.samples()[0].length]).toEqual([1, expect.stringMatching(message), 0]);
  });

  it('stops a sound when the volume changes, refuses the next, and plays once it is set back', async () => {
    const card = new SimulatedCard();
    const { call } = await windows.serve(exclusiveRig(), envOf(card));
    const sounds = () => bursts(withoutDither(card.samples()[0]));
    const playing = call('sound.play', playRequest(tone(), true)).catch((error) => error.message);
    await until(() => sounds().length > 0, 'the sound');
    card.setVolume({ levelDb: 0 });
    const changedAt = card.samples()[0].length;
    expect(await playing).toMatch(/Windows volume is 100 %/);
    expect((sounds()[0].end - changedAt) / 48).toBeLessThan(100);
    await expect(call('sound.play', playRequest(tone()))).rejects.toThrow(/Windows volume is 100 %/);
    expect(sounds()).toHaveLength(1);
    card.setVolume({});
    await call('sound.play', playRequest(tone()));
    expect(sounds()).toHaveLength(2);
  });

  async function calibrateLeftEar({ call, events }, beforeReading = () => undefined) {
    const signal = { ear: 'left', levelDbFs: -50 };
    const playing = call('calibration.tone', { ...signal, frequencyHz: 1000, headphonesOff: true });
    await Promise.race([playing, until(() => events('playing').at(-1), 'the tone').then(() => sleep(2500))]);
    await call('sound.stop');
    await playing;
    beforeReading();
    await call('calibration.reading', { ...signal, readingDbSpl: 60 });
  }

  it('makes a new WASAPI rig exclusive, and stores the volume that its tone sounded at', async () => {
    const card = new SimulatedCard();
    const window = await windows.serve(null, envOf(card));
    const stored = () => readJson(join(window.home, 'rigs', 'New.json'));
    await window.call('rig.create', { name: 'New', device: WASAPI, sampleRateHz: 48_000 });
    await calibrateLeftEar(window, () => card.setVolume({ levelDb: -20 }));
    expect(stored()).toMatchObject({ version: 3, exclusive: true, left: { fullScaleDbSpl: 110 } });
    expect(stored().windowsVolume).toEqual(VOLUME);

    await expect(calibrateLeftEar(window)).rejects.toThrow(/clear the calibration/);
    await window.call('rig.clearCalibration');
    await calibrateLeftEar(window);
    expect(stored().windowsVolume.levelDb).toBe(-20);
  });

  it('stores the input’s volume with a sensitivity, and measures at no other', async () => {
    const card = new SimulatedCard();
    const { call, home } = await windows.serve(
      rigOn(WASAPI, { exclusive: true, sampleRateHz: 48_000 }),
      envOf(card),
    );
    const microphone = {
      device: { ...WASAPI, name: 'Analog 1 (Fireface)' },
      channel: 1,
      fullScaleDbSpl: 120,
    };
    await call('rig.revise', { change: { microphone }, raiseConfirmed: false });
    expect(readJson(join(home, 'rigs', 'Booth.json')).microphone.windowsVolume).toEqual(VOLUME);
    card.setVolume({ levelDb: -20 });
    const signal = { ear: 'left', levelDbFs: -50, lowHz: 100, highHz: 8000, headphonesOff: true };
    await expect(call('calibration.measure', signal)).rejects.toThrow(
      /microphone’s volume in Windows is 60 % \(-20 dB\)/,
    );
  });

  it('makes no new calibration under WDM-KS, and names WASAPI, but plays a version 1 rig there', async () => {
    const card = new SimulatedCard();
    const old = rigOn({ hostApi: 'Windows WDM-KS', name: 'Analog' }, { version: 1, sampleRateHz: 48_000 });
    const window = await windows.serve(old, envOf(card));
    await window.call('sound.play', playRequest(quietTone));
    expect(Math.abs(toneDbSpl(card.samples()[0]) - 10)).toBeLessThan(0.4);
    await expect(calibrateLeftEar(window)).rejects.toThrow(/volume of Analog .* cannot be read.*WASAPI/);
  });

  it('knows the Sound Mapper under a Russian name', async () => {
    const card = new SimulatedCard();
    const { code, stderr } = await play(
      card,
      rigOn({ hostApi: 'MME', name: 'Переназначение звуковых устр.' }),
    );
    expect([code, stderr, card.openings()]).toEqual([1, expect.stringMatching(/follows whichever card/), []]);
  });

  it('offers a card that Windows has renamed, and takes it only when asked', async () => {
    const card = new SimulatedCard();
    const device = { ...WASAPI, name: 'Speakers (Fireface UCX II Analog)' };
    const { call } = await windows.serve(exclusiveRig({ device }), envOf(card));
    await expect(call('sound.play', playRequest(tone()))).rejects.toThrow(
      /may now be Speakers \(2- Fireface UCX II Analog\)/,
    );
    expect(card.openings()).toEqual([]);
    await expect(call('rig.followRenamedCard', { device: MME })).rejects.toThrow(/not a new name/);
    await call('rig.followRenamedCard', { device: WASAPI });
    await call('sound.play', playRequest(tone()));
    expect(largest(card.samples()[0])).toBeCloseTo(0.01, 5);
  });
});
