// The long-term spectrum of a whole pool.
import { max } from 'd3-array';
import type { Pooled, SoundFile, Stimulus } from '../../../shared/model/stimuli/stimulus';
import { hasOwnSettings } from '../../../shared/model/stimuli/stimulus-traits';
import type { Steps } from '../../../shared/util/pacing';
import { seededRandom, shuffled } from '../../../shared/util/random';
import { dbToGain } from '../../../shared/util/units';
import type { PowerSpectrum } from '../../dsp/frequency-domain';
import type { SoundContext } from '../design';
import { FileChannel } from '../file-channel';
import { channelsOf } from '../generators/sound-file';

/** More speech than this hardly changes a spectrum that is smoothed, and would hold up the start of a run. */
const MOST_MEASURED_S = 60;

/** One channel of one item. `weight` turns its mean power into its energy. */
export interface WeightedChannel {
  channel: FileChannel;
  weight(): number;
}

export interface MeasuredPool {
  channels: WeightedChannel[];
  /** How many items these are, and how many the pool has. */
  itemCount: number;
  poolSize: number;
}

/** A recording is measured at its own sample rate, which is far quicker than converting it. */
function channelsOfRecording(
  file: SoundFile,
  { sampleRateHz, openSoundFile }: SoundContext,
): WeightedChannel[] {
  const channels = channelsOf(file, sampleRateHz, openSoundFile, 'own rate');
  return [...new Set(Object.values(channels))].map((channel, _, all) => ({
    channel,
    weight() {
      const rms = file.referenceDbFs === null ? Math.max(...all.map(({ level }) => level.rms)) : 1;
      const durationS = channel.signal.frames / channel.sampleRateHz;
      return rms > 0 ? durationS / all.length / rms ** 2 : 0;
    },
  }));
}

function channelsOfListed(channels: FileChannel[], item: Stimulus, { levelDb }: Pooled): WeightedChannel[] {
  const ownLevelDb = hasOwnSettings(item) ? item.levelDb : null;
  const gain = levelDb === null || ownLevelDb === null ? 1 : dbToGain(levelDb - ownLevelDb);
  return channels.map((channel) => ({
    channel,
    weight: () => (gain ** 2 * channel.signal.frames) / channels.length,
  }));
}

/**
 * Returns the channels of a pool's items. Of a long pool they are a random sample, which
 * is the same each time. `channelsOfStimulus` gives those of a stimulus in a list.
 */
export function measuredPartOf(
  context: SoundContext,
  pooled: Pooled,
  channelsOfStimulus: (name: string) => FileChannel[],
): MeasuredPool {
  const { pools } = context;
  const { items } = pools.poolOf(pooled);
  const channels: WeightedChannel[] = [];
  let totalS = 0;
  let itemCount = 0;
  for (const { key } of shuffled(items, seededRandom(0))) {
    if (totalS >= MOST_MEASURED_S) break;
    const item = pools.stimulusOf(pooled, key);
    const own =
      item.kind === 'file' && item.item !== undefined
        ? channelsOfRecording(item, context)
        : channelsOfListed(channelsOfStimulus(key), item, pooled);
    channels.push(...own);
    totalS += max(own, ({ channel }) => channel.signal.frames / channel.sampleRateHz) ?? 0;
    itemCount++;
  }
  return { channels, itemCount, poolSize: items.length };
}

/** Returns the sum of the channels' energies, in the bins of `like`. */
export function* summedSpectrum(
  channels: readonly WeightedChannel[],
  like: PowerSpectrum,
): Steps<PowerSpectrum> {
  const powers = new Float64Array(like.powers.length);
  for (const [index, { channel, weight }] of channels.entries()) {
    yield index / channels.length;
    const own = yield* channel.measuringSpectrum();
    // A mean over windows that overlap by half counts the silence in those at both ends.
    const windowCount = Math.ceil(channel.signal.frames / (own.powers.length - 1)) + 1;
    const padding = (windowCount * (own.powers.length - 1)) / channel.signal.frames;
    const gain = (weight() * padding) / own.stepHz;
    for (let k = 0; k < powers.length; k++) {
      powers[k] += gain * (own.powers[Math.round((k * like.stepHz) / own.stepHz)] ?? 0);
    }
  }
  return { ...like, powers };
}
