import { LRUCache } from 'lru-cache';
import type { Playlist } from '../../../shared/model/experiments/experiment';
import type { PlaylistTrial } from '../../../shared/model/run';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { withParts } from '../../../shared/model/stimuli/stimulus-lookup';
import { hasFreshSound, isMeasured, isTransient } from '../../../shared/model/stimuli/stimulus-traits';
import { cached } from '../../../shared/util/lazy';
import { deriveSeed, seededRandom } from '../../../shared/util/random';
import { formatNumber, framesToMs, msToFrames, roundOffFloatError } from '../../../shared/util/units';
import { withBackground } from '../../calibration/background';
import { earPaths, presentStimulus } from '../../calibration/present-stimulus';
import { withGain, type Presentation } from '../../calibration/presentation';
import { SILENCE, type Signal } from '../../dsp/signal';
import { designedFrames } from '../../synthesis/design';
import { withDrawnItems } from '../../synthesis/items/item-sound';
import { Synthesizer } from '../../synthesis/synthesizer';
import { triggerPulse, type RenderContext } from '../render-context';
import { SEED_KEYS } from '../seed-keys';
import { stimuliFor } from '../trials/condition-stimuli';
import { RunItems, stretchField } from '../trials/run-items';
import { valuesAtMiddle } from '../variables/draw-ends';
import { PlaylistItems, type PlaylistItem } from './playlist-items';
import { streamOf } from './sound-stream';

/** An unbroken stream of the items from `firstIndex` on. */
export interface Segment extends Presentation {
  firstIndex: number;
  /** Where each designed sound starts, counted from the first frame of the stream. */
  onsetFrames: Float64Array;
  /** The endless sound that is in it, if any. */
  background?: Presentation;
}

interface StimulusInfo {
  frames: number;
  /** The duration in frames before rounding. */
  exactFrames: number;
  /** True if its last frame holds next to nothing, so that the next sound may begin on it. */
  endsInSilence: boolean;
  hasFreshSound: boolean;
  /** True if it must be measured before it plays, and is long enough for that to delay Stop. */
  isSlowToMake: boolean;
}

/** Only a few sounds are cached, so that a long list is never in memory whole. */
const CACHED_SOUNDS = 32;
const SHORTEST_SLOW_SOUND_MS = 250;
/** A stream is read this far ahead at most, by the filters that correct it and check it. */
const READ_AHEAD_MS = 1000;
const CACHED_LENGTHS = 50_000;
/** No other number changes a sound's length, so a list with a roved level is timed without making every sound. */
const TIMING_FIELD = /(Ms|Us)$|^steps\..*(Deg|points\.\d+\.frequencyHz)$/;

/** The timing and the sounds of a playlist, all drawn from its seed. */
export class PlaylistPlan {
  readonly items: PlaylistItems;
  private readonly sounds = new LRUCache<string, Presentation>({ max: CACHED_SOUNDS });
  private readonly stimulusInfo = new LRUCache<string, StimulusInfo>({ max: CACHED_LENGTHS });
  private readonly measuredAhead = new LRUCache<string, Synthesizer>({ max: CACHED_SOUNDS / 2 });
  private readonly pulses = new Map<number, Signal>();
  private readonly backgroundStimuli = new Map<number | undefined, { stimuli: Stimulus[]; key: string }>();

  constructor(
    private readonly renderContext: RenderContext,
    private readonly playlist: Playlist,
    private readonly seed: number,
  ) {
    this.items = new PlaylistItems(playlist, seed, renderContext);
  }

  framesOf(item: PlaylistItem): number {
    return this.infoOf(item).frames;
  }

  /** Returns a warning if a stimulus, in whole frames, lasts longer than the time from its onset to the next. */
  driftWarnings(name: string, stimuli: Stimulus[] = this.renderContext.stimuli): string[] {
    const { sampleRateHz } = this.renderContext;
    const { frames, exactFrames, endsInSilence } = this.measure(stimuli, name);
    const periodFrames = exactFrames + (this.playlist.gapMs * sampleRateHz) / 1000;
    if (endsInSilence || roundOffFloatError(periodFrames) >= frames) return [];
    const durationMs = formatNumber(framesToMs(frames, sampleRateHz), 4);
    return [
      `In whole samples "${name}" lasts ${durationMs} ms, so each later onset is delayed by the difference. Give it ramps, or add a gap.`,
    ];
  }

