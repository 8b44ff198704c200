import { expect, it } from 'vitest';
import { listDevices } from '../../main/audio/device-list';
import { openingLimitMs } from '../../main/audio/supervisor';
import { mayBeRenamed } from '../../shared/model/rigs/devices';

const WASAPI = 'Windows WASAPI';
const native = (hostApi: string, name: string, rest: object = {}) => ({
  hostApi,
  name,
  outputChannels: 2,
  inputChannels: 0,
  defaultSampleRateHz: 44_100,
  isDefault: false,
  isHostApiDefault: false,
  ...rest,
});
const INPUT = { outputChannels: 0, inputChannels: 2 };
const list = (devices: object[]) =>
  listDevices({ listDevices: () => devices.map((device, id) => ({ ...device, id })) });

const GERMAN_PC = list([
  native('MME', 'Microsoft Soundzuordnung - Input', INPUT),
  native('MME', 'Mikrofon (Realtek)', INPUT),
  native('MME', 'Microsoft Soundzuordnung - Output', { isDefault: true }),
  native('MME', 'Lautsprecher (Realtek High Defi'),
  native('MME', 'Line (Fireface)'),
  native('Windows DirectSound', 'Primärer Soundtreiber'),
  native('Windows DirectSound', 'Line (Fireface)'),
  native(WASAPI, 'Line (Fireface)', { defaultSampleRateHz: 96_000 }),
  native(WASAPI, 'Lautsprecher (Realtek High Definition Audio)', {
    defaultSampleRateHz: 48_000,
    isHostApiDefault: true,
  }),
  native('Windows WDM-KS', 'Line (Fireface)'),
]);

it('knows the devices that follow the system by their place, in any language', () => {
  expect(GERMAN_PC.filter(({ isAlias }) => isAlias).map(({ id }) => id)).toEqual([0, 2, 5]);
});

it('takes WASAPI’s default card on Windows, and PortAudio’s elsewhere', () => {
  expect(GERMAN_PC.filter(({ isDefault }) => isDefault).map(({ id }) => id)).toEqual([8]);
  expect(list([native('ALSA', 'a'), native('ALSA', 'b', { isDefault: true })])[1].isDefault).toBe(true);
});

it('gives a card’s rate only where WASAPI or Core Audio tells it', () => {
  expect(GERMAN_PC.slice(3).map(({ systemRateHz }) => systemRateHz)).toEqual([
    48_000,
    96_000,
    48_000,
    96_000,
    96_000,
    48_000,
    null,
  ]);
  const others = list([native('Core Audio', 'a'), native('ALSA', 'a'), native('ASIO', 'a')]);
  expect(others.map(({ systemRateHz }) => systemRateHz)).toEqual([44_100, null, null]);
});

it('ties no volume to an MME name that two cards begin with', () => {
  const [, cut] = list([
    native('MME', 'Mapper'),
    native('MME', 'Speakers (Focusrite USB Audio I'),
    native(WASAPI, 'Speakers (Focusrite USB Audio Interface 1)'),
    native(WASAPI, 'Speakers (Focusrite USB Audio Interface 2)'),
  ]);
  expect(cut.endpointId).toBeNull();
});

it.each([
  [WASAPI, 'Speakers (Scarlett)', 'Speakers (2- Scarlett)', true],
  [WASAPI, 'Speakers (3- Scarlett)', 'Speakers (Scarlett)', true],
  [WASAPI, 'Speakers (2- Scarlett)', 'Speakers (12- Scarlett)', true],
  ['MME', 'Speakers (Focusrite USB Audio I', 'Speakers (2- Focusrite USB Audi', true],
  [WASAPI, 'Speakers (Scarlett)', 'Line (2- Scarlett)', false],
  [WASAPI, 'Speakers (Scarlett)', 'Speakers (2- Scarlett Solo)', false],
  ['ALSA', 'Scarlett', '2- Scarlett', false],
])('under %s, judges whether "%s" can have become "%s": %s', (hostApi, stored, found, expected) => {
  expect(mayBeRenamed({ hostApi, name: stored }, { hostApi, name: found })).toBe(expected);
});

it('waits for macOS’s microphone question, and for Core Audio’s 30 s, and for nothing else that long', () => {
  const limitMs = (platform, hostApi: string, input: object | null) =>
    openingLimitMs(platform, { device: { hostApi }, input });
  const limitsMs = [
    limitMs('darwin', 'Core Audio', {}),
    limitMs('darwin', 'Core Audio', null),
    limitMs('linux', 'ALSA', {}),
  ];
  expect(limitsMs).toEqual([120_000, 35_000, 2500]);
});
