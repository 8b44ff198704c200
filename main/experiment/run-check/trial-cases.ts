import {
  conditionsOf,
  type Experiment,
  type TrialExperiment,
  type Playlist,
} from '../../../shared/model/experiment';
import { withParts, type Stimulus } from '../../../shared/model/stimulus';
import { Refusal } from '../../../shared/util/refusal';
import { msToFrames } from '../../../shared/util/units';
import { placeOnTimeline, type Presentation } from '../../calibration/presentation';
import { PlaylistPlan } from '../playlist-plan';
import { stimuliFor, trialSound, triggerPulse, type RenderContext } from '../trial-sound';
import { conditionWarnings, requireVariableHeard, stimuliPlayed } from './setting-checks';

const ANSWER_S = 0.8;

/** One sound that the check before a run tries. */
export interface TrialCase {
  label: string;
  /** The names of the stimuli that it plays. */
  played: string[];
  /** The cases of one condition have the same name here, and differ only in the variable's value. */
  condition: string | null;
  /** The lowest gain that a rove can give it. */
  lowestGainDb: number;
  /** Returns its stimuli, with every setting in place. Refuses a setting that cannot be used. */
  stimuli(): Stimulus[];
  warnings(stimuli: Stimulus[]): string[];
  /** Returns it at its loudest rove, and the time that it stands for in the run. */
  make(seed: number): { sound: Presentation; takesS: number };
}

function forcedChoiceCases(renderContext: RenderContext, experiment: TrialExperiment): TrialCase[] {
  const { procedure, vary, intervals } = experiment;
  const extremes =
    procedure === 'staircase'
      ? (['start', 'min', 'max'] as const).map((key) => experiment.staircase[key])
      : experiment.values;
  const roveDb = Array<number>(intervals).fill(experiment.roveDb / 2);
  return conditionsOf(experiment).flatMap((condition) => {
    const played = stimuliPlayed(experiment, condition);
    return [...new Set(vary ? extremes : [null])].map((value): TrialCase => ({
      label: `Condition "${condition.name}"${vary ? ` at ${vary.field} = ${value}` : ''}`,
      played,
      condition: condition.name,
      lowestGainDb: -experiment.roveDb / 2,
      stimuli() {
        const stimuli = stimuliFor(renderContext.stimuli, experiment, condition, value);
        if (vary) requireVariableHeard(vary, stimuli, played);
        return withParts(stimuli, played);
      },
      warnings: (stimuli) => conditionWarnings(experiment, condition, stimuli),
      make(seed) {
        const sound = trialSound(renderContext, experiment, condition, { seed, value, target: 1, roveDb });
        return {
          sound,
          takesS: sound.frames / renderContext.sampleRateHz + experiment.pauseMs / 1000 + ANSWER_S,
        };
      },
    }));
  });
}

function playlistCases(renderContext: RenderContext, playlist: Playlist): TrialCase[] {
  const { sampleRateHz } = renderContext;
  const plan = new PlaylistPlan(renderContext, playlist, 0);
  return [...new Set(playlist.stimuli)].map((stimulus) => ({
    label: `Stimulus "${stimulus}"`,
    played: [stimulus],
    condition: null,
    lowestGainDb: 0,
    stimuli: () => withParts(renderContext.stimuli, [stimulus]),
    warnings: () => [],
    make(seed) {
      const content = plan.sound({ index: 0, seed, stimulus, inverted: false });
      const stepFrames = content.frames + msToFrames(playlist.gapMs, sampleRateHz);
      const trigger = playlist.trigger ? triggerPulse(playlist.triggerMs, sampleRateHz) : undefined;
      if (trigger && trigger.frames >= stepFrames)
        throw new Refusal('The trigger pulses would run together. Shorten them.');
      // Brief sounds in quick succession add up within the ceiling's 50 ms.
      const count = Math.min(plan.length, 1 + Math.floor(msToFrames(100, sampleRateHz) / stepFrames));
      const parts = Array.from({ length: count }, (_, i) => ({
        content,
        onsetFrame: i * stepFrames,
        gain: 1,
      }));
      const sound = {
        ...placeOnTimeline(parts, (count - 1) * stepFrames + content.frames, sampleRateHz),
        trigger,
      };
      return { sound, takesS: stepFrames / sampleRateHz + playlist.jitterMs / 2000 };
    },
  }));
}

/** Returns every condition at the extremes of its variable, or every stimulus of a playlist. */
export function trialCases(renderContext: RenderContext, experiment: Experiment): TrialCase[] {
  return experiment.procedure === 'playlist'
    ? playlistCases(renderContext, experiment)
    : forcedChoiceCases(renderContext, experiment);
}