  /** Returns the pulse that marks an item's onset, if triggers are on. */
  pulseOf(item: Pick<PlaylistItem, 'stimulus' | 'inverted'>): Signal | undefined {
    const { trigger, triggerMs, triggerCoding } = this.playlist;
    if (!trigger) return undefined;
    const code = this.items.codeOf(item);
    const lengthMs = triggerCoding === 'length' ? code * triggerMs : triggerMs;
    const height = triggerCoding === 'height' ? code / this.items.codeCount : 1;
    return cached(this.pulses, code, () => triggerPulse(lengthMs, this.renderContext.sampleRateHz, height));
  }

  /** Returns a key that is equal for items that sound the same. */
  soundKey(item: PlaylistItem): string {
    const noiseSeed = this.infoOf(item).hasFreshSound && item.seed;
    return JSON.stringify([
      item.stimulus,
      item.inverted,
      noiseSeed,
      item.conditionIndex,
      this.items.setResultsOf(item),
      item.items,
    ]);
  }

  /** Returns the stimuli with an item's values in place. Throws a Refusal for a value that a field cannot take. */
  stimuliOf(item: PlaylistItem): Stimulus[] {
    const { stimuli } = this.renderContext;
    const { set, conditions } = this.playlist;
    const isChanged = set.length > 0 || conditions.length > 0;
    const changed = isChanged
      ? stimuliFor(stimuli, this.items.inputsOf(item), this.items.setResultsOf(item))
      : stimuli;
    return withDrawnItems(changed, item.items);
  }

  /** Returns the field that logs the places in files that an item plays. */
  stretchFieldOf(item: PlaylistItem): Pick<PlaylistTrial, 'stretchStartsMs'> {
    if (!this.infoOf(item).hasFreshSound) return {};
    return stretchField([
      { synthesizer: this.synthesizerOf(this.stimuliOf(item), item.seed), name: item.stimulus },
    ]);
  }

  synthesizerOf(stimuli: Stimulus[], freshSeed?: number): Synthesizer {
    const { sampleRateHz, openSoundFile } = this.renderContext;
    return new Synthesizer({ sampleRateHz, stimuli }, openSoundFile, freshSeed);
  }

  /** Returns one item’s sound, not yet checked for safety. Throws a Refusal if it cannot be made. */
  sound(item: PlaylistItem): Presentation {
    const key = this.soundKey(item);
    return cached(this.sounds, key, () => {
      const { rig, correction } = this.renderContext;
      const synthesizer = this.measuredAhead.get(key) ?? this.synthesizerOf(this.stimuliOf(item), item.seed);
      const sound = presentStimulus(synthesizer, item.stimulus, rig, { correction });
      return item.inverted ? withGain(sound, -1) : sound;
    });
  }

  /**
   * Returns the items from `firstIndex` on as one stream, of at most `mostItems`. It ends where a condition changes the
   * background. Their sounds are made as it is read.
   */
  segment(firstIndex: number, mostItems: number = Infinity): Segment {
    const { items, renderContext } = this;
    const endIndex = Math.min(firstIndex + mostItems, this.endOfBackground(firstIndex));
    const { onsetFrames, endFrame } = this.schedule(firstIndex, endIndex);
    const lastPulse = this.pulseOf(items.at(endIndex - 1));
    const lastOnsetFrame = onsetFrames[onsetFrames.length - 1];
    const designedEndFrame = Math.max(endFrame, lastOnsetFrame + (lastPulse?.frames ?? 0));
    const stream = streamOf(renderContext, onsetFrames, designedEndFrame, {
      sound: (position) => this.sound(items.at(firstIndex + position)),
      pulse: lastPulse && ((position) => this.pulseOf(items.at(firstIndex + position)) ?? SILENCE),
    });
    const background = this.backgroundFrom(firstIndex);
    const { sound, delayFrames } = background
      ? withBackground(stream, background)
      : { sound: stream, delayFrames: 0 };
    const playedOnsetFrames = onsetFrames.map((onsetFrame) => delayFrames + stream.leadFrames + onsetFrame);
    const prepareUntil = this.preparerOf(firstIndex, playedOnsetFrames);
    return { ...sound, firstIndex, onsetFrames: playedOnsetFrames, background, prepareUntil };
  }

