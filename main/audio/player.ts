import { isDeepStrictEqual } from 'node:util';
import type { Notice } from '../../shared/api/contract';
import { presetFormat, type CardInfo, type SampleFormat } from '../../shared/model/rigs/card-info';
import { sameDevice } from '../../shared/model/rigs/devices';
import { CORE_AUDIO, hostApiOf } from '../../shared/model/rigs/host-apis';
import type { Device, DeviceId, Rig } from '../../shared/model/rigs/rig';
import { Queue } from '../../shared/util/queue';
import type { Refusal } from '../../shared/util/refusal';
import type { CheckedSound } from '../calibration/check/checked-sound';
import { claimCard, type CardClaim } from './card-claim';
import { CardOutput } from './card-output';
import { NOT_PLAYED, type BackgroundObserver, type OnProgress, type Outcome, type Output } from './playback';
import type { StreamConfig } from './protocol';
import { SilentOutput } from './silent-output';
import { formatKey, rigConfig, streamConfig, type StreamOptions } from './stream-config';
import { queryCard, queryDevices, type AudioPaths } from './supervisor';

export interface PlayOptions extends StreamOptions {
  onProgress?: OnProgress;
}

function requireForListener(sound: CheckedSound): void {
  if (sound.purpose === 'file') throw new Error('This sound was checked for a file, not for a listener.');
}

/**
 * Plays one sound at a time, over a background if there is one, on the rig that it was checked for. It keeps
 * that card open in between, and no other Sweepbench can play on it meanwhile.
 */
export class Player {
  private card: CardOutput | undefined;
  private claim: CardClaim | undefined;
  private readonly silent = new SilentOutput();
  /** Raised by every Play and Stop, so that a sound that still waits for its card is dropped. */
  private requestNumber = 0;
  /** The same for the background. */
  private backgroundRequestNumber = 0;
  private readonly switching = new Queue();
  /** The format that the card last had, by `formatKey`. Null if it could not be opened. */
  private readonly formats = new Map<string, SampleFormat | null>();
  /** Which of several cards with one name the user has picked. Their order can change, so it is never stored. */
  private picked: { device: DeviceId; cardNumber: number } | undefined;

  constructor(
    private readonly paths: AudioPaths,
    private readonly notify: (notice: Notice) => void = () => undefined,
    /** Returns true if the open card is not needed now, so that another Sweepbench may have it. */
    private readonly isIdle: () => boolean = () => false,
  ) {}

  get audioPid(): number | undefined {
    return this.card?.pid;
  }

  /** What is known about the open card. Its Windows volume is kept up to date. */
  get cardInfo(): CardInfo | undefined {
    return this.card?.failure ? undefined : this.card?.info;
  }

  /** The longest time from PortAudio's callback to the card's output, or 0 with no card open. */
  get queuedMs(): number {
    const { card } = this;
    return card?.info ? card.info.latencyMs + hostApiOf(card.config.device).hiddenLatencyMs : 0;
  }

  /** The device that is open and has not failed. */
  get openDevice(): Device | undefined {
    return this.card?.failure ? undefined : this.card?.device;
  }

  /** Returns which of several cards with this name was picked, counting from 1. */
  cardNumberOf(device: DeviceId): number | undefined {
    if (this.card?.failure) this.picked = undefined;
    return this.picked && sameDevice(this.picked.device, device) ? this.picked.cardNumber : undefined;
  }

  /** Picks one of several cards with this name, until a card fails or another is picked. Undefined picks none. */
  async pickCard(device: DeviceId, cardNumber: number | undefined): Promise<void> {
    await this.close();
    this.picked = cardNumber === undefined ? undefined : { device, cardNumber };
  }

  /** Lists the sound cards. Throws a Refusal if PortAudio cannot be loaded. */
  async devices(): Promise<Device[]> {
    // Listing opens each card for a moment, which would get in the way of opening one to play.
    const found = await this.switching.add(() => queryDevices(this.paths));
    // A card that we hold exclusively is invisible to the process that lists.
    const held = this.openDevice;
    const listed = held && found.some((device) => sameDevice(device, held) && device.outputChannels > 0);
    return held && !listed ? [held, ...found] : found;
  }

  /**
   * Returns the format and the Windows volume of a rig's card, and plays nothing. Refuses if the card
   * cannot be opened. A card that is open for other settings is closed first, which ends its sound.
   */
  inspect(rig: Rig, sampleRateHz: number, options: StreamOptions = {}): Promise<CardInfo> {
    const config = rigConfig(rig, sampleRateHz, this.withPickedCard(rig, options));
    const key = formatKey(config);
    return this.switching.add(async () => {
      const { card, cardInfo } = this;
      const mayUseCard = config.mayFollowSystem || !card?.device?.isAlias;
      if (card && cardInfo && mayUseCard && formatKey(card.config) === key) return cardInfo;
      await this.closeCard();
      this.formats.set(key, null);
      const info = await queryCard(this.paths, config);
      this.formats.set(key, info.sampleFormat);
      return info;
    });
  }

