// Lets one Sweepbench at a time have a sound card. Two sounds that are each under the ceiling can add up past it.
// The claim is a local socket with a name, which the system frees when its process ends in any way.
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { rm } from 'node:fs/promises';
import { connect, createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeDevice, MME_NAME_LENGTH, stableName } from '../../shared/model/rigs/devices';
import { messageOf, Refusal } from '../../shared/util/refusal';
import type { StreamConfig } from './protocol';

const ANSWER_LIMIT_MS = 3000;
const ATTEMPTS = 3;
const BUSY = 'busy';
/** These settings decide which card a name stands for on Linux. */
const LINUX_SOUND_SETTINGS = ['ALSA_CONFIG_PATH', 'PULSE_SERVER'];

export interface CardClaim {
  release(): void;
}

/** The host API is left out, and the name is cut as MME cuts it, because Windows lists one card under several. */
function addressOf({ device, cardNumber = 1 }: StreamConfig): string {
  const isWindows = process.platform === 'win32';
  const name = isWindows ? device.name.slice(0, MME_NAME_LENGTH) : stableName(device.name);
  const identity = JSON.stringify([name, cardNumber, LINUX_SOUND_SETTINGS.map((key) => process.env[key])]);
  const id = `sweepbench-card-${createHash('sha256').update(identity).digest('hex').slice(0, 20)}`;
  if (isWindows) return `\\\\.\\pipe\\${id}`;
  return process.platform === 'linux' ? `\0${id}` : join(tmpdir(), id);
}

/** Returns false if the address is taken. */
async function listen(server: Server, address: string): Promise<boolean> {
  try {
    await once(server.listen(address), 'listening');
    return true;
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    // Windows denies access to the pipe of another user.
    if (['EADDRINUSE', 'EACCES'].includes(code)) return false;
    throw new Refusal(`Sweepbench cannot tell whether another copy has the sound card: ${messageOf(error)}`);
  }
}

/** Asks the holder to give the card up. It is `gone` if nobody listens at the address. */
function askHolder(address: string): Promise<'busy' | 'free' | 'gone'> {
  return new Promise((resolve) => {
    const socket = connect(address).setTimeout(ANSWER_LIMIT_MS);
    const answer = (state: 'busy' | 'free' | 'gone'): void => {
      socket.destroy();
      resolve(state);
    };
    socket.on('data', () => answer('busy'));
    socket.on('timeout', () => answer('busy'));
    socket.on('end', () => answer('free'));
    socket.on('error', ({ code }: NodeJS.ErrnoException) =>
      answer(code === 'ECONNREFUSED' ? 'gone' : 'free'),
    );
  });
}

/**
 * Claims a card, and throws a Refusal if another Sweepbench is using it. If another one asks for the card later,
 * `giveUp` is called. That must either close the card, release the claim and return true, or return false.
 */
export async function claimCard(config: StreamConfig, giveUp: () => Promise<boolean>): Promise<CardClaim> {
  const address = addressOf(config);
  const server = createServer((socket) => {
    socket.on('error', () => undefined).unref();
    void giveUp().then((isFree) => socket.end(isFree ? '' : BUSY));
  }).unref();
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    if (await listen(server, address)) return { release: () => void server.close() };
    const state = await askHolder(address);
    if (state === 'busy') break;
    // On macOS the socket is a file, which a killed process leaves behind.
    if (state === 'gone' && process.platform === 'darwin') await rm(address, { force: true });
  }
  throw new Refusal(
    `Another Sweepbench is playing on ${describeDevice(config.device)}. Two sounds at once could pass the ` +
      'ceiling, so stop that one first.',
  );
}
