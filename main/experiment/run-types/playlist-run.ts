import type { Playlist } from '../../../shared/model/experiment';
import type { Trial } from '../../../shared/model/run';
import { withParts } from '../../../shared/model/stimulus';
import { Refusal } from '../../../shared/util/refusal';
import { msToFrames } from '../../../shared/util/units';
import { placeOnTimeline, type Presentation } from '../../calibration/presentation';
import { PlaylistPlan } from '../playlist-plan';
import { requireSeparatePulses, triggerPulse, type RenderContext } from '../render-context';
import { WRONG_TYPE_OF_TRIAL, type RunType, type TrialCase } from './run-type';

/**
 * Brief sounds in quick succession add up within the ceiling’s 50 ms, so a train of this length is checked.
 */
const TRAIN_MS = 100;

/** A run that presents stimuli one after another, and takes no answers. */
export class PlaylistRun implements RunType {
  readonly expectedTrials: number;

  constructor(private readonly playlist: Playlist) {
    this.expectedTrials = playlist.stimuli.length * playlist.repeats;
  }

  faults(): string[] {
    return this.playlist.stimuli.length === 0 ? ['The playlist is empty. Add a stimulus.'] : [];
  }

  warnings(): string[] {
    return [];
  }

  casesToCheck(context: RenderContext): TrialCase[] {
    const plan = new PlaylistPlan(context, this.playlist, 0);
    return [...new Set(this.playlist.stimuli)].map((stimulus) => ({
      label: `Stimulus "${stimulus}"`,
      played: [stimulus],
      condition: null,
      lowestGainDb: 0,
      stimuli: () => withParts(context.stimuli, [stimulus]),
      warnings: () => [],
      make: (seed) => this.trainOf(plan.sound({ index: 0, seed, stimulus, inverted: false })),
    }));
  }

  rebuilder(context: RenderContext, seed: number): (trial: Trial) => Presentation {
    const plan = new PlaylistPlan(context, this.playlist, seed);
    return (trial) => {
      if (trial.type !== 'presentation') throw new Refusal(WRONG_TYPE_OF_TRIAL);
      return plan.sound(trial);
    };
  }

  replay(): null {
    return null;
  }

  private trainOf(content: Presentation): ReturnType<TrialCase['make']> {
    const { sampleRateHz } = content;
    const { gapMs, jitterMs, trigger, triggerMs } = this.playlist;
    const periodFrames = content.frames + msToFrames(gapMs, sampleRateHz);
    const pulse = trigger ? triggerPulse(triggerMs, sampleRateHz) : undefined;
    requireSeparatePulses(pulse, periodFrames);
    const fittingCount = 1 + Math.floor(msToFrames(TRAIN_MS, sampleRateHz) / periodFrames);
    const count = Math.min(this.expectedTrials, fittingCount);
    const parts = Array.from({ length: count }, (_, i) => ({
      content,
      onsetFrame: i * periodFrames,
      gain: 1,
    }));
    const frames = (count - 1) * periodFrames + content.frames;
    const sound = { ...placeOnTimeline(parts, frames, sampleRateHz), trigger: pulse };
    const meanJitterS = jitterMs / 2 / 1000;
    return { sound, runTimeS: periodFrames / sampleRateHz + meanJitterS };
  }
}