  /** Returns the format that a rig's card takes, or null if it cannot be found. It disturbs no sound. */
  async sampleFormat(rig: Rig, sampleRateHz: number): Promise<SampleFormat | null> {
    const preset = presetFormat(rig);
    if (preset) return preset;
    const config = rigConfig(rig, sampleRateHz, this.withPickedCard(rig, {}));
    const key = formatKey(config);
    if (this.formats.has(key)) return this.formats.get(key) ?? null;
    return this.switching.add(async () => {
      // Core Audio would let the question change the rate of the open card, whose stream would then fail.
      const { openDevice, cardInfo } = this;
      const isOpenOnCoreAudio = openDevice?.hostApi === CORE_AUDIO && sameDevice(openDevice, rig.device);
      if (cardInfo && isOpenOnCoreAudio) return cardInfo.sampleFormat;
      if (!this.formats.has(key)) {
        const info = await queryCard(this.paths, config).catch(() => null);
        this.formats.set(key, info?.sampleFormat ?? null);
      }
      return this.formats.get(key) ?? null;
    });
  }

  /** Opens the card ahead of a sound, or refuses as playing would. */
  prepare(rig: Rig | null, sampleRateHz: number, options: PlayOptions = {}): Promise<Output> {
    const config = streamConfig(rig, sampleRateHz, this.withPickedCard(rig, options));
    return this.switching.add(async () => {
      if (this.card && (this.card.failure || !isDeepStrictEqual(this.card.config, config))) {
        await this.closeCard();
      }
      if (!config) return this.silent;
      return this.card ?? this.openCard(config);
    });
  }

  /** If a card is open, sends it a short sound ahead of `play`. It opens no card, and makes no sound. */
  preload(sound: CheckedSound): void {
    requireForListener(sound);
    this.card?.preload(sound);
  }

  /**
   * Stops the sound before, but not the background, and plays this one. Resolves at its end. Throws a Refusal
   * if the card cannot be used.
   */
  async play(sound: CheckedSound, options: PlayOptions = {}): Promise<Outcome> {
    requireForListener(sound);
    this.stopForeground();
    const { requestNumber } = this;
    const output = await this.prepareFor(sound, options);
    return requestNumber === this.requestNumber ? output.play(sound, options.onProgress) : NOT_PLAYED;
  }

  /**
   * Replaces the background with this endless sound, to which `play` then adds its sounds. The caller must
   * check the level of each sum, with `levelsTogether`. Resolves when it has been stopped, and has faded.
   * Rejects with a Refusal if the card fails or is opened with other settings, the Windows volume changes,
   * or a block is refused.
   */
  async playBackground(sound: CheckedSound, options: StreamOptions & BackgroundObserver): Promise<void> {
    requireForListener(sound);
    if (sound.frames !== Infinity) throw new Error('A background must be an endless sound.');
    this.stopBackground();
    const { backgroundRequestNumber } = this;
    const output = await this.prepareFor(sound, options);
    if (backgroundRequestNumber === this.backgroundRequestNumber) await output.playBackground(sound, options);
  }

  /** Fades out the background within 10 ms, and leaves any other sound playing. */
  stopBackground(): void {
    this.backgroundRequestNumber += 1;
    this.card?.stopBackground();
    this.silent.stopBackground();
  }

  /** Fades out the sound and the background. */
  stop(): void {
    this.stopForeground();
    this.stopBackground();
  }

  /** Fades out and closes the card. The next sound opens it again. */
  close(): Promise<void> {
    this.stop();
    return this.switching.add(() => this.closeCard());
  }

  private stopForeground(): void {
    this.requestNumber += 1;
    this.card?.stop();
    this.silent.stop();
  }

  private prepareFor(sound: CheckedSound, options: StreamOptions): Promise<Output> {
    const calibrating = sound.purpose === 'calibration';
    return this.prepare(sound.rig, sound.sampleRateHz, { ...options, calibrating });
  }

  private withPickedCard(rig: Rig | null, options: StreamOptions): StreamOptions {
    return rig ? { cardNumber: this.cardNumberOf(rig.device), ...options } : options;
  }

  private async openCard(config: StreamConfig): Promise<CardOutput> {
    this.claim = await claimCard(config, () => this.giveUpCard());
    const onIdleFailure = ({ problem }: Refusal): void => this.notify({ tone: 'error', problem });
    const card = new CardOutput(this.paths, config, onIdleFailure);
    this.card = card;
    await card.opened;
    if (card.info) this.formats.set(formatKey(config), card.info.sampleFormat);
    if (card.info?.resampledToHz) {
      const message = `The system converts this audition from ${config.sampleRateHz} to ${card.info.resampledToHz} Hz. On a rig, nothing is converted.`;
      this.notify({ tone: 'info', problem: { message } });
    }
    return card;
  }

  private async closeCard(): Promise<void> {
    await this.card?.close();
    this.card = undefined;
    this.claim?.release();
    this.claim = undefined;
  }

  private async giveUpCard(): Promise<boolean> {
    if (!this.isIdle()) return false;
    await this.close();
    return true;
  }
}
