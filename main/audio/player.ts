import { isDeepStrictEqual } from 'node:util';
import { sameDevice } from '../../shared/devices';
import { Queue } from '../../shared/queue';
import type { Refusal } from '../../shared/refusal';
import { DEFAULT_BUFFER_MS, type Device, type DeviceId, type Rig } from '../../shared/rig';
import type { ClearedSound } from '../calibration/safety';
import { CardOutput } from './card-output';
import { NOT_PLAYED, type OnProgress, type Outcome, type Output } from './playback';
import type { StreamConfig } from './protocol';
import { SilentOutput } from './silent-output';
import { queryDevices, type AudioPaths } from './supervisor';

export interface PlayOptions {
  /** Where a sound with no rig goes. With neither, it goes to the silent output. */
  device?: DeviceId;
  silent?: boolean;
  bufferMs?: number;
  input?: StreamConfig['input'];
  onProgress?: OnProgress;
}

function configFor(rig: Rig | null, sampleRateHz: number, options: PlayOptions): StreamConfig | null {
  const device = rig?.device ?? options.device;
  if (!device || options.silent) return null;
  return {
    device: { hostApi: device.hostApi, name: device.name },
    sampleRateHz,
    bufferMs: options.bufferMs ?? rig?.bufferMs ?? DEFAULT_BUFFER_MS,
    left: rig?.left.channel ?? 1,
    right: rig?.right.channel ?? 2,
    trigger: rig?.trigger?.channel ?? null,
    input: options.input ?? null,
  };
}

/** Plays one sound at a time, on the rig that it was cleared for, and keeps that card open in between. */
export class Player {
  private card: CardOutput | undefined;
  private readonly silent = new SilentOutput();
  /** Raised by every Play and Stop, so that a sound still waiting for its card knows that it is unwanted. */
  private turn = 0;
  private readonly switching = new Queue();

  constructor(
    private readonly paths: AudioPaths,
    private readonly onIdleFailure: (error: Refusal) => void = () => undefined,
  ) {}

  get audioPid(): number | undefined {
    return this.card?.pid;
  }

  /** The output latency that PortAudio reports for the open card. */
  get latencyMs(): number {
    return this.card?.latencyMs ?? 0;
  }

  async devices(): Promise<Device[]> {
    const found = await queryDevices(this.paths);
    // A card that we hold exclusively is invisible to the process that lists.
    const held = this.card?.failure ? undefined : this.card?.device;
    const listed = held && found.some((device) => sameDevice(device, held) && device.outputChannels > 0);
    return held && !listed ? [held, ...found] : found;
  }

  /** Opens the card ahead of a sound, or refuses as playing would. */
  prepare(rig: Rig | null, sampleRateHz: number, options: PlayOptions = {}): Promise<Output> {
    const config = configFor(rig, sampleRateHz, options);
    return this.switching.add(async () => {
      if (this.card && (this.card.failure || !isDeepStrictEqual(this.card.config, config)))
        await this.closeCard();
      if (!config) return this.silent;
      const card = (this.card ??= new CardOutput(this.paths, config, this.onIdleFailure));
      await card.opened;
      return card;
    });
  }

  async play(sound: ClearedSound, options: PlayOptions = {}): Promise<Outcome> {
    if (sound.purpose === 'file') throw new Error('This sound was cleared for a file, not for a listener.');
    this.stop();
    const { turn } = this;
    const output = await this.prepare(sound.rig, sound.sampleRateHz, options);
    return turn === this.turn ? output.play(sound, options.onProgress) : NOT_PLAYED;
  }

  stop(): void {
    this.turn++;
    this.card?.stop();
    this.silent.stop();
  }

  /** Fades out and lets go of the card. The next sound opens it again. */
  close(): Promise<void> {
    this.stop();
    return this.switching.add(() => this.closeCard());
  }

  private async closeCard(): Promise<void> {
    await this.card?.close();
    this.card = undefined;
  }
}
