import type { Playlist } from '../../../shared/model/experiments/experiment';
import { Refusal } from '../../../shared/util/refusal';
import { msToFrames } from '../../../shared/util/units';
import type { Progress } from '../../audio/playback';
import { CheckedSound } from '../../calibration/check/checked-sound';
import { silence } from '../../calibration/measuring/signals';
import { PlaylistPlan } from '../../experiment/playlists/playlist-plan';
import { PlaylistLog } from './playlist-log';
import {
  awaitListener,
  KEEPS_DROPPING,
  MOST_UNDERFLOWS_IN_A_ROW,
  type Ending,
  type RunContext,
} from './run-context';

const CHECKED_AHEAD_MS = 2000;

/** Streams a playlist. A pause, an underflow or another background ends a segment, and the next begins at the first item not heard whole. */
export class PlaylistLoop {
  private readonly plan: PlaylistPlan;
  private readonly log: PlaylistLog;

  constructor(
    private readonly context: RunContext,
    private readonly playlist: Playlist,
  ) {
    this.plan = new PlaylistPlan(context.renderContext, playlist, context.run.header.seed);
    this.log = new PlaylistLog(context, this.plan);
  }

  /** Returns how the playlist ended, or null if the run was suspended or aborted first. */
  async run(): Promise<Ending | null> {
    const { context, playlist, plan, log } = this;
    const { control } = context;
    let failuresInARow = 0;
    // In a study nobody presses Start, so the listener must, or the sound would come unannounced.
    const text = playlist.instructions || (context.run.header.step ? control.view.words.afterPause : '');
    let isReady = text === '';
    while (log.doneCount < plan.items.length) {
      const goesOn = await control.waitWhilePaused();
      if (!goesOn) return null;
      isReady ||= await awaitListener(context, 'ready', text);
      if (!isReady) continue;
      control.show({ phase: 'playing', progress: log.doneCount / plan.items.length });
      const doneBefore = log.doneCount;
      await this.stream().catch((error: unknown) => control.reportFault(error));
      const hasFailed = log.doneCount === doneBefore && control.running;
      failuresInARow = hasFailed ? failuresInARow + 1 : 0;
      if (failuresInARow >= MOST_UNDERFLOWS_IN_A_ROW) control.reportFault(new Refusal(KEEPS_DROPPING));
      if (log.doneCount < plan.items.length) await control.wait(playlist.gapMs);
    }
    return { status: 'finished', reason: null };
  }

  private async stream(): Promise<void> {
    const { renderContext, output, control, dose } = this.context;
    const { sampleRateHz, rig } = renderContext;
    const segment = this.plan.segment(this.log.doneCount);
    const log = await this.log.beginSegment(segment);
    if (!output) return log({ frames: segment.frames, underflowFrames: [], startMs: null }, true);
    const aheadFrames = msToFrames(CHECKED_AHEAD_MS, sampleRateHz);
    // With no rig this is a rehearsal on the silent output, which only takes the time.
    const sound = rig ? segment : { ...segment, ...silence(sampleRateHz, 0), frames: segment.frames };
    const checkedSound = await CheckedSound.check(sound, { rig, purpose: 'listening', aheadFrames });
    if (!control.running) return;
    let latest: Progress = { frames: 0, underflowFrames: [], startMs: null };
    let failure: { error: unknown } | undefined;
    const requireDoseAllowed = (): void => {
      const question = dose.questionBefore();
      if (question) throw question;
    };
    try {
      latest = await output.play(checkedSound, (progress) => {
        latest = progress;
        if (progress.underflowFrames.length > 0) output.stop();
        log(progress, false)
          .then(requireDoseAllowed)
          .catch((error: unknown) => {
            failure ??= { error };
            output.stop();
          });
      });
    } finally {
      await log(latest, true);
    }
    if (failure) throw failure.error;
  }
}
