import { expect, it } from 'vitest';
import { channelsToOpen, openCard } from '../../main/audio/card';
import { findDevice } from '../../main/audio/device-list';
import { followsSystem, mixerWarning } from '../../shared/model/rigs/devices';

const device = (id: number, name: string, hostApi = 'ALSA') => ({
  id,
  name,
  hostApi,
  outputChannels: 8,
  inputChannels: 0,
  defaultSampleRateHz: 48_000,
  isDefault: false,
});
const wanted = { hostApi: 'ALSA', name: 'Fireface: USB Audio (hw:1,0)' };

it('matches an ALSA card whose number has changed, but not its other device', () => {
  const devices = [device(0, 'Fireface: USB Audio (hw:3,1)'), device(1, 'Fireface: USB Audio (hw:3,0)')];
  expect(findDevice(devices, wanted, 'output', 2).id).toBe(1);
});

it('does not take the same name under another host API', () => {
  expect(() => findDevice([device(0, wanted.name, 'JACK')], wanted, 'output', 2)).toThrow(/not found/);
});

it('asks where two cards have one name', () => {
  const twins = [device(0, 'Fireface: USB Audio (hw:1,0)'), device(1, 'Fireface: USB Audio (hw:2,0)')];
  expect(() => findDevice(twins, wanted, 'output', 2)).toThrow(/2 sound cards are called/);
});

it('refuses a channel that the card lacks', () => {
  expect(() => findDevice([device(0, wanted.name)], wanted, 'output', 9)).toThrow(
    /has 8 output channels, so there is no channel 9/,
  );
});

it('names the microphone’s own rate where WASAPI cannot record at the rig’s', () => {
  const speakers = device(0, 'Speakers', 'Windows WASAPI');
  const microphone = { ...device(1, 'Mic', 'Windows WASAPI'), outputChannels: 0, inputChannels: 2 };
  const addon = { listDevices: () => [speakers, microphone] };
  const input = { device: microphone, channel: 1 };
  const config = { device: speakers, exclusive: true, sampleRateHz: 96_000, left: 1, right: 2, input };
  expect(() => openCard(addon, config)).toThrow(
    /microphone.*Mic.* at 48000 Hz.*Set the microphone to 96000 Hz/,
  );
});

it('opens all of a real card, and an even number of a software one', () => {
  expect([channelsToOpen(8, 3), channelsToOpen(32, 3), channelsToOpen(128, 2)]).toEqual([8, 4, 2]);
});

it('knows the names that follow the system, and the host APIs that bypass its mixer', () => {
  const names = [
    'default',
    'pulse',
    'Microsoft Sound Mapper - Output',
    'Primary Sound Driver',
    'Speakers (Fireface)',
  ];
  expect(names.map((name) => followsSystem({ hostApi: 'MME', name }))).toEqual([
    true,
    true,
    true,
    true,
    false,
  ]);
  const speakers = (hostApi: string) => ({ hostApi, name: 'Speakers' });
  expect(mixerWarning(speakers('Windows WASAPI'))).toMatch(/system mixer.*exclusive mode/);
  expect(mixerWarning(speakers('MME'))).toMatch(/system mixer.*WASAPI, in exclusive mode/);
  expect(mixerWarning(speakers('Windows WDM-KS'))).toMatch(/cannot read the Windows volume.*WASAPI/);
  const bypassing = [
    mixerWarning(speakers('Windows WASAPI'), true),
    mixerWarning(speakers('ASIO')),
    mixerWarning(wanted),
  ];
  expect(bypassing).toEqual([null, null, null]);
});

it.each(
  'samplerate speexrate lavrate speex upmix vdownmix rear center_lfe side iec958 spdif hdmi modem phoneline a52 oss usbstream'.split(
    ' ',
  ),
)('knows that %s follows the first card under ALSA, and only there', (name) => {
  const devices = [
    { hostApi: 'ALSA', name },
    { hostApi: 'ALSA', name: `${name}_booth` },
    { hostApi: 'Core Audio', name },
  ];
  expect(devices.map(followsSystem)).toEqual([true, false, false]);
});
