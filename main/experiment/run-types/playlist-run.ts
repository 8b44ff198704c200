import type { Diagram } from '../../../shared/api/experiment-views';
import type { Playlist } from '../../../shared/model/experiment';
import type { Trial } from '../../../shared/model/run';
import { withParts } from '../../../shared/model/stimulus';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { framesToMs, msToFrames } from '../../../shared/util/units';
import { framesAsDesigned, placeOnTimeline, type Presentation } from '../../calibration/presentation';
import type { Signal } from '../../dsp/signal';
import { Synthesizer } from '../../synthesis/synthesizer';
import { diagramParts } from '../descriptions/diagram';
import { countsOf, itemsPerRepeat, spacingFault } from '../playlists/playlist-order';
import { PlaylistPlan } from '../playlists/playlist-plan';
import { requireSeparatePulses, type RenderContext } from '../render-context';
import { WRONG_TYPE_OF_TRIAL, type Example, type RunType, type TrialCase } from './run-type';

/**
 * Brief sounds in quick succession add up within the ceiling’s 50 ms, so a train of this length is checked.
 */
const TRAIN_MS = 100;
const EXAMPLE_ITEMS = 8;

/** A run that presents stimuli one after another, and takes no answers. */
export class PlaylistRun implements RunType {
  readonly expectedTrials: number;
  readonly thresholdsNeeded = [];

  constructor(private readonly playlist: Playlist) {
    this.expectedTrials = itemsPerRepeat(playlist) * playlist.repeats;
  }

  faults(): string[] {
    if (this.expectedTrials === 0) return ['The playlist is empty. Add a stimulus.'];
    if (this.expectedTrials > LIMITS.trialsPerRun) return [];
    const fault = spacingFault(this.playlist);
    return fault === null ? [] : [fault];
  }

  warnings(): string[] {
    const { trigger, triggerCoding, minBetween, order } = this.playlist;
    const warnings: string[] = [];
    if (!trigger && triggerCoding !== 'none') {
      warnings.push('The trigger coding has no effect, since the trigger is off.');
    }
    const { stimuli, counts } = this.playlist;
    const uncounted = stimuli.find((name) => !Object.hasOwn(counts, name));
    if (minBetween > 0 && Object.keys(counts).length > 0 && uncounted !== undefined) {
      warnings.push(
        `"${uncounted}" has no count, so it may be the rarest stimulus, and the only one that is kept apart.`,
      );
    }
    if (minBetween > 0 && order === 'fixed') {
      warnings.push(
        'In a fixed order the rarest stimulus comes at regular times. For an oddball sequence, shuffle it.',
      );
    }
    return warnings;
  }

  casesToCheck(context: RenderContext): TrialCase[] {
    const plan = new PlaylistPlan(context, this.playlist, 0);
    return [...countsOf(this.playlist)].map(([stimulus, count]) => ({
      label: `Stimulus "${stimulus}"`,
      played: [stimulus],
      series: null,
      background: null,
      lowestGainDb: 0,
      weight: count,
      stimuli: () => withParts(context.stimuli, [stimulus]),
      warnings: () => plan.driftWarnings(stimulus),
      make: (seed) =>
        this.trainOf(plan.sound({ index: 0, seed, stimulus, inverted: false }), plan.pulseOf(stimulus)),
    }));
  }

  example(context: RenderContext, _conditionIndex: number, _value: number | null, seed: number): Example {
    const plan = new PlaylistPlan(context, this.playlist, seed);
    return { sound: plan.segment(0, Math.min(plan.length, EXAMPLE_ITEMS)), background: null };
  }

  diagram(context: RenderContext): Diagram {
    const { order, jitterMs } = this.playlist;
    // With a rig, the plan would correct the first sounds to find their ringing.
    const plan = new PlaylistPlan({ ...context, rig: null }, this.playlist, 0);
    const { onsetFrames } = plan.segment(0, Math.min(plan.length, EXAMPLE_ITEMS));
    const synthesizer = new Synthesizer(context, context.openSoundFile);
    const intervals = [...onsetFrames].map((onsetFrame, i) => {
      const { stimulus } = plan.item(i);
      return {
        role: 'item' as const,
        stimulus,
        onsetMs: framesToMs(onsetFrame, context.sampleRateHz),
        durationMs: framesToMs(plan.framesOf(stimulus), context.sampleRateHz),
        parts: diagramParts(synthesizer, stimulus),
      };
    });
    const jitter = jitterMs > 0 ? ` Each gap is longer by up to ${jitterMs} ms, at random.` : '';
    const caption = `The first ${intervals.length} of ${plan.length} sounds, in ${order} order.${jitter}`;
    return { intervals, background: null, caption };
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

  private trainOf(content: Presentation, pulse: Signal | undefined): ReturnType<TrialCase['make']> {
    const { sampleRateHz } = content;
    const { gapMs, jitterMs } = this.playlist;
    const soundFrames = framesAsDesigned(content);
    const periodFrames = soundFrames + msToFrames(gapMs, sampleRateHz);
    requireSeparatePulses(pulse, periodFrames);
    const fittingCount = 1 + Math.floor(msToFrames(TRAIN_MS, sampleRateHz) / periodFrames);
    const count = Math.min(this.expectedTrials, fittingCount);
    const parts = Array.from({ length: count }, (_, i) => ({
      content,
      onsetFrame: i * periodFrames,
      gain: 1,
    }));
    const frames = (count - 1) * periodFrames + soundFrames;
    const sound = { ...placeOnTimeline(parts, frames, sampleRateHz), trigger: pulse };
    const meanJitterS = jitterMs / 2 / 1000;
    return { sound, runTimeS: periodFrames / sampleRateHz + meanJitterS, energyShare: 1 / count };
  }
}
