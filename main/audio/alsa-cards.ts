// PortAudio leaves out an ALSA card that it cannot open, such as one that another program holds. The kernel lists all.
import { readFileSync } from 'node:fs';
import { describeDevice, renamingAdvice, sameDevice } from '../../shared/model/rigs/devices';
import { ALSA } from '../../shared/model/rigs/host-apis';
import type { Device } from '../../shared/model/rigs/rig';
import { Refusal } from '../../shared/util/refusal';

/** Such as " 1 [UCX            ]: USB-Audio - Fireface UCX". */
const CARD_LINE = /^ ?(\d+) \[.*?\]: .*? - (.*)$/gm;
/** Such as "01-00: USB Audio : USB Audio : playback 1 : capture 1". The name follows an id. */
const PCM_LINE = /^(\d+)-(\d+): .*? : (.*?)((?: : (?:playback|capture) \d+)+)$/gm;

interface Pcm {
  cardIndex: number;
  pcmIndex: number;
  cardName: string | undefined;
  pcmName: string;
}

function readLines(path: string, pattern: RegExp): RegExpExecArray[] {
  try {
    return [...readFileSync(path, 'utf8').matchAll(pattern)];
  } catch {
    // A container may hide these files, which says nothing against the card.
    return [];
  }
}

function kernelPcms(side: 'output' | 'input'): Pcm[] {
  const cardLines = readLines('/proc/asound/cards', CARD_LINE);
  const cardNames = new Map(cardLines.map(([, index, name]) => [Number(index), name]));
  const direction = side === 'output' ? 'playback' : 'capture';
  return readLines('/proc/asound/pcm', PCM_LINE)
    .filter(([, , , , directions]) => directions.includes(direction))
    .map(([, card, pcm, pcmName]) => ({
      cardIndex: Number(card),
      pcmIndex: Number(pcm),
      cardName: cardNames.get(Number(card)),
      pcmName,
    }));
}

/** Returns how many cards PortAudio would list under this device's name if all were free, or 0 if that is unknown. */
function countInKernel({ name }: Device, side: 'output' | 'input'): number {
  const address = /\((?:plug)?hw:(\d+),(\d+)\)$/.exec(name);
  if (!address) return 0;
  const [cardIndex, pcmIndex] = address.slice(1).map(Number);
  const pcms = kernelPcms(side).filter((pcm) => pcm.pcmIndex === pcmIndex);
  const own = pcms.find((pcm) => pcm.cardIndex === cardIndex);
  if (own?.cardName === undefined) return 0;
  // The card's name is not enough. Many PCs call both their HDMI and their analog card "HD-Audio Generic".
  return pcms.filter((pcm) => pcm.cardName === own.cardName && pcm.pcmName === own.pcmName).length;
}

/**
 * Refuses an ALSA card if another of the same name is missing from `devices`, since that may be the one that is
 * meant. It refuses nothing if the kernel's lists cannot be read.
 */
export function requireAllOfNameListed(devices: Device[], found: Device, side: 'output' | 'input'): void {
  if (found.hostApi !== ALSA) return;
  const listed = devices.filter((device) => device[`${side}Channels`] > 0 && sameDevice(device, found));
  const count = countInKernel(found, side);
  if (count <= listed.length) return;
  throw new Refusal(
    `${count} sound cards are called ${describeDevice(found)}, but only ${listed.length} can be opened, so the ` +
      'wrong one could be used. Close any other program that holds one, or unplug the cards that are not meant. ' +
      `To settle it for good, ${renamingAdvice(found)}.`,
  );
}
