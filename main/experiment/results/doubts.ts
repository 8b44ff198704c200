// The reasons to distrust the thresholds of a run's tracks.
import { cached } from '../../../shared/util/lazy';
import type { Track } from '../procedures/track';

export const MAX_DOUBTS = 6;
const MAX_FALSE_ALARM_RATE = 0.25;

interface CatchCounts {
  trials: number;
  falseAlarms: number;
}

/** A run in progress is summarised after every trial, and a track that has ended cannot change any more. */
const cachedDoubts = new WeakMap<Track, string[]>();
const cachedCatchCounts = new WeakMap<Track, CatchCounts>();

/** Joins the sentences that are not empty. Returns null if there is none. */
export function joinSentences(sentences: (string | null)[]): string | null {
  const text = sentences.filter(Boolean).join(' ');
  return text === '' ? null : text;
}

/** An adaptive track takes every yes as heard. A fit does not, since it starts at the false-alarm rate. */
function catchCountsOf(track: Track): CatchCounts {
  if (!track.estimate) return { trials: 0, falseAlarms: 0 };
  const count = (): CatchCounts => {
    const catchTrials = track.answered.filter((trial) => trial.catch);
    return { trials: catchTrials.length, falseAlarms: catchTrials.filter(({ correct }) => !correct).length };
  };
  return track.open ? count() : cached(cachedCatchCounts, track, count);
}

function falseAlarmDoubt({ trials, falseAlarms }: CatchCounts, where: string = ''): string | null {
  if (falseAlarms < 2 || falseAlarms <= MAX_FALSE_ALARM_RATE * trials) return null;
  return `The listener said yes to ${falseAlarms} of ${trials} catch trials${where}, so the threshold may be too good.`;
}

function doubtsOfTrack(track: Track): string[] {
  if (track.answered.length === 0) return [];
  const findDoubts = (): string[] =>
    [...track.doubts, falseAlarmDoubt(catchCountsOf(track))].filter((doubt) => doubt !== null);
  return track.open ? findDoubts() : cached(cachedDoubts, track, findDoubts);
}

/** Returns the doubts about a condition’s tracks. If there are several tracks, each doubt names its repeat. */
export function doubtsOf(tracks: Track[]): string[] {
  if (tracks.length === 1) return doubtsOfTrack(tracks[0]);
  // Few tracks are in doubt. Leaving out the others first saves a list for each, after every trial.
  const doubtful = tracks.filter((track) => doubtsOfTrack(track).length > 0);
  return doubtful.flatMap((track) => {
    const repeat = tracks.indexOf(track) + 1;
    return doubtsOfTrack(track).map((doubt) => `Repeat ${repeat}: ${doubt}`);
  });
}

/** Judges the catch trials of a run's tracks together, since each track of an audiogram has only one or two. */
export function pooledFalseAlarmDoubt(tracks: readonly Track[]): string | null {
  if (tracks.length === 1) return null;
  const total = { trials: 0, falseAlarms: 0 };
  for (const track of tracks) {
    const { trials, falseAlarms } = catchCountsOf(track);
    total.trials += trials;
    total.falseAlarms += falseAlarms;
  }
  return falseAlarmDoubt(total, ' in this run');
}

/** Returns the first few doubts about a condition. The doubt about the whole run is added if it has an estimate. */
export function conditionDoubts(tracks: Track[], pooledDoubt: string | null): string[] {
  const doubts = doubtsOf(tracks).slice(0, MAX_DOUBTS);
  const isAffected = pooledDoubt !== null && tracks.some((track) => track.estimate);
  return isAffected ? [pooledDoubt, ...doubts] : doubts;
}
