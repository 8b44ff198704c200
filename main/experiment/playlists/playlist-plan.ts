import { LRUCache } from 'lru-cache';
import type { Playlist } from '../../../shared/model/experiment';
import type { PlaylistTrial } from '../../../shared/model/run';
import { withParts } from '../../../shared/model/stimulus';
import { hasFreshSound, isTransient } from '../../../shared/model/stimulus-traits';
import { cached } from '../../../shared/util/lazy';
import { formatNumber, framesToMs, msToFrames, roundOffFloatError } from '../../../shared/util/units';
import { presentStimulus } from '../../calibration/present-stimulus';
import { withGain, type Presentation } from '../../calibration/presentation';
import { deriveSeed, seededRandom } from '../../../shared/util/random';
import { SILENCE, type Signal } from '../../dsp/signal';
import { designedFrames } from '../../synthesis/design';
import { Synthesizer } from '../../synthesis/synthesizer';
import { countsOf, itemsPerRepeat, orderOfRepeat } from './playlist-order';
import { triggerPulse, type RenderContext } from '../render-context';
import { SEED_KEYS } from '../seed-keys';
import { streamOf } from './sound-stream';

export type PlaylistItem = Pick<PlaylistTrial, 'index' | 'seed' | 'stimulus' | 'inverted' | 'triggerCode'>;

/** An unbroken stream of the items from `firstIndex` on. */
export interface Segment extends Presentation {
  firstIndex: number;
  /** Where each designed sound starts, counted from the first frame of the stream. */
  onsetFrames: Float64Array;
}

interface StimulusInfo {
  frames: number;
  /** The duration in frames before rounding. */
  exactFrames: number;
  /** True if its last frame holds next to nothing, so that the next sound may begin on it. */
  endsInSilence: boolean;
  hasFreshSound: boolean;
}

/** Only a few repeats and sounds are cached, so that a long list is never in memory whole. */
const CACHE_SIZE = 32;

/** The order, timing and sounds of a playlist, all drawn from its seed. */
export class PlaylistPlan {
  readonly length: number;
  private readonly repeats = new LRUCache<number, PlaylistItem[]>({ max: CACHE_SIZE });
  private readonly sounds = new LRUCache<string, Presentation>({ max: CACHE_SIZE });
  private readonly stimulusInfo = new Map<string, StimulusInfo>();
  private readonly perRepeat: number;
  /** Each stimulus's number, from 1. */
  private readonly codes: Map<string, number>;
  private readonly pulses = new Map<number, Signal>();

  constructor(
    private readonly renderContext: RenderContext,
    private readonly playlist: Playlist,
    private readonly seed: number,
  ) {
    this.perRepeat = itemsPerRepeat(playlist);
    this.length = this.perRepeat * playlist.repeats;
    this.codes = new Map([...countsOf(playlist).keys()].map((name, i) => [name, i + 1]));
  }

  /** Returns the item at this position in the whole run, counting from 0. */
  item(index: number): PlaylistItem {
    const count = this.perRepeat;
    const repeat = Math.floor(index / count);
    const items = cached(this.repeats, repeat, () => this.itemsOf(repeat));
    return items[index % count];
  }

  framesOf(name: string): number {
    return this.infoOf(name).frames;
  }

  /** Returns a warning if the stimulus, in whole frames, lasts longer than the time from its onset to the next. */
  driftWarnings(name: string): string[] {
    const { sampleRateHz } = this.renderContext;
    const { frames, exactFrames, endsInSilence } = this.infoOf(name);
    const periodFrames = exactFrames + (this.playlist.gapMs * sampleRateHz) / 1000;
    if (endsInSilence || roundOffFloatError(periodFrames) >= frames) return [];
    const durationMs = formatNumber(framesToMs(frames, sampleRateHz), 4);
    return [
      `In whole samples "${name}" lasts ${durationMs} ms, so each later onset is delayed by the difference. Give it ramps, or add a gap.`,
    ];
  }

  /** Returns the pulse that marks a stimulus's onset, if triggers are on. */
  pulseOf(name: string): Signal | undefined {
    const { trigger, triggerMs, triggerCoding } = this.playlist;
    if (!trigger) return undefined;
    const code = Number(this.codes.get(name));
    const lengthMs = triggerCoding === 'length' ? code * triggerMs : triggerMs;
    const height = triggerCoding === 'height' ? code / this.codes.size : 1;
    return cached(this.pulses, code, () => triggerPulse(lengthMs, this.renderContext.sampleRateHz, height));
  }

  /** Returns a key that is equal for items that sound the same. */
  soundKey(item: PlaylistItem): string {
    const noiseSeed = this.infoOf(item.stimulus).hasFreshSound && item.seed;
    return JSON.stringify([item.stimulus, item.inverted, noiseSeed]);
  }

