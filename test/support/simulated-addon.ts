export const RATE_HZ = 48_000;
export const BUFFER_FRAMES = 480;
export const LATENCY_MS = 30;
export const FADE_FRAMES = 480;
const RING_FRAMES = 2 ** 19;

/**
 * The addon and a card behind it, for tests on a fake clock. It keeps the contract in main/audio/addon.ts,
 * and takes one buffer every 10 ms. Only the left channel is kept.
 */
export class SimulatedAddon {
  /** Everything that the card has been given, with the silence between sounds. */
  readonly output: number[] = [];
  /** When the first frame of `output` left the card, by performance.now(). */
  firstFrameMs = NaN;
  private readonly ring: number[] = [];
  private log: number[][] = [];
  private played = 0;
  private fadedFrames = 0;
  private stopping = false;
  private moreToCome = false;
  private backgroundRing: number[] = [];
  private backgroundState: 'off' | 'sounding' | 'stopping' = 'off';
  private backgroundFadedFrames = 0;
  private stalledUntilMs = 0;
  private isRecording = false;
  /** The input hears the output with no delay. */
  private readonly recorded: number[] = [];

  /** The card takes no buffer for this long, and PortAudio flags nothing. */
  stall(durationMs: number) {
    this.stalledUntilMs = performance.now() + durationMs;
  }

  listDevices() {
    const device = { id: 0, name: 'labcard', hostApi: 'ALSA', outputChannels: 2, inputChannels: 0 };
    return [{ ...device, defaultSampleRateHz: RATE_HZ, isDefault: true, isHostApiDefault: true }];
  }
  supportsFormat = () => true;
  alsaFormats = () => [{ bits: 32, isFloat: true }];
  openStream = () => LATENCY_MS / 1000;
  clockS = () => performance.now() / 1000;

  startStream() {
    setInterval(() => this.takeBuffer(), (1000 * BUFFER_FRAMES) / RATE_HZ);
  }

  writeRing(stereo: Float32Array, _trigger: Float32Array | null, last: boolean) {
    if (this.stopping || this.ring.length + stereo.length / 2 - this.played > RING_FRAMES) return false;
    for (let i = 0; i < stereo.length; i += 2) this.ring.push(stereo[i]);
    this.moreToCome = !last;
    return true;
  }

  fadeOut() {
    this.moreToCome = false;
    this.stopping = true;
  }

  writeBackground(stereo: Float32Array) {
    const fits = this.backgroundRing.length + stereo.length / 2 <= RING_FRAMES;
    if (this.backgroundState === 'stopping' || !fits) return false;
    for (let i = 0; i < stereo.length; i += 2) this.backgroundRing.push(stereo[i]);
    this.backgroundState = 'sounding';
    return true;
  }

  fadeOutBackground() {
    this.backgroundState = 'stopping';
  }

  setRecording(on: boolean) {
    this.isRecording = on;
  }

  readRing(into: Float32Array) {
    const frames = this.recorded.splice(0, into.length);
    into.set(frames);
    return frames.length;
  }

  ringStatus() {
    const { stopping, played } = this;
    const backgroundStopping = this.backgroundState === 'stopping';
    return {
      stopping,
      backgroundStopping,
      played,
      written: this.ring.length,
      streamFrames: this.output.length,
    };
  }

  readCallbackLog(into: Float64Array) {
    const entries = this.log.splice(0, Math.floor(into.length / 7));
    into.set(entries.flat());
    return entries.length;
  }

  private takeBackground() {
    if (this.backgroundState !== 'stopping') return this.backgroundRing.splice(0, BUFFER_FRAMES);
    const room = Math.min(BUFFER_FRAMES, FADE_FRAMES - this.backgroundFadedFrames);
    const taken = this.backgroundRing.splice(0, room);
    const faded = taken.map((sample, i) => sample * (1 - (this.backgroundFadedFrames + i + 1) / FADE_FRAMES));
    this.backgroundFadedFrames += taken.length;
    if (taken.length < BUFFER_FRAMES) {
      this.backgroundRing = [];
      this.backgroundFadedFrames = 0;
      this.backgroundState = 'off';
    }
    return faded;
  }

  private takeBuffer() {
    if (performance.now() <= this.stalledUntilMs) return;
    if (this.output.length === 0) this.firstFrameMs = performance.now() + LATENCY_MS;
    const room = this.stopping ? Math.min(BUFFER_FRAMES, FADE_FRAMES - this.fadedFrames) : BUFFER_FRAMES;
    const taken = this.ring.slice(this.played, this.played + room);
    const isShort = taken.length < BUFFER_FRAMES;
    const background = this.takeBackground();
    const backgroundIsDry = this.backgroundState === 'sounding' && background.length < BUFFER_FRAMES;
    const flag = Number((isShort && this.moreToCome) || backgroundIsDry);
    const first = this.output.length;
    const lead = LATENCY_MS / 1000;
    this.log.push([this.clockS(), lead, first, BUFFER_FRAMES, taken.length, flag, background.length]);
    for (const sample of taken) {
      if (this.stopping) this.fadedFrames++;
      this.output.push(sample * (1 - this.fadedFrames / FADE_FRAMES));
    }
    this.output.push(...Array(BUFFER_FRAMES - taken.length).fill(0));
    for (const [i, sample] of background.entries()) this.output[first + i] += sample;
    if (this.isRecording) this.recorded.push(...this.output.slice(first));
    this.played += taken.length;
    if (this.stopping && isShort) {
      this.played = this.ring.length;
      this.fadedFrames = 0;
      this.stopping = false;
    }
  }
}