  private preparerOf(firstIndex: number, onsetFrames: Float64Array): Presentation['prepareUntil'] {
    const aheadFrames = msToFrames(READ_AHEAD_MS, this.renderContext.sampleRateHz);
    let position = 0;
    return (frame) => {
      const slowItems: PlaylistItem[] = [];
      for (; onsetFrames[position] < frame + aheadFrames; position++) {
        const item = this.items.at(firstIndex + position);
        if (this.infoOf(item).isSlowToMake) slowItems.push(item);
      }
      return slowItems.length > 0 ? this.measureAhead(slowItems) : null;
    };
  }

  private async measureAhead(items: PlaylistItem[]): Promise<void> {
    for (const item of items) {
      const make = (): Synthesizer => this.synthesizerOf(this.stimuliOf(item), item.seed);
      const synthesizer = cached(this.measuredAhead, this.soundKey(item), make);
      await synthesizer.measureAhead([item.stimulus], earPaths(this.renderContext.rig), {});
    }
  }

  private backgroundOf(name: string, index: number): { stimuli: Stimulus[]; key: string } {
    const item = this.items.at(index);
    return cached(this.backgroundStimuli, item.conditionIndex, () => {
      const inputs = this.items.inputsOf(item);
      const all = stimuliFor(this.renderContext.stimuli, inputs, valuesAtMiddle(inputs).set);
      const items = new RunItems(this.renderContext, this.playlist, this.seed).ofBackground(inputs.condition);
      const stimuli = withDrawnItems(withParts(all, [name]), items);
      return { stimuli, key: JSON.stringify(stimuli) };
    });
  }

  private backgroundFrom(index: number): Presentation | undefined {
    const name = this.playlist.background;
    if (name === null) return undefined;
    const { rig, correction } = this.renderContext;
    const freshSeed = deriveSeed(this.seed, SEED_KEYS.background, index);
    const synthesizer = this.synthesizerOf(this.backgroundOf(name, index).stimuli, freshSeed);
    return presentStimulus(synthesizer.forBackground(), name, rig, { correction, looped: true });
  }

  private endOfBackground(firstIndex: number): number {
    const { length, perPass } = this.items;
    const name = this.playlist.background;
    if (name === null || this.playlist.conditions.length < 2) return length;
    const { key } = this.backgroundOf(name, firstIndex);
    let end = firstIndex - (firstIndex % perPass) + perPass;
    while (end < length && this.backgroundOf(name, end).key === key) end += perPass;
    return end;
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
      const info = this.infoOf(this.items.at(firstIndex + i));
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

  private infoOf(item: PlaylistItem): StimulusInfo {
    const times = this.items
      .setResultsOf(item)
      .filter((_, i) => TIMING_FIELD.test(this.playlist.set[i].field));
    const key = `${item.conditionIndex} ${times} ${item.stimulus} ${JSON.stringify(item.items)}`;
    return cached(this.stimulusInfo, key, () => this.measure(this.stimuliOf(item), item.stimulus));
  }

  private measure(stimuli: Stimulus[], name: string): StimulusInfo {
    const { sampleRateHz } = this.renderContext;
    const synthesizer = this.synthesizerOf(stimuli);
    const frames = designedFrames(synthesizer, name);
    const stimulus = synthesizer.find(name);
    const used = withParts(stimuli, [name]);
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
      hasFreshSound: hasFreshSound(used),
      isSlowToMake: durationMs >= SHORTEST_SLOW_SOUND_MS && used.some(isMeasured),
    };
  }
}
