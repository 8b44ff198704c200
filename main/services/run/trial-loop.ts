import { setImmediate } from 'node:timers/promises';
import { addDoses, roundDose } from '../../../shared/model/rigs/dose';
import { wordsOf, type WordKey, type Words } from '../../../shared/model/listener/listener-words';
import { buttonsOf, type ListenerResponse } from '../../../shared/model/listener/responses';
import type { ChoiceTrial, RunRecord } from '../../../shared/model/run';
import { makeCheckpoint } from '../../../shared/util/pacing';
import { describeProblem, Refusal } from '../../../shared/util/refusal';
import { framesToMs } from '../../../shared/util/units';
import { monotonicMs } from '../../audio/monotonic-clock';
import type { Progress } from '../../audio/playback';
import { CheckedSound } from '../../calibration/check/checked-sound';
import { DiskRefusal } from '../../disk/disk';
import { isAllRight } from '../../experiment/tasks/task';
import type { BreakKind, TrialPlan, TrialSequence } from '../../experiment/trials/trial-sequence';
import { typicalTrialS, type TrialSound } from '../../experiment/trials/trial-sound';
import { RunBackground } from './run-background';
import {
  awaitListener,
  engineField,
  isoTimeOf,
  KEEPS_DROPPING,
  MOST_UNDERFLOWS_IN_A_ROW,
  now,
  type Ending,
  type RunContext,
  type RunOutput,
} from './run-context';
import { TrialPreparer, type PreparedTrial } from './trial-preparer';

/** A text that the listener reads, and dismisses, before the next trial. */
interface Prompt {
  phase: 'ready' | 'break';
  text: string;
}

interface Reply extends Pick<ChoiceTrial, 'responseMs' | 'underflow' | 'onsetAt' | 'endAt'> {
  /** Null if the trial was lost. */
  response: ListenerResponse | null;
}

const FEEDBACK_MS = 400;
const BREAK_WORDS: Record<BreakKind, WordKey> = {
  practice: 'afterPractice',
  block: 'afterBlock',
  rest: 'rest',
};
const UNANSWERED: Reply = { response: null, responseMs: null, underflow: false };

/** Presents trials, takes the answers and stores them, for any task and any procedure. */
export class TrialLoop {
  private prompt: Prompt | null;
  private readonly afterPause: Prompt;
  private readonly words: Words;
  private readonly preparer: TrialPreparer;
  private readonly background: RunBackground;
  private underflowsInARow = 0;

  constructor(
    private readonly context: RunContext,
    private readonly sequence: TrialSequence,
  ) {
    const { experiment, task } = sequence;
    this.words = wordsOf(experiment);
    this.prompt = { phase: 'ready', text: experiment.instructions || task.defaultInstructions };
    this.afterPause = { phase: 'ready', text: this.words.afterPause };
    this.background = new RunBackground(context);
    this.preparer = new TrialPreparer(context, sequence, this.background);
  }

  /** Returns how the experiment ended, or null if the run was suspended or aborted first. */
  async run(): Promise<Ending | null> {
    const { task, conditions, tracks } = this.sequence;
    this.context.control.show({
      phase: 'waiting',
      intervals: task.intervals(conditions[0], task.exampleDraws[0]).length,
      form: task.form,
      choosesInterval: task.form.kind === 'choice' && task.form.choosesInterval,
      buttons: buttonsOf(task.form),
      ...(task.takesEarlyResponse && { takesEarlyAnswer: true }),
      progress: this.sequence.listenerProgress,
    });
    const hasEnded = await this.runTrials().finally(() => this.background.stop());
    await this.background.report();
    if (!hasEnded) return null;
    const allAborted = tracks.every((track) => track.abortReason !== null);
    if (allAborted) return { status: 'aborted', reason: tracks[0].abortReason };
    return { status: 'finished', reason: null };
  }

  /** Returns true at the end of the experiment, and false if the run was suspended or aborted first. */
  private async runTrials(): Promise<boolean> {
    const { context, sequence, background } = this;
    const { control } = context;
    const checkpoint = makeCheckpoint();
    for (let plan = sequence.next(); plan; plan = sequence.next()) {
      await checkpoint(0);
      if (!control.running) this.prompt ??= this.afterPause;
      if (this.prompt) await background.stop();
      await background.report();
      const goesOn = await control.waitWhilePaused();
      if (!goesOn) return false;
      const isReady = !this.prompt || (await awaitListener(context, this.prompt.phase, this.prompt.text));
      if (!isReady) continue;
      this.prompt = null;
      await this.runTrial(plan);
    }
    return true;
  }

