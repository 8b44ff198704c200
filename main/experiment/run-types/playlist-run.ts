import type { Diagram } from '../../../shared/api/experiment-views';
import { conditionsOf, type Playlist } from '../../../shared/model/experiments/experiment';
import type { ThresholdReference } from '../../../shared/model/formulas/formula';
import type { Trial } from '../../../shared/model/run';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { withParts } from '../../../shared/model/stimuli/stimulus-lookup';
import { lazy } from '../../../shared/util/lazy';
import { Refusal } from '../../../shared/util/refusal';
import { framesToMs, msToFrames } from '../../../shared/util/units';
import { presentStimulus } from '../../calibration/present-stimulus';
import { framesAsDesigned, placeOnTimeline, type Presentation } from '../../calibration/presentation';
import type { Signal } from '../../dsp/signal';
import { diagramParts } from '../descriptions/diagram';
import { countsOf, lengthOf } from '../playlists/playlist-order';
import { PlaylistPlan } from '../playlists/playlist-plan';
import { requireSeparatePulses, type RenderContext } from '../render-context';
import { playlistFaults, playlistWarnings } from '../run-check/playlist-checks';
import { settingWarnings } from '../run-check/setting-checks';
import { thresholdWarnings } from '../run-check/threshold-checks';
import { labelOf } from '../run-check/trial-cases';
import { stimuliFor } from '../trials/condition-stimuli';
import { valuesToTry } from '../variables/draw-ends';
import { requireFinite, type FormulaInputs, type IntervalValues } from '../variables/evaluate';
import { Formulas } from '../variables/formulas';
import { WRONG_TYPE_OF_TRIAL, type Example, type RunType, type TrialCase } from './run-type';

/**
 * Brief sounds in quick succession add up within the ceiling’s 50 ms, so a train of this length is checked.
 */
const TRAIN_MS = 100;
const EXAMPLE_ITEMS = 8;

/** A run that presents stimuli one after another, and takes no answers. */
export class PlaylistRun implements RunType {
  readonly expectedTrials: number;
  readonly thresholdsNeeded: ThresholdReference[];

  constructor(private readonly playlist: Playlist) {
    this.expectedTrials = lengthOf(playlist);
    this.thresholdsNeeded = Formulas.of(playlist).thresholds;
  }

  faults(stimuli: Stimulus[]): string[] {
    return playlistFaults(this.playlist, stimuli);
  }

  warnings(): string[] {
    return playlistWarnings(this.playlist);
  }

  casesToCheck(context: RenderContext): TrialCase[] {
    const plan = new PlaylistPlan(context, this.playlist, 0);
    const conditions = conditionsOf(this.playlist);
    return conditions.flatMap((_, conditionIndex) => {
      const inputs = plan.items.inputsOf({ conditionIndex });
      const tried = valuesToTry(inputs, this.expectedTrials / conditions.length);
      return tried.flatMap((values) => this.casesOf(context, plan, inputs, values, 1 / tried.length));
    });
  }

  example(context: RenderContext, conditionIndex: number, _value: number | null, seed: number): Example {
    const plan = new PlaylistPlan(context, this.inOneCondition(conditionIndex), seed);
    return { sound: plan.segment(0, EXAMPLE_ITEMS), background: null };
  }

  diagram(context: RenderContext, conditionIndex: number): Diagram {
    const { order, jitterMs, background } = this.playlist;
    // With a rig or a background, the plan would make sounds.
    const playlist = { ...this.inOneCondition(conditionIndex), background: null };
    const plan = new PlaylistPlan({ ...context, rig: null }, playlist, 0);
    const { onsetFrames } = plan.segment(0, EXAMPLE_ITEMS);
    const intervals = [...onsetFrames].map((onsetFrame, i) => {
      const item = plan.items.at(i);
      return {
        role: 'item' as const,
        stimulus: item.stimulus,
        onsetMs: framesToMs(onsetFrame, context.sampleRateHz),
        durationMs: framesToMs(plan.framesOf(item), context.sampleRateHz),
        parts: diagramParts(plan.synthesizerOf(plan.stimuliOf(item)), item.stimulus),
      };
    });
    const jitter = jitterMs > 0 ? ` Each gap is longer by up to ${jitterMs} ms, at random.` : '';
    const ofCondition = this.playlist.conditions.length > 1 ? ' of this condition' : '';
    const caption = `The first ${intervals.length} of ${plan.items.length} sounds${ofCondition}, in ${order} order.${jitter}`;
    return { intervals, background, caption };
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

  private inOneCondition(index: number): Playlist {
    const { playlist } = this;
    return playlist.conditions.length > 1
      ? { ...playlist, conditions: playlist.conditions.slice(index, index + 1) }
      : playlist;
  }

  /** Returns a case for each stimulus, with these results of the formulas. `share` is how likely they are. */
  private casesOf(
    context: RenderContext,
    plan: PlaylistPlan,
    inputs: FormulaInputs,
    values: IntervalValues,
    share: number,
  ): TrialCase[] {
    const { playlist } = this;
    const { rig, correction } = context;
    const { background, conditions, set, alternatePolarity } = playlist;
    const counts = countsOf(playlist);
    const backgrounds = background === null ? [] : [background];
    const getStimuli = lazy(() => {
      requireFinite(playlist, values);
      return stimuliFor(context.stimuli, inputs, values.set);
    });
    const heard = [...counts.keys(), ...backgrounds];
    const getWarnings = lazy(() => [
      ...thresholdWarnings(inputs, getStimuli()),
      ...settingWarnings(inputs, getStimuli(), heard, heard),
    ]);
    const place =
      conditions.length + set.length > 0
        ? `${labelOf(playlist, inputs.condition, null, values)}, stimulus`
        : 'Stimulus';
    return [...counts].map(([stimulus, count]) => ({
      label: `${place} "${stimulus}"`,
      condition: inputs.condition.name,
      played: [stimulus],
      intervals: [stimulus],
      series: null,
      background,
      lowestGainDb: 0,
      weight: count * share,
      stimuli: () => withParts(getStimuli(), [stimulus, ...backgrounds]),
      warnings: () => [...plan.driftWarnings(stimulus, getStimuli()), ...getWarnings()],
      make: (seed, stimuli) => {
        const sound = presentStimulus(plan.synthesizerOf(stimuli, seed), stimulus, rig, { correction });
        // An inverted sound has the longer pulse, if its polarity is coded.
        return this.trainOf(sound, plan.pulseOf({ stimulus, inverted: alternatePolarity }));
      },
    }));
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
