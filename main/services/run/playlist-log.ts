import { addDoses, NO_DOSE, roundDose, scaleDose, type Dose } from '../../../shared/model/rigs/dose';
import { isScored, type PlaylistTrial } from '../../../shared/model/run';
import { Queue } from '../../../shared/util/queue';
import { framesToMs, msToFrames, roundOffFloatError } from '../../../shared/util/units';
import { toEpochMs } from '../../audio/monotonic-clock';
import type { Progress } from '../../audio/playback';
import { measureDose, measureDosePerSecond } from '../../calibration/dose';
import type { PlaylistItem } from '../../experiment/playlists/playlist-items';
import type { PlaylistPlan, Segment } from '../../experiment/playlists/playlist-plan';
import { engineField, type RunContext } from './run-context';
import { digestOf } from './sample-hash';

const RECORDS_PER_WRITE = 500;
const MOST_SOUNDS_KEPT = 50_000;

/** Stores the items that have sounded whole. If `ended` is set, it also stores those that were spoilt or cut short. */
export type LogProgress = (progress: Progress, ended: boolean) => Promise<void>;

/** How far the log of one segment has come. */
interface SegmentLog extends Pick<Segment, 'firstIndex' | 'onsetFrames' | 'frames'> {
  backgroundDosePerSecond: Dose;
  number: number;
  loggedCount: number;
  /** When the segment began, in ms since 1970, as it was known at its first record. */
  startEpochMs?: number;
}

/** What the card has reported of a segment. */
interface Heard {
  frames: number;
  firstSpoiltFrame: number;
  startEpochMs: number;
  ended: boolean;
}

type MeasuredSound = Pick<PlaylistTrial, 'hash' | 'fingerprint' | 'v8' | 'dosePercent'>;

/** Writes a record for each presentation of a playlist, with its time, its hash and its dose. */
export class PlaylistLog {
  /** How many items have been heard whole, and stored. */
  doneCount: number;
  private segmentCount: number;
  /** When the run's first sound began, in ms since 1970. */
  private originEpochMs: number | undefined;
  /** A rehearsal that does not wait runs ahead of the clock, and its next segment must not begin before this. */
  private rehearsedUntilMs = 0;
  private readonly measuredSounds = new Map<string, MeasuredSound>();
  private readonly writes = new Queue();

  constructor(
    private readonly context: RunContext,
    private readonly plan: PlaylistPlan,
  ) {
    const past = context.run.records.filter((record) => record.type === 'presentation');
    this.doneCount = past.filter(isScored).length;
    this.segmentCount = (past.at(-1)?.segment ?? -1) + 1;
    this.originEpochMs = past[0] && Date.parse(past[0].at) - past[0].onsetS * 1000;
  }

  /** Starts the log of a new segment. Returns the function to call with each report of its progress. */
  async beginSegment({ firstIndex, onsetFrames, frames, background }: Segment): Promise<LogProgress> {
    const { renderContext, output } = this.context;
    const { rig } = renderContext;
    const backgroundDosePerSecond = background && rig ? await measureDosePerSecond(background, rig) : NO_DOSE;
    const segment: SegmentLog = {
      firstIndex,
      onsetFrames,
      frames,
      backgroundDosePerSecond,
      number: this.segmentCount,
      loggedCount: 0,
    };
    this.segmentCount += 1;
    return ({ frames: heardFrames, underflowFrames, startMs }, ended) => {
      const startEpochMs =
        startMs === null ? Math.max(Date.now(), this.rehearsedUntilMs) : toEpochMs(startMs);
      if (!output) this.rehearsedUntilMs = startEpochMs + framesToMs(frames, renderContext.sampleRateHz);
      // The samples that a dropout spoils may lie as far back as the card's queue is long.
      const queuedFrames = msToFrames(output?.queuedMs() ?? 0, renderContext.sampleRateHz);
      const firstSpoiltFrame = (underflowFrames[0] ?? Infinity) - queuedFrames;
      return this.writes.add(() =>
        this.write(segment, { frames: heardFrames, firstSpoiltFrame, startEpochMs, ended }),
      );
    };
  }

  private async write(segment: SegmentLog, heard: Heard): Promise<void> {
    const { control, dose } = this.context;
    const records: PlaylistTrial[] = [];
    while (records.length < RECORDS_PER_WRITE) {
      const record = await this.nextRecord(segment, segment.loggedCount + records.length, heard);
      if (!record) break;
      records.push(record);
    }
    if (records.length === 0) return;
    await control.store(records);
    // Counting them any sooner would leave a gap in the journal after a failed write.
    segment.loggedCount += records.length;
    for (const { dosePercent = NO_DOSE } of records) dose.add(dosePercent);
    this.doneCount += records.filter(isScored).length;
    control.show({ phase: 'playing', progress: this.doneCount / this.plan.items.length });
    if (records.length === RECORDS_PER_WRITE) await this.write(segment, heard);
  }

  /** Returns the record of the segment's item at this position, or null if it cannot be logged yet. */
  private async nextRecord(
    segment: SegmentLog,
    position: number,
    heard: Heard,
  ): Promise<PlaylistTrial | null> {
    const { sampleRateHz } = this.context.renderContext;
    const onsetFrame = segment.onsetFrames.at(position);
    if (onsetFrame === undefined || onsetFrame >= heard.frames) return null;
    const item = this.plan.items.at(segment.firstIndex + position);
    const frames = this.plan.framesOf(item);
    const underflow = onsetFrame + frames > heard.firstSpoiltFrame;
    const cutShort = onsetFrame + frames > heard.frames;
    if ((underflow || cutShort) && !heard.ended) return null;

    segment.startEpochMs ??= Math.round(heard.startEpochMs);
    this.originEpochMs ??= segment.startEpochMs;
    // The card's clock drifts against the PC's. `at` follows the PC's, and `onsetS` counts samples.
    const segmentOnsetS = (segment.startEpochMs - this.originEpochMs) / 1000;
    const atEpochMs = Math.round(heard.startEpochMs + framesToMs(onsetFrame, sampleRateHz));
    const measured = await this.measure(item);
    // Each presentation counts the background up to the next one.
    const backgroundFrames =
      (segment.onsetFrames.at(position + 1) ?? segment.frames) - (position === 0 ? 0 : onsetFrame);
    const backgroundDose = scaleDose(segment.backgroundDosePerSecond, backgroundFrames / sampleRateHz);
    return {
      type: 'presentation',
      at: new Date(atEpochMs).toISOString(),
      ...item,
      ...this.plan.stretchFieldOf(item),
      segment: segment.number,
      onsetFrame,
      onsetS: roundOffFloatError(segmentOnsetS + onsetFrame / sampleRateHz),
      durationS: roundOffFloatError(frames / sampleRateHz),
      underflow,
      cutShort,
      ...measured,
      ...(measured.dosePercent && { dosePercent: roundDose(addDoses(measured.dosePercent, backgroundDose)) }),
    };
  }

  private async measure(item: PlaylistItem): Promise<MeasuredSound> {
    const key = this.plan.soundKey(item);
    const known = this.measuredSounds.get(key);
    if (known) return known;
    const { rig } = this.context.renderContext;
    const sound = this.plan.sound(item);
    const measured: MeasuredSound = { ...(await digestOf(sound)), ...engineField(this.context.run) };
    if (rig) measured.dosePercent = roundDose(await measureDose(sound, rig));
    if (this.measuredSounds.size < MOST_SOUNDS_KEPT) this.measuredSounds.set(key, measured);
    return measured;
  }
}
