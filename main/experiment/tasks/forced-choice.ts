import type { Condition, TrialExperiment } from '../../../shared/model/experiment';
import { hasFreshSound } from '../../../shared/model/stimulus-traits';
import { cached } from '../../../shared/util/lazy';
import { dbToGain, framesToMs, msToFrames, roundOffFloatError } from '../../../shared/util/units';
import { placeOnTimeline, presentStimulus, type Presentation } from '../../calibration/presentation';
import { deriveSeed, type Random } from '../../dsp/random';
import { sum } from '../../dsp/signal';
import { Synthesizer } from '../../synthesis/synthesizer';
import { stimuliFor } from '../condition-stimuli';
import { requireSeparatePulses, triggerPulse, type RenderContext } from '../render-context';
import { SEED_KEYS } from '../seed-keys';
import { dPrime } from '../statistics/statistics';
import type { Task, TrialDraw, TrialSettings, TrialSound } from './task';

/** Several intervals, one of which holds the target. The answer is that interval's number. */
export class ForcedChoice implements Task {
  readonly answerCount: number;
  readonly defaultInstructions: string;
  readonly loudestDraw: TrialDraw;
  readonly lowestGainDb: number;

  constructor(private readonly experiment: TrialExperiment) {
    const { intervals, roveDb } = experiment;
    this.answerCount = intervals;
    this.defaultInstructions = `You will hear ${intervals} sounds. Choose the one that holds the target.`;
    this.loudestDraw = { target: 1, roveDb: Array<number>(intervals).fill(roveDb / 2) };
    this.lowestGainDb = -roveDb / 2;
  }

  stimuliPlayed(condition: Condition): string[] {
    const { target, reference } = this.namesOf(condition);
    return reference === null ? [target] : [target, reference];
  }

  warnings(condition: Condition): string[] {
    const { target, reference } = this.namesOf(condition);
    if (target !== reference) return [];
    return [`In "${condition.name}" the target and the reference are the same stimulus.`];
  }

  draw(random: Random): TrialDraw {
    const { intervals, roveDb: rangeDb } = this.experiment;
    const target = 1 + Math.floor(random() * intervals);
    const roveDb: number[] = [];
    for (let i = 0; i < intervals; i++) {
      const offsetDb = (random() - 0.5) * rangeDb;
      roveDb.push(roundOffFloatError(Math.round(offsetDb * 100) / 100));
    }
    return { target, roveDb };
  }

  /**
   * Every interval lasts as long as the longest, so that neither the timing nor the lights reveal the answer.
   */
  sound(context: RenderContext, condition: Condition, settings: TrialSettings): TrialSound {
    const { sampleRateHz } = context;
    const { gapMs, trigger, triggerMs } = this.experiment;
    const sounds = this.intervalSounds(context, condition, settings);
    const intervalFrames = Math.max(...sounds.map((sound) => sound?.frames ?? 0));
    const periodFrames = intervalFrames + msToFrames(gapMs, sampleRateHz);
    const onsetFrames = sounds.map((_, i) => i * periodFrames);
    const pulse = trigger ? triggerPulse(triggerMs, sampleRateHz) : undefined;
    requireSeparatePulses(pulse, periodFrames);

    const parts = sounds.flatMap((content, i) =>
      content ? { content, onsetFrame: onsetFrames[i], gain: dbToGain(settings.roveDb[i]) } : [],
    );
    const lastOnsetFrame = onsetFrames[onsetFrames.length - 1];
    const frames = lastOnsetFrame + Math.max(intervalFrames, pulse?.frames ?? 0);
    const durationMs = framesToMs(intervalFrames, sampleRateHz);
    return {
      ...placeOnTimeline(parts, frames, sampleRateHz),
      trigger: pulse && sum(onsetFrames.map((onsetFrame) => ({ content: pulse, onsetFrame, gain: 1 }))),
      lights: onsetFrames.map((onsetFrame) => ({
        onsetMs: framesToMs(onsetFrame, sampleRateHz),
        durationMs,
      })),
    };
  }

  isCorrect({ target }: TrialDraw, answer: number): boolean {
    return answer === target;
  }

  exampleAnswer({ target }: TrialDraw, isRight: boolean, choice: number): number {
    if (isRight) return target;
    const skipped = Math.floor(choice * (this.answerCount - 1));
    return 1 + ((target + skipped) % this.answerCount);
  }

  dPrime(correct: number, trials: number): number {
    return dPrime(correct, trials, this.answerCount);
  }

  private namesOf(condition: Condition): { target: string; reference: string | null } {
    return {
      target: condition.target ?? this.experiment.target,
      reference: condition.reference ?? this.experiment.reference,
    };
  }

  /** Returns each interval's sound before its rove, or null for a silent one. */
  private intervalSounds(
    context: RenderContext,
    condition: Condition,
    settings: TrialSettings,
  ): (Presentation | null)[] {
    const { sampleRateHz, rig, openSoundFile } = context;
    const { target, reference } = this.namesOf(condition);
    const design = {
      sampleRateHz,
      stimuli: stimuliFor(context.stimuli, this.experiment, condition, settings.value),
    };
    const isFresh = hasFreshSound(design.stimuli);
    const frozen = new Synthesizer(design, openSoundFile);
    const frozenSounds = new Map<string, Presentation>();
    return settings.roveDb.map((_, i) => {
      const name = i + 1 === settings.target ? target : reference;
      if (name === null) return null;
      if (!isFresh) return cached(frozenSounds, name, () => presentStimulus(frozen, name, rig));
      const freshSeed = deriveSeed(settings.seed, SEED_KEYS.interval, i);
      return presentStimulus(new Synthesizer(design, openSoundFile, freshSeed), name, rig);
    });
  }
}