  private async runTrial(plan: TrialPlan): Promise<void> {
    const { control, output } = this.context;
    const { experiment, task } = this.sequence;
    control.show({ phase: 'waiting', progress: this.sequence.listenerProgress });
    // The sound is made during the pause, so that the pause has its set length.
    const pause = output && control.wait(experiment.pauseMs);
    const trial = await this.preparer
      .prepare(plan)
      .catch((error: unknown) => this.handleUnpreparedTrial(plan, error));
    if (!trial) return;
    if (trial.form !== task.form) control.show({ phase: 'waiting', form: trial.form });
    const doseQuestion = trial.dose && this.context.dose.questionBefore(trial.dose);
    if (doseQuestion) return control.reportFault(doseQuestion);
    if (output) await this.background.start(output);
    await pause;
    const reply = await this.present(trial);
    if (!reply) return;

    const { response, ...timing } = reply;
    const { settings, digest, sound } = trial;
    const score = response === null ? undefined : task.score?.(settings, response);
    const correct = isAllRight(score);
    await this.store({
      type: 'trial',
      at: now(),
      ...settings,
      ...(response === null ? { lost: true } : { response }),
      ...(task.form.kind === 'choice' && { answer: response as number | null }),
      ...(score && settings.expected && { score }),
      ...sound.stretchField(),
      ...timing,
      correct,
      ...digest,
      ...engineField(this.context.run),
      ...this.countDose(trial),
    });
    this.countUnderflows(reply);
    if (correct !== null && task.hasRightAnswer && output && (experiment.feedback || plan.practice)) {
      const text = task.countsShares ? `${score?.right} / ${score?.of}` : '';
      control.show({ phase: 'feedback', text, correct, progress: this.sequence.listenerProgress });
      await control.wait(FEEDBACK_MS);
    }
    const breakKind = this.sequence.breakDue();
    if (breakKind) this.prompt = { phase: 'break', text: this.words[BREAK_WORDS[breakKind]] };
    else if (response === null && !reply.underflow) this.prompt = this.afterPause;
  }

  /** Adds a presented trial to the day's dose, and returns the field for its record. One that was cut short counts whole. */
  private countDose({ sound, dose }: PreparedTrial): Pick<ChoiceTrial, 'dosePercent'> {
    if (!dose) return {};
    const backgroundDose = this.background.takeDose(typicalTrialS(this.sequence.experiment, sound));
    const dosePercent = roundDose(addDoses(dose, backgroundDose));
    this.context.dose.add(dosePercent);
    return { dosePercent };
  }

  /** A refused trial would be refused again, so it ends its track. Any other failure may pass, and pauses the run. */
  private async handleUnpreparedTrial(plan: TrialPlan, error: unknown): Promise<null> {
    if (error instanceof Refusal && !(error instanceof DiskRefusal)) {
      const atValue = plan.value === null ? '' : ` at ${plan.value}`;
      const reason = `The trial${atValue} was refused. ${describeProblem(error.problem)}`;
      await this.store({ type: 'track-aborted', at: now(), track: plan.track, reason });
    } else {
      this.context.control.reportFault(error);
    }
    return null;
  }

  /** Plays a trial and takes its answer. Returns null if it was interrupted before any of it sounded. */
  private async present(trial: PreparedTrial): Promise<Reply | null> {
    const { control, output, answerer } = this.context;
    const { settings, form, sound, checkedSound } = trial;
    const automaticAnswer = answerer?.(settings, this.sequence, form);
    if (automaticAnswer === null) control.command('leave');
    if (!control.running || (output && !this.background.isReady)) return null;

    let endMs = monotonicMs();
    let reply = UNANSWERED;
    if (output && checkedSound) {
      const playback = await this.play(output, checkedSound, sound.lights);
      if (playback === 'not started') return null;
      if (playback === 'interrupted') return UNANSWERED;
      if (playback === 'dropout') return { ...UNANSWERED, underflow: true };
      endMs = playback.startMs + framesToMs(sound.frames - sound.tailFrames, sound.sampleRateHz);
      const onsetMs = playback.startMs + framesToMs(sound.leadFrames, sound.sampleRateHz);
      reply = { ...UNANSWERED, onsetAt: isoTimeOf(onsetMs), endAt: isoTimeOf(endMs) };
    }
    if (answerer) return { ...reply, response: automaticAnswer ?? null };
    control.expected = settings.expected ?? [];
    const asking = control.ask({ phase: 'answer', text: this.sequence.task.question });
    // An answer in several parts takes seconds, and is not timed finely.
    if (settings.expected) void setImmediate().then(() => this.preparer.prepareItemsAfter(trial));
    const press = await asking;
    if (!press) return reply;
    const responseMs = Math.round((press.atMs - endMs) * 10) / 10;
    return { ...reply, response: press.response, responseMs };
  }

  /** Plays a sound with its lights. Returns when it began, by `monotonicMs`, or why it was not heard whole. */
  private async play(
    output: RunOutput,
    sound: CheckedSound,
    lights: TrialSound['lights'],
  ): Promise<{ startMs: number } | 'not started' | 'interrupted' | 'dropout'> {
    const { control } = this.context;
    let hasStarted = false;
    const showLights = ({ startMs }: Progress): void => {
      if (hasStarted || startMs === null) return;
      hasStarted = true;
      const waitMs = startMs - monotonicMs();
      control.show({
        phase: 'playing',
        lights: lights.map((light) => ({ ...light, onsetMs: light.onsetMs + waitMs })),
      });
    };
    const outcome = await output
      .play(sound, showLights)
      .catch((error: unknown) => control.reportFault(error));
    if (!outcome || outcome.startMs === null) return hasStarted ? 'interrupted' : 'not started';
    if (outcome.stopped) return 'interrupted';
    return outcome.underflowFrames.length > 0 ? 'dropout' : { startMs: outcome.startMs };
  }

  private countUnderflows({ underflow }: Reply): void {
    if (underflow) this.background.forgetLastDropout();
    this.underflowsInARow = underflow ? this.underflowsInARow + 1 : 0;
    if (underflow && this.underflowsInARow % MOST_UNDERFLOWS_IN_A_ROW === 0) {
      this.context.control.reportFault(new Refusal(KEEPS_DROPPING));
    }
  }

  private async store(record: RunRecord): Promise<void> {
    await this.context.control.store([record]);
    this.sequence.apply(record);
  }
}
