// Applies the steps of a processed stimulus to its input, in each ear.
import { stepField } from '../../../shared/model/stimuli/step-fields';
import type { Step } from '../../../shared/model/stimuli/steps';
import { byEar, EARS, type ByEar, type Ear, type Processed } from '../../../shared/model/stimuli/stimulus';
import { isPooled } from '../../../shared/model/stimuli/stimulus-traits';
import { lazy } from '../../../shared/util/lazy';
import type { Work } from '../../../shared/util/pacing';
import { Refusal } from '../../../shared/util/refusal';
import { keepingRecentBlocks } from '../../dsp/recent-blocks';
import { SILENCE, withLength, type Signal } from '../../dsp/signal';
import { designSound, type DesignedSound, type SoundContext } from '../design';
import type { EarPath } from '../ear-path';
import type { FileChannel } from '../file-channel';
import { measuredPartOf } from '../items/pool-spectrum';
import type { Warning } from '../checks/played-source';
import { applyStep } from '../steps';
import type { StepContext, StepResult } from '../steps/step';
import { inputPaths, isAcoustic, levelUnitsOf } from './inputs';
import { Measurements } from './measurements';

/** A step that is switched on. It has no result in an ear that it leaves alone, or that is silent. */
export interface AppliedStep {
  index: number;
  step: Step;
  results: ByEar<StepResult | undefined>;
}

/** An endless sound is measured over at least the longest period of a noise. */
const ENDLESS_MEASURED_FRAMES = 2 ** 19;
/** A sound of a few seconds is then computed once, however often it is read. */
const KEPT_BLOCKS = 32;
const BLOCK_FRAMES = 8192;

function isDiotic({ sources }: DesignedSound): boolean {
  return sources.every((source) => source.isSameInBothEars);
}

/** Applies `change` once if both ears have the same signal. A silent ear stays silent. */
function mapEars(signals: ByEar<Signal>, change: (signal: Signal) => Signal): ByEar<Signal> {
  const changed = (signal: Signal): Signal => (signal === SILENCE ? SILENCE : change(signal));
  const left = changed(signals.left);
  return { left, right: signals.right === signals.left ? left : changed(signals.right) };
}

/** Gives both ears this length. Reading whole blocks also keeps the samples from depending on how they are read. */
function inBlocks(signals: ByEar<Signal>, frames: number, keptBlocks: number): ByEar<Signal> {
  return mapEars(signals, (signal) =>
    keepingRecentBlocks(withLength(signal, frames), BLOCK_FRAMES, keptBlocks),
  );
}

function signalsOf(design: DesignedSound): ByEar<Signal> {
  const heard = byEar((ear) =>
    design.sources.some((source) => source.isPlayedIn(ear)) ? design.signals[ear] : SILENCE,
  );
  return inBlocks(isDiotic(design) ? byEar(() => heard.left) : heard, design.frames, KEPT_BLOCKS);
}

/** The constructor computes no samples. It throws a Refusal if the input or a step cannot be made. */
export class Chain {
  /** Whether the scale of the signals is one of sound pressure. Otherwise it is that of the card. */
  readonly isAcoustic: boolean;
  readonly isEndless: boolean;
  /** The length of the output, or how much of an endless one is measured. */
  readonly frames: number;
  readonly input: ByEar<Signal>;
  readonly output: ByEar<Signal>;
  readonly applied: AppliedStep[] = [];
  readonly getWarnings = lazy(() => this.applied.flatMap((applied) => this.warningsOf(applied)));
  private readonly design: DesignedSound;
  private readonly measurements: Measurements;

  constructor(
    private readonly context: SoundContext,
    { input, steps, stretch }: Processed,
    private readonly paths: ByEar<EarPath>,
  ) {
    // An endless sound has no end to play first, so a reversed background is repeated whole.
    this.isEndless =
      context.isForBackground && !steps.some(({ type, enabled }) => enabled && type === 'reverse');
    this.isAcoustic = isAcoustic(levelUnitsOf(context, input));
    const inputContext = this.isEndless ? context : context.forOnePass();
    this.design = designSound(
      inputContext,
      input,
      inputPaths(context, input, paths),
      this.isEndless,
      stretch,
    );
    const passFrames = this.design.sources.map((source) => source.onsetFrame + source.generator.frames);
    const endlessFrames = Math.max(ENDLESS_MEASURED_FRAMES, ...passFrames);
    this.measurements = new Measurements(context.sampleRateHz, endlessFrames);
    this.input = signalsOf(this.design);
    let signals = this.input;
    for (const [index, step] of steps.entries()) {
      if (step.enabled) signals = this.apply(step, index, signals);
    }
    const frames = Math.max(this.design.frames, signals.left.frames, signals.right.frames);
    this.output = inBlocks(signals, frames, KEPT_BLOCKS);
    this.frames = this.isEndless ? endlessFrames : frames;
    for (const signal of [this.input, this.output].flatMap(Object.values<Signal>)) {
      if (signal !== SILENCE) this.measurements.measure(signal);
    }
  }

