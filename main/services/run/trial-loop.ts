import type { ChoiceTrial, RunRecord } from '../../../shared/model/run';
import { makeCheckpoint } from '../../../shared/util/pacing';
import { describeProblem, Refusal } from '../../../shared/util/refusal';
import { framesToMs } from '../../../shared/util/units';
import { monotonicMs } from '../../audio/monotonic-clock';
import type { Progress } from '../../audio/playback';
import { CheckedSound } from '../../calibration/safety';
import { DiskRefusal } from '../../disk/disk';
import type { BreakKind, TrialSequence, TrialPlan } from '../../experiment/trial-sequence';
import { trialSound, type TrialSound } from '../../experiment/trial-sound';
import {
  awaitListener,
  isoTimeOf,
  KEEPS_DROPPING,
  MOST_UNDERFLOWS_IN_A_ROW,
  now,
  type Ending,
  type RunContext,
} from './run-context';
import { sampleHash } from './sample-hash';

const FEEDBACK_MS = 400;
const BREAK_TEXTS: Record<BreakKind, string> = {
  practice: 'That was the practice. The real trials begin when you are ready.',
  block: 'That block is done. Rest as long as you like.',
  rest: 'Time for a break. Rest as long as you like.',
};

type Gate = [phase: 'ready' | 'break', text: string];
const AFTER_PAUSE: Gate = ['ready', 'Go on when you are ready.'];

type Reply = Pick<ChoiceTrial, 'answer' | 'responseMs' | 'underflow' | 'onsetAt' | 'endAt'>;

async function clear({ renderContext, output }: RunContext, sound: TrialSound): Promise<CheckedSound | null> {
  if (renderContext.rig) return CheckedSound.check(sound, { rig: renderContext.rig, purpose: 'listening' });
  // A rehearsal with no rig only takes the time, on the silent output.
  return output && CheckedSound.check(sound, { rig: null, purpose: 'listening', mayAttenuate: true });
}

const UNANSWERED: Reply = { answer: null, responseMs: null, underflow: false };

/** Plays a trial and takes its answer. Null where it was interrupted before any of it sounded. */
async function present(
  context: RunContext,
  plan: TrialPlan,
  sound: TrialSound,
  checkedSound: CheckedSound | null,
): Promise<Reply | null> {
  const { control, output, answerer } = context;
  const scripted = answerer?.(plan);
  if (scripted === null) control.command('leave');
  if (!control.running) return null;
  let endMs = monotonicMs();
  let unanswered = UNANSWERED;
  if (output && checkedSound) {
    let began = false;
    const onProgress = ({ startMs }: Progress): void => {
      if (began || startMs === null) return;
      began = true;
      const waitMs = startMs - monotonicMs();
      const lights = sound.lights.map((light) => ({ ...light, onsetMs: light.onsetMs + waitMs }));
      control.show({ phase: 'playing', lights });
    };
    const outcome = await output
      .play(checkedSound, onProgress)
      .catch((error: unknown) => control.reportFault(error));
    if (!outcome || outcome.startMs === null) return began ? UNANSWERED : null;
    if (outcome.stopped) return UNANSWERED;
    if (outcome.underflowFrames.length > 0) return { ...UNANSWERED, underflow: true };
    endMs = outcome.startMs + framesToMs(sound.frames, sound.sampleRateHz);
    unanswered = { ...UNANSWERED, onsetAt: isoTimeOf(outcome.startMs), endAt: isoTimeOf(endMs) };
  }
  if (answerer) return { ...unanswered, answer: scripted ?? null };
  const press = await control.ask({ phase: 'answer' });
  if (!press) return unanswered;
  return { ...unanswered, answer: press.interval, responseMs: Math.round((press.atMs - endMs) * 10) / 10 };
}

/** Runs trials until the experiment ends, and gives how; null where it was left or aborted. */
export async function runTrials(context: RunContext, state: TrialSequence): Promise<Ending | null> {
  const { control, renderContext, output } = context;
  const { experiment } = state;
  const store = async (record: RunRecord): Promise<void> => {
    await control.store([record]);
    state.apply(record);
  };
  const instructions =
    experiment.instructions ||
    `You will hear ${experiment.intervals} sounds. Choose the one that holds the target.`;
  let gate: Gate | null = ['ready', instructions];
  let underflowsInARow = 0;
  const checkpoint = makeCheckpoint();
  control.show({ phase: 'waiting', intervals: experiment.intervals, progress: state.listenerProgress });

  for (let plan = state.next(); plan; plan = state.next()) {
    await checkpoint(0);
    if (!control.running) gate ??= AFTER_PAUSE;
    if (!(await control.waitWhilePaused())) return null;
    if (gate && !(await awaitListener(context, ...gate))) continue;
    gate = null;
    control.show({ phase: 'waiting', progress: state.listenerProgress });
    const paused = output && control.wait(experiment.pauseMs);

    let sound: TrialSound, checkedSound: CheckedSound | null, hash: string;
    try {
      sound = trialSound(renderContext, experiment, state.conditionOf(plan.track), plan);
      [checkedSound, hash] = [await clear(context, sound), await sampleHash(sound)];
    } catch (error) {
      if (!(error instanceof Refusal) || error instanceof DiskRefusal) {
        control.reportFault(error);
        continue;
      }
      const reason = `The trial${plan.value === null ? '' : ` at ${plan.value}`} was refused. ${describeProblem(error.problem)}`;
      await store({ type: 'track-aborted', at: now(), track: plan.track, reason });
      continue;
    }
    await paused;
    const reply = await present(context, plan, sound, checkedSound);
    if (!reply) continue;

    const correct = reply.answer === null ? null : reply.answer === plan.target;
    await store({ type: 'trial', at: now(), ...plan, ...reply, correct, hash });
    underflowsInARow = reply.underflow ? underflowsInARow + 1 : 0;
    if (underflowsInARow > 0 && underflowsInARow % MOST_UNDERFLOWS_IN_A_ROW === 0)
      control.reportFault(new Refusal(KEEPS_DROPPING));
    if (correct !== null && output && (experiment.feedback || plan.practice)) {
      control.show({ phase: 'feedback', correct, progress: state.listenerProgress });
      await control.wait(FEEDBACK_MS);
    }
    const due = state.breakDue();
    if (due) gate = ['break', BREAK_TEXTS[due]];
    else if (reply.answer === null && !reply.underflow) gate = AFTER_PAUSE;
  }
  const allAborted = state.tracks.every((track) => track.abortReason !== null);
  return allAborted
    ? { status: 'aborted', reason: state.tracks[0].abortReason }
    : { status: 'finished', reason: null };
}