  /** Returns one item’s sound, not yet checked for safety. Throws a Refusal if it cannot be made. */
  sound(item: PlaylistItem): Presentation {
    return cached(this.sounds, this.soundKey(item), () => {
      const { openSoundFile, rig, correction } = this.renderContext;
      const synthesizer = new Synthesizer(this.renderContext, openSoundFile, item.seed);
      const sound = presentStimulus(synthesizer, item.stimulus, rig, { correction });
      return item.inverted ? withGain(sound, -1) : sound;
    });
  }

  /** Returns the items from `firstIndex` up to `endIndex` as one stream. Their sounds are made as it is read. */
  segment(firstIndex: number, endIndex: number = this.length): Segment {
    const { onsetFrames, endFrame } = this.schedule(firstIndex, endIndex);
    const lastPulse = this.pulseOf(this.item(endIndex - 1).stimulus);
    const lastOnsetFrame = onsetFrames[onsetFrames.length - 1];
    const designedEndFrame = Math.max(endFrame, lastOnsetFrame + (lastPulse?.frames ?? 0));
    const stream = streamOf(this.renderContext, onsetFrames, designedEndFrame, {
      sound: (position) => this.sound(this.item(firstIndex + position)),
      pulse: lastPulse && ((position) => this.pulseOf(this.item(firstIndex + position).stimulus) ?? SILENCE),
    });
    const playedOnsetFrames = onsetFrames.map((onsetFrame) => stream.leadFrames + onsetFrame);
    return { ...stream, firstIndex, onsetFrames: playedOnsetFrames };
  }

  /** Each onset is rounded once, from the exact time since the start, so rounding errors never add up. */
  private schedule(firstIndex: number, endIndex: number): { onsetFrames: Float64Array; endFrame: number } {
    const { sampleRateHz } = this.renderContext;
    const { gapMs } = this.playlist;
    const onsetFrames = new Float64Array(endIndex - firstIndex);
    let exactOnsetFrame = 0;
    let endFrame = 0;
    let firstFreeFrame = 0;
    for (let i = 0; i < onsetFrames.length; i++) {
      const info = this.infoOf(this.item(firstIndex + i).stimulus);
      onsetFrames[i] = Math.max(firstFreeFrame, Math.round(exactOnsetFrame));
      endFrame = onsetFrames[i] + info.frames;
      firstFreeFrame = info.endsInSilence ? endFrame - 1 : endFrame;
      const extraMs = this.drawJitterMs(firstIndex + i);
      exactOnsetFrame += info.exactFrames + ((gapMs + extraMs) * sampleRateHz) / 1000;
    }
    return { onsetFrames, endFrame };
  }

  private drawJitterMs(index: number): number {
    const { jitterMs } = this.playlist;
    if (jitterMs === 0) return 0;
    const random = seededRandom(this.seed, SEED_KEYS.gap, index);
    return jitterMs * random();
  }

  private itemsOf(repeat: number): PlaylistItem[] {
    const { alternatePolarity, trigger, triggerCoding } = this.playlist;
    const names = orderOfRepeat(this.playlist, seededRandom(this.seed, SEED_KEYS.order, repeat));
    const counts = countsOf(this.playlist);
    const hasCodes = trigger && triggerCoding !== 'none';
    const playedCounts = new Map<string, number>();
    return names.map((stimulus, i) => {
      // Each stimulus alternates by itself, so that each gets both polarities equally often.
      const earlierCount = playedCounts.get(stimulus) ?? repeat * (counts.get(stimulus) ?? 0);
      playedCounts.set(stimulus, earlierCount + 1);
      const index = repeat * names.length + i;
      return {
        index,
        seed: deriveSeed(this.seed, SEED_KEYS.trial, index),
        stimulus,
        inverted: alternatePolarity && earlierCount % 2 === 1,
        ...(hasCodes && { triggerCode: this.codes.get(stimulus) }),
      };
    });
  }

  private infoOf(name: string): StimulusInfo {
    return cached(this.stimulusInfo, name, () => {
      const { sampleRateHz, stimuli, openSoundFile } = this.renderContext;
      const synthesizer = new Synthesizer(this.renderContext, openSoundFile);
      const frames = designedFrames(synthesizer, name);
      const stimulus = synthesizer.find(name);
      const lastsAsStated =
        'durationMs' in stimulus && msToFrames(stimulus.durationMs, sampleRateHz) === frames;
      const durationMs = lastsAsStated ? stimulus.durationMs : framesToMs(frames, sampleRateHz);
      return {
        frames,
        exactFrames: (durationMs * sampleRateHz) / 1000,
        endsInSilence:
          stimulus.kind !== 'mix' &&
          frames > 1 &&
          (stimulus.rampMs > 0 || stimulus.kind === 'click' || isTransient(stimulus)),
        hasFreshSound: hasFreshSound(withParts(stimuli, [name])),
      };
    });
  }
}
