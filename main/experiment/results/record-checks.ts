// Finds records that no run can have written, such as those of a journal in which a line was deleted or doubled.
import { isPlaylist, type Playlist } from '../../../shared/model/experiments/experiment';
import {
  isAnnotation,
  isScored,
  responseOf,
  type Run,
  type RunRecord,
  type Trial,
} from '../../../shared/model/run';
import { isScript } from '../../../shared/model/script';
import { lengthOf } from '../playlists/playlist-order';
import { WRONG_TYPE_OF_TRIAL } from '../run-types/run-type';
import { TrialRun } from '../run-types/trial-run';
import { isAllRight } from '../tasks/task';
import type { TrialSequence } from '../trials/trial-sequence';

/** Takes each record in turn, and returns what is wrong with it, or null. */
type Check = (record: RunRecord) => string | null;

function outOfOrder({ index }: Trial, expectedIndex: number): string {
  const cause = index > expectedIndex ? 'a line before it is missing' : 'it is doubled, or out of place';
  return `It holds trial ${index + 1} where trial ${expectedIndex + 1} is due, so ${cause}.`;
}

const ENDS_EARLY = 'It says that the run has finished, but trials before it are missing.';

function isOfScript({ type }: RunRecord): boolean {
  return type === 'definition' || type.startsWith('script-');
}

function trialCheck(sequence: TrialSequence): Check {
  const { task } = sequence;
  let answeredCount = 0;
  let previousSeed: number | undefined;
  return (record) => {
    if (record.type === 'presentation' || isOfScript(record)) return WRONG_TYPE_OF_TRIAL;
    if (record.type === 'end') {
      return record.status === 'finished' && sequence.tracks.some(({ open }) => open) ? ENDS_EARLY : null;
    }
    if (record.type === 'trial') {
      if (record.index !== answeredCount) return outOfOrder(record, answeredCount);
      // A trial that is repeated keeps its number, and gets a new seed.
      if (record.seed === previousSeed) return 'It repeats the line before.';
      const response = responseOf(record);
      const contradictsItself =
        (record.lost && response !== null) || (record.answer !== undefined && record.answer !== response);
      if (contradictsItself) return 'Its "response", "answer" and "lost" do not agree.';
      const parts = response === null ? undefined : task.score?.(record, response);
      const score = isAllRight(parts);
      if (record.score && (record.score.right !== parts?.right || record.score.of !== parts.of)) {
        return 'Its "score" is not that of its response.';
      }
      if (record.correct !== score) {
        return `Its "correct" is ${record.correct}, but its answer makes that ${score}.`;
      }
      answeredCount += Number(response !== null);
      previousSeed = response === null ? record.seed : undefined;
    }
    sequence.apply(record);
    return null;
  };
}

function playlistCheck(playlist: Playlist): Check {
  const length = lengthOf(playlist);
  let heardCount = 0;
  let previous = { segment: -1, index: -1 };
  return (record) => {
    if (record.type === 'trial' || record.type === 'track-aborted' || isOfScript(record)) {
      return WRONG_TYPE_OF_TRIAL;
    }
    if (record.type === 'end') return record.status === 'finished' && heardCount < length ? ENDS_EARLY : null;
    if (record.type !== 'presentation') return null;
    // A new segment begins at the first item that was not heard whole.
    const expectedIndex = record.segment === previous.segment ? previous.index + 1 : heardCount;
    if (record.index !== expectedIndex) return outOfOrder(record, expectedIndex);
    if ((record.conditionIndex ?? -1) >= playlist.conditions.length) {
      return 'It names a condition that the playlist lacks.';
    }
    heardCount += Number(isScored(record));
    previous = record;
    return null;
  };
}

function scriptCheck(): Check {
  let trialCount = 0;
  let definitionCount = 0;
  return (record) => {
    if (['trial', 'presentation', 'track-aborted'].includes(record.type)) return WRONG_TYPE_OF_TRIAL;
    if (record.type === 'definition') definitionCount++;
    if (record.type === 'script-answer' || record.type === 'script-values') {
      if (record.index !== trialCount - 1) return 'It does not belong to the trial before it.';
      const hasNoSuchButton =
        record.type === 'script-answer' && (record.response ?? 0) > record.buttons.length;
      return hasNoSuchButton ? 'Its response is on no button.' : null;
    }
    if (record.type !== 'script-trial') return null;
    if (record.index !== trialCount) return outOfOrder(record, trialCount);
    trialCount++;
    const isDefined = record.intervals.every(
      (each) => !each?.definitions.some((number) => number >= definitionCount),
    );
    return isDefined ? null : 'The definition of one of its stimuli is missing.';
  };
}

export interface CheckedRecords {
  /** The first record that cannot be true, by its place among the records. */
  fault: { index: number; reason: string } | null;
  /** The state of the tracks after all the records, or null for a playlist. */
  sequence: TrialSequence | null;
}

/** Replays a run, and checks each record against those before it. */
export function checkRecords({ header, records }: Run): CheckedRecords {
  const { experiment } = header;
  let sequence: TrialSequence | null = null;
  let check: Check;
  if (isScript(experiment)) {
    check = scriptCheck();
  } else if (isPlaylist(experiment)) {
    check = playlistCheck(experiment);
  } else {
    sequence = new TrialRun(experiment).replay(header, []);
    check = trialCheck(sequence);
  }
  let hasEnded = false;
  for (const [index, record] of records.entries()) {
    const mayFollowEnd = isAnnotation(record) || record.type === 'background-dropout';
    const reason = hasEnded && !mayFollowEnd ? 'It comes after the end of the run.' : check(record);
    if (reason !== null) return { fault: { index, reason }, sequence };
    hasEnded ||= record.type === 'end';
  }
  return { fault: null, sequence };
}
