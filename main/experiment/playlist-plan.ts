import { bisectRight } from 'd3-array';
import { LRUCache } from 'lru-cache';
import type { Playlist } from '../../shared/model/experiment';
import type { PlaylistTrial } from '../../shared/model/run';
import { byEar, withParts } from '../../shared/model/stimulus';
import { cached } from '../../shared/util/lazy';
import { framesToMs, msToFrames } from '../../shared/util/units';
import { attenuated, earPaths, presentStimulus, type Presentation } from '../calibration/presentation';
import { deriveSeed, seeded, shuffled } from '../dsp/random';
import { addPlaced, type Signal } from '../dsp/signal';
import { Synthesizer } from '../synthesis/synthesizer';
import { DRAW } from './draws';
import { hasFreshNoise, triggerPulse, type RenderContext } from './render-context';

export type PlaylistItem = Pick<PlaylistTrial, 'index' | 'seed' | 'stimulus' | 'inverted'>;

/** An unbroken stream of the items from `firstIndex` on. */
export interface Segment extends Presentation {
  firstIndex: number;
  onsetFrames: Float64Array;
}

/** Only a few repeats and sounds are cached, so that a long list is never in memory whole. */
const CACHE_SIZE = 16;

/** The order, timing and sounds of a playlist, all drawn from its seed. */
export class PlaylistPlan {
  readonly length: number;
  private readonly repeats = new LRUCache<number, PlaylistItem[]>({ max: CACHE_SIZE });
  private readonly sounds = new LRUCache<string, Presentation>({ max: CACHE_SIZE });
  private readonly facts = new Map<string, { frames: number; exactFrames: number; fresh: boolean }>();

  constructor(
    private readonly renderContext: RenderContext,
    private readonly playlist: Playlist,
    private readonly seed: number,
  ) {
    this.length = playlist.stimuli.length * playlist.repeats;
  }

  item(index: number): PlaylistItem {
    const count = this.playlist.stimuli.length;
    const repeat = Math.floor(index / count);
    return cached(this.repeats, repeat, () => this.itemsOf(repeat))[index % count];
  }

  framesOf(name: string): number {
    return this.factsOf(name).frames;
  }

  /** The same for items that sound the same. */
  soundKey(item: PlaylistItem): string {
    return JSON.stringify([item.stimulus, item.inverted, this.factsOf(item.stimulus).fresh && item.seed]);
  }

  sound(item: PlaylistItem): Presentation {
    return cached(this.sounds, this.soundKey(item), () => {
      const sound = presentStimulus(
        new Synthesizer(this.renderContext, this.renderContext.openSoundFile, item.seed),
        item.stimulus,
        this.renderContext.rig,
      );
      return item.inverted ? attenuated(sound, -1) : sound;
    });
  }

  /** Each onset is rounded once, from the exact time since the start, so rounding never adds up. */
  segment(firstIndex: number): Segment {
    const { sampleRateHz, rig } = this.renderContext;
    const { gapMs, jitterMs, trigger, triggerMs } = this.playlist;
    const onsetFrames = new Float64Array(this.length - firstIndex);
    let [exactFrames, endFrame] = [0, 0];
    for (let i = 0; i < onsetFrames.length; i++) {
      const facts = this.factsOf(this.item(firstIndex + i).stimulus);
      onsetFrames[i] = Math.max(endFrame, Math.round(exactFrames));
      endFrame = onsetFrames[i] + facts.frames;
      const extraMs = jitterMs && jitterMs * seeded(this.seed, DRAW.gap, firstIndex + i)();
      exactFrames += facts.exactFrames + ((gapMs + extraMs) * sampleRateHz) / 1000;
    }
    const pulse = trigger ? triggerPulse(triggerMs, sampleRateHz) : undefined;
    const frames = Math.max(endFrame, onsetFrames[onsetFrames.length - 1] + (pulse?.frames ?? 0));
    const lane = (pick: (item: PlaylistItem) => Signal): Signal => ({
      frames,
      fill: (out, start) => {
        out.fill(0);
        const firstHeard = Math.max(0, bisectRight(onsetFrames, start) - 1);
        for (let i = firstHeard; onsetFrames[i] < start + out.length; i++) {
          addPlaced(out, start, {
            content: pick(this.item(firstIndex + i)),
            onsetFrame: onsetFrames[i],
            gain: 1,
          });
        }
      },
    });
    const side = (which: 'ear' | 'card'): Presentation['ear'] =>
      byEar((ear) => lane((item) => this.sound(item)[which][ear]));
    const ear = side('ear');
    const card = rig?.left.response || rig?.right.response ? side('card') : ear;
    return { sampleRateHz, frames, ear, card, trigger: pulse && lane(() => pulse), firstIndex, onsetFrames };
  }

  private itemsOf(repeat: number): PlaylistItem[] {
    const { stimuli, order, alternatePolarity } = this.playlist;
    const names = order === 'shuffled' ? shuffled(stimuli, seeded(this.seed, DRAW.order, repeat)) : stimuli;
    const perRepeat = new Map<string, number>();
    for (const name of names) perRepeat.set(name, (perRepeat.get(name) ?? 0) + 1);
    const seen = new Map<string, number>();
    return names.map((stimulus, i) => {
      // Each stimulus alternates by itself, so that each gets both polarities equally often.
      const before = seen.get(stimulus) ?? repeat * (perRepeat.get(stimulus) ?? 0);
      seen.set(stimulus, before + 1);
      const index = repeat * names.length + i;
      return {
        index,
        seed: deriveSeed(this.seed, DRAW.trial, index),
        stimulus,
        inverted: alternatePolarity && before % 2 === 1,
      };
    });
  }

  private factsOf(name: string): { frames: number; exactFrames: number; fresh: boolean } {
    return cached(this.facts, name, () => {
      const { sampleRateHz, stimuli, openSoundFile } = this.renderContext;
      const synthesizer = new Synthesizer(this.renderContext, openSoundFile);
      const { frames } = synthesizer.sound(name, earPaths(null));
      const stimulus = synthesizer.find(name);
      const typed = 'durationMs' in stimulus && msToFrames(stimulus.durationMs, sampleRateHz) === frames;
      const durationMs = typed ? stimulus.durationMs : framesToMs(frames, sampleRateHz);
      return {
        frames,
        exactFrames: (durationMs * sampleRateHz) / 1000,
        fresh: hasFreshNoise(withParts(stimuli, [name])),
      };
    });
  }
}
