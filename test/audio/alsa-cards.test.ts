import { expect, it, vi } from 'vitest';
import { openCard } from '../../main/audio/card';
import { SimulatedAddon } from '../support/simulated-addon';

const kernelFiles = vi.hoisted(() => new Map<string, string>());
vi.mock('node:fs', async (original) => {
  const fs = await original();
  const readFileSync = (path, ...rest) => {
    if (!String(path).startsWith('/proc/asound/')) return fs.readFileSync(path, ...rest);
    if (!kernelFiles.has(path)) throw new Error('ENOENT');
    return kernelFiles.get(path);
  };
  return { ...fs, readFileSync };
});

const CARDS = ` 0 [Generic        ]: HDA-Intel - HD-Audio Generic
                      HD-Audio Generic at 0xfd3c8000 irq 91
 1 [Generic_1      ]: HDA-Intel - HD-Audio Generic
                      HD-Audio Generic at 0xfd3c0000 irq 92
 2 [UCX            ]: USB-Audio - Fireface - UCX
                      RME Fireface - UCX at usb-0000:05:00.3-1, high speed
 3 [Device         ]: USB-Audio - USB Audio Device
                      C-Media USB Audio Device at usb-0000:05:00.3-3, full speed
 4 [Device_1       ]: USB-Audio - USB Audio Device
                      C-Media USB Audio Device at usb-0000:05:00.3-4, full speed
10 [UCX_1          ]: USB-Audio - Fireface - UCX
                      RME Fireface - UCX at usb-0000:05:00.3-2, high speed
`;
const PCMS = `00-00: ALC887 Digital : ALC887 Digital : playback 1
00-03: HDMI 0 : HDMI 0 : playback 1
01-00: ALC256 Analog : ALC256 Analog : playback 1 : capture 1
02-00: USB Audio : USB Audio : playback 1 : capture 1
03-00: USB Audio : USB Audio : playback 1 : capture 1
04-00: USB Audio : USB Audio : capture 1
10-00: USB Audio : USB Audio : playback 1 : capture 1
`;

const card = (name: string, rest = {}) => ({
  hostApi: 'ALSA',
  name,
  outputChannels: 2,
  inputChannels: 2,
  ...rest,
});
const fireface = (index: number, rest = {}) => card(`Fireface - UCX: USB Audio (hw:${index},0)`, rest);
const ANALOG = card('HD-Audio Generic: ALC256 Analog (hw:1,0)');
const HEADSET = card('USB Audio Device: USB Audio (hw:3,0)');

/** Opens the first of the devices that PortAudio lists, and returns the name of what was opened. */
function open(listed: object[], settings = {}, files: object = { cards: CARDS, pcm: PCMS }) {
  kernelFiles.clear();
  for (const [name, text] of Object.entries(files)) kernelFiles.set(`/proc/asound/${name}`, text);
  const addon = new SimulatedAddon();
  addon.listDevices = () => listed.map((device, id) => ({ ...device, id }));
  const config = { device: listed[0], sampleRateHz: 48_000, bufferMs: 50, left: 1, right: 2, input: null };
  return openCard(addon, { ...config, ...settings }).device.name;
}

it('refuses a card if another program holds one of the same name', () => {
  const refusal = /2 sound cards are called Fireface.*only 1 can be opened.*Close any other program/;
  expect(() => open([fireface(10)], { device: fireface(2) })).toThrow(refusal);
  // A card whose output is held is still listed for its input.
  expect(() => open([fireface(2, { outputChannels: 0 }), fireface(10)])).toThrow(refusal);
});

it('refuses a microphone if another program holds one of the same name', () => {
  const input = { device: HEADSET, channel: 1 };
  expect(() => open([ANALOG, HEADSET], { input })).toThrow(/2 sound cards are called USB Audio Device/);
});

it('opens the picked card if all of its name are listed', () => {
  expect(open([fireface(2), fireface(10)], { cardNumber: 2 })).toBe(fireface(10).name);
});

it.each([
  ['a card whose name another kind of output shares', ANALOG],
  ['a card whose name a microphone shares', HEADSET],
  ['a PCM with a name of its own', card('booth')],
])('opens %s', (_, device) => {
  expect(open([device])).toBe(device.name);
});

it.each([{}, { cards: CARDS }, { pcm: PCMS }])(
  'opens a card if the kernel does not tell all (%#)',
  (files) => {
    expect(open([fireface(2)], {}, files)).toBe(fireface(2).name);
  },
);
