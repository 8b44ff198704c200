// Gives one source of a stimulus its level, its ramps and its interaural delay.
import { byEar, EARS, type ByEar, type Ear, type Source } from '../../shared/model/stimuli/stimulus';
import { lazy } from '../../shared/util/lazy';
import { Refusal } from '../../shared/util/refusal';
import { dbToGain, formatNumber, framesToMs, msToFrames } from '../../shared/util/units';
import type { Filter } from '../dsp/frequency-domain';
import { gated, SILENCE, sum, type Signal } from '../dsp/signal';
import type { EarPath } from './ear-path';
import { plainShaping, type SoundGenerator } from './generators/generator';
import { lagFrames } from './interaural-delay';
import { offsetToSplDb } from './levels/level';
import { LOOP_ONSET_MS, repeatedSource } from './loops';
import type { Layer } from './mix';

/** How long a source sounds: for its duration, on and on after its onset ramp, or again and again with its ramps. */
export type Extent = 'once' | 'endless' | 'repeated';

/** Returns the linear gain for a layer’s level, ILD and polarity in one ear. It is 0 if that ear is not played. */
export function gainAtEar(
  { source, gains }: Layer,
  generator: SoundGenerator,
  ear: Ear,
  path: EarPath,
  sampleRateHz: number,
): number {
  if (source.ear !== 'both' && source.ear !== ear) return 0;
  if (generator.isSilentIn?.(ear)) return 0;
  const levelled = source.levelDb === null ? { ...source, ...generator.inputLevel } : source;
  const offsetDb = offsetToSplDb(levelled, generator, sampleRateHz, path);
  const levelDb = Number(levelled.levelDb) + (ear === 'right' ? source.ildDb : -source.ildDb) / 2 + offsetDb;
  const levelDbFs =
    levelled.levelUnit === 'fs' ? levelDb + (path.cardOffsetDb ?? 0) : levelDb - path.fullScaleDbSpl;
  const isInverted = source.polarity === 'inverted' || source.polarity === `${ear}-inverted`;
  const ownGain = (isInverted ? -1 : 1) * dbToGain(levelDbFs);
  return gains[ear] * ownGain;
}

function requireRampsFit(source: Source, { frames }: SoundGenerator, sampleRateHz: number): void {
  if (2 * msToFrames(source.rampMs, sampleRateHz) <= frames + 1) return;
  const halfMs = formatNumber(framesToMs(frames, sampleRateHz) / 2, 2);
  throw new Refusal(`Two ramps do not fit in the duration. Use ${halfMs} ms or less.`, { field: 'rampMs' });
}

/** One source as the ears should get it. The constructor throws a Refusal if it cannot be made. */
export class DesignedSource {
  readonly source: Source;
  readonly onsetFrame: number;
  readonly rampFrames: number;
  /** One pass in each ear, from the start of its onset ramp. It has no end if the extent is endless. */
  readonly passes: ByEar<Signal>;
  /** Its length with the interaural delay. It is Infinity unless it sounds once. */
  readonly frames: number;
  private readonly gain: ByEar<number>;
  /** The ears share it if nothing differs between them, so that it is computed once. */
  private readonly plainCarrier = lazy(() =>
    this.generator.carrier(plainShaping('left', this.extent === 'endless')),
  );

  constructor(
    layer: Layer,
    readonly generator: SoundGenerator,
    readonly extent: Extent,
    paths: ByEar<EarPath>,
    readonly sampleRateHz: number,
  ) {
    const { source } = layer;
    requireRampsFit(source, generator, sampleRateHz);
    this.source = source;
    this.onsetFrame = layer.onsetFrame;
    const shortestRampMs = extent === 'endless' ? LOOP_ONSET_MS : 0;
    this.rampFrames = msToFrames(Math.max(source.rampMs, shortestRampMs), sampleRateHz);
    this.gain = byEar((ear) => gainAtEar(layer, generator, ear, paths[ear], sampleRateHz));
    this.passes = byEar((ear) => this.passWithCarrierThrough(undefined, ear));
    const earFrames = EARS.map((ear) => this.extended(this.passes[ear], ear).frames);
    this.frames = Math.max(this.passFrames, ...earFrames);
  }

  /** The steady level in each ear, as the amplitude of an equally strong sine. A processed sound is measured for it. */
  get amplitude(): ByEar<number> {
    return byEar((ear) => Math.abs(this.gain[ear]) * this.generator.totalGain(ear));
  }

  get isSameInBothEars(): boolean {
    return this.gain.left === this.gain.right && this.source.itdUs === 0 && !this.generator.stereo;
  }

  isPlayedIn(ear: Ear): boolean {
    return this.gain[ear] !== 0;
  }

  /** Returns one pass whose carrier went through a filter before the ramps were put on. */
  passWithCarrierThrough(filter: Filter | undefined, ear: Ear): Signal {
    if (!this.isPlayedIn(ear)) return SILENCE;
    const { generator } = this;
    const [, delayFrames] = lagFrames(this.source, ear, this.sampleRateHz);
    const shaping = { ear, correction: filter, delayFrames, looped: this.extent === 'endless' };
    const isPlain = !filter && delayFrames === 0 && !generator.stereo;
    const carrier = isPlain ? this.plainCarrier() : generator.carrier(shaping);
    const rampDelayFrames = generator.startsWithPulse ? 0 : delayFrames;
    return gated(carrier, this.passFrames, this.rampFrames, this.gain[ear], rampDelayFrames);
  }

  /** Returns a pass after the whole frames of this ear's delay, and repeated if the extent says so. */
  extended(pass: Signal, ear: Ear): Signal {
    if (pass === SILENCE) return SILENCE;
    const { source, sampleRateHz } = this;
    const [wholeFrames] = lagFrames(source, ear, sampleRateHz);
    const content = this.extent === 'repeated' ? repeatedSource(pass, source, sampleRateHz) : pass;
    return wholeFrames ? sum([{ content, onsetFrame: wholeFrames, gain: 1 }]) : content;
  }

  private get passFrames(): number {
    return this.extent === 'endless' ? Infinity : this.generator.frames;
  }
}
