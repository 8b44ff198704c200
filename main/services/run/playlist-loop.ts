import type { Playlist } from '../../../shared/model/experiment';
import { isScored, type PlaylistTrial } from '../../../shared/model/run';
import { Queue } from '../../../shared/util/queue';
import { Refusal } from '../../../shared/util/refusal';
import { framesToMs, msToFrames, roundOffFloatError } from '../../../shared/util/units';
import { toEpochMs } from '../../audio/monotonic-clock';
import type { Progress } from '../../audio/playback';
import { CheckedSound } from '../../calibration/safety';
import { silence } from '../../calibration/signals';
import { PlaylistPlan, type PlaylistItem, type Segment } from '../../experiment/playlist-plan';
import {
  awaitListener,
  KEEPS_DROPPING,
  MOST_UNDERFLOWS_IN_A_ROW,
  type Ending,
  type RunContext,
} from './run-context';
import { sampleHash } from './sample-hash';

const CHECKED_AHEAD_MS = 2000;
const BATCH = 500;
const MOST_HASHES_KEPT = 50_000;

/** Streams a playlist. A pause or an underflow ends a segment, and the next begins at the first item not heard whole. */
export class PlaylistLoop {
  private readonly plan: PlaylistPlan;
  private readonly hashes = new Map<string, string>();
  private readonly writes = new Queue();
  private done: number;
  private segments: number;
  /** When the run's first sound began, in ms since 1970. */
  private originMs: number | undefined;

  constructor(
    private readonly context: RunContext,
    private readonly playlist: Playlist,
  ) {
    const { header, records } = context.run;
    const past = records.filter((record) => record.type === 'presentation');
    this.plan = new PlaylistPlan(context.renderContext, playlist, header.seed);
    this.done = past.filter(isScored).length;
    this.segments = (past.at(-1)?.segment ?? -1) + 1;
    this.originMs = past[0] && Date.parse(past[0].at) - past[0].onsetS * 1000;
  }

  async run(): Promise<Ending | null> {
    const { context, playlist } = this;
    const { control } = context;
    let fruitless = 0;
    let ready = playlist.instructions === '';
    while (this.done < this.plan.length) {
      if (!(await control.waitWhilePaused())) return null;
      if (!(ready ||= await awaitListener(context, 'ready', playlist.instructions))) continue;
      control.show({ phase: 'playing', progress: this.done / this.plan.length });
      const before = this.done;
      await this.stream().catch((error: unknown) => control.reportFault(error));
      fruitless = this.done === before && control.running ? fruitless + 1 : 0;
      if (fruitless >= MOST_UNDERFLOWS_IN_A_ROW) control.reportFault(new Refusal(KEEPS_DROPPING));
      if (this.done < this.plan.length) await control.wait(playlist.gapMs);
    }
    return { status: 'finished', reason: null };
  }

  private async stream(): Promise<void> {
    const { renderContext, output, control } = this.context;
    const { sampleRateHz, rig } = renderContext;
    const segment = this.plan.segment(this.done);
    const log = this.logger(segment);
    if (!output) return log({ frames: segment.frames, underflowFrames: [], startMs: null }, true);
    const aheadFrames = msToFrames(CHECKED_AHEAD_MS, sampleRateHz);
    // With no rig this is a rehearsal on the silent output, which only takes the time.
    const sound = rig ? segment : { ...segment, ...silence(sampleRateHz, 0), frames: segment.frames };
    const checkedSound = await CheckedSound.check(sound, { rig, purpose: 'listening', aheadFrames });
    if (!control.running) return;
    let latest: Progress = { frames: 0, underflowFrames: [], startMs: null };
    let failure: { error: unknown } | undefined;
    try {
      latest = await output.play(checkedSound, (progress) => {
        latest = progress;
        if (progress.underflowFrames.length > 0) output.stop();
        log(progress, false).catch((error: unknown) => {
          failure ??= { error };
          output.stop();
        });
      });
    } finally {
      await log(latest, true);
    }
    if (failure) throw failure.error;
  }

  /** Gives the call that logs the items that have sounded; at the end, also those that were spoilt. */
  private logger({
    firstIndex,
    onsetFrames,
  }: Segment): (progress: Progress, ended: boolean) => Promise<void> {
    const { renderContext, control, output } = this.context;
    const { sampleRateHz } = renderContext;
    const segment = this.segments++;
    let segmentStartMs: number | undefined;
    let next = 0;
    return ({ frames, underflowFrames, startMs }, ended) => {
      // The card's clock drifts against the PC's. `at` follows the PC's, and `onsetS` counts samples.
      const latestStartMs = startMs === null ? Date.now() : toEpochMs(startMs);
      // The samples that a dropout spoils may lie as far back as the card's queue is long.
      const spoiltFrom = (underflowFrames[0] ?? Infinity) - msToFrames(output?.queuedMs() ?? 0, sampleRateHz);
      const write = async (): Promise<void> => {
        const records: PlaylistTrial[] = [];
        for (; onsetFrames[next] < frames && records.length < BATCH; next++) {
          const item = this.plan.item(firstIndex + next);
          const [onsetFrame, length] = [onsetFrames[next], this.plan.framesOf(item.stimulus)];
          const [underflow, cutShort] = [onsetFrame + length > spoiltFrom, onsetFrame + length > frames];
          if ((underflow || cutShort) && !ended) break;
          segmentStartMs ??= Math.round(latestStartMs);
          this.originMs ??= segmentStartMs;
          const onsetS = roundOffFloatError(
            (segmentStartMs - this.originMs) / 1000 + onsetFrame / sampleRateHz,
          );
          const at = new Date(Math.round(latestStartMs + framesToMs(onsetFrame, sampleRateHz))).toISOString();
          const timing = {
            segment,
            onsetFrame,
            onsetS,
            durationS: roundOffFloatError(length / sampleRateHz),
          };
          records.push({
            type: 'presentation',
            at,
            ...item,
            ...timing,
            underflow,
            cutShort,
            hash: await this.hashOf(item),
          });
        }
        if (records.length === 0) return;
        await control.store(records);
        this.done += records.filter(isScored).length;
        control.show({ phase: 'playing', progress: this.done / this.plan.length });
        if (records.length === BATCH) await write();
      };
      return this.writes.add(write);
    };
  }

  private async hashOf(item: PlaylistItem): Promise<string> {
    const key = this.plan.soundKey(item);
    const hash = this.hashes.get(key) ?? (await sampleHash(this.plan.sound(item)));
    if (this.hashes.size < MOST_HASHES_KEPT) this.hashes.set(key, hash);
    return hash;
  }
}