  /** Returns the measured output of one ear, or null if that ear is silent. */
  channel(ear: Ear): FileChannel | null {
    return this.output[ear] === SILENCE ? null : this.measurements.measure(this.output[ear]);
  }

  /** Returns the linear gain by which the steps change the input's energy in one ear. */
  energyGain(ear: Ear): number {
    if (this.input[ear] === SILENCE) return 0;
    const [before, after] = [this.input, this.output].map((signals) => {
      const { level, signal } = this.measurements.measure(signals[ear]);
      return level.rms * Math.sqrt(signal.frames);
    });
    return before > 0 ? after / before : 0;
  }

  /** Returns the input's steady level after that gain, as the amplitude of an equally strong sine. */
  amplitude(ear: Ear): number {
    return this.design.amplitude[ear] * this.energyGain(ear);
  }

  /** Measures in small steps, so that the first use of the output will not block other events. */
  async measureAhead(withSpectrum: boolean, work: Work): Promise<void> {
    await this.measurements.runAhead(work);
    for (const ear of EARS) await this.channel(ear)?.measureAhead(withSpectrum, work);
  }

  private apply(step: Step, index: number, signals: ByEar<Signal>): ByEar<Signal> {
    const resultIn = (ear: Ear): StepResult | undefined => {
      const isChanged = signals[ear] !== SILENCE && (step.ear === 'both' || step.ear === ear);
      try {
        return isChanged ? applyStep(step, signals[ear], this.contextFor(ear)) : undefined;
      } catch (error) {
        if (!(error instanceof Refusal) || error.problem.stimulus !== undefined) throw error;
        const { message, field = 'type' } = error.problem;
        throw new Refusal(
          `Step ${index + 1}: ${message}`,
          { field: stepField(index, field) },
          { cause: error },
        );
      }
    };
    const left = resultIn('left');
    const isShared = signals.left === signals.right && step.ear === 'both' && !left?.dependsOnEar;
    const results = { left, right: isShared ? left : resultIn('right') };
    this.applied.push({ index, step, results });
    const outputs = byEar((ear) => results[ear]?.output ?? signals[ear]);
    return inBlocks(outputs, Math.max(outputs.left.frames, outputs.right.frames), KEPT_BLOCKS / 2);
  }

  private contextFor(ear: Ear): StepContext {
    const { context, measurements, paths } = this;
    const signalsOfModel = (name: string): Signal[] => {
      const signals = signalsOf(designSound(context.forOnePass(), name, inputPaths(context, name, paths)));
      return [...new Set(Object.values(signals))].filter((signal) => signal !== SILENCE);
    };
    return {
      ear,
      sampleRateHz: context.sampleRateHz,
      freshSeed: context.freshSeed,
      openSoundFile: context.openSoundFile,
      measuredPart: (signal) => measurements.measuredPart(signal),
      measure: (signal) => measurements.measure(signal),
      measureStart: (signal) => measurements.measureStart(signal),
      later: (calculate) => measurements.later(calculate),
      signalsOf: signalsOfModel,
      poolOf(name) {
        const stored = context.pools.stored(name);
        const channelsOf = (item: string): FileChannel[] =>
          signalsOfModel(item).map((signal) => measurements.measure(signal));
        return isPooled(stored) ? measuredPartOf(context, stored, channelsOf) : null;
      },
    };
  }

  private warningsOf({ index, step, results }: AppliedStep): Warning[] {
    const distinct = [...new Set(Object.values(results))].filter((result) => result !== undefined);
    const messages = distinct.flatMap((result) => result.warnings?.() ?? []);
    const silentEar = EARS.find((ear) => this.input[ear] === SILENCE && [ear, 'both'].includes(step.ear));
    if (distinct.length === 0) messages.push('It has no effect, since the input is silent in its ear.');
    else if (silentEar && distinct[0].dependsOnEar) {
      messages.push(
        `The input is silent in the ${silentEar} ear, and stays so. Play the input in both ears.`,
      );
    }
    return [...new Set(messages)].map((message) => ({
      field: stepField(index, 'type'),
      message: `Step ${index + 1}: ${message}`,
    }));
  }
}
