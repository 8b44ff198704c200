// Carries out the requests of a script within its run, one at a time.
import { setTimeout as sleep } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import type { ScriptRequest } from '../../../shared/api/script-routes';
import type { LoggedValues, Question } from '../../../shared/model/script';
import { LIMITS } from '../../../shared/util/limits';
import { Refusal } from '../../../shared/util/refusal';
import { framesToMs } from '../../../shared/util/units';
import { monotonicMs } from '../../audio/monotonic-clock';
import type { Progress } from '../../audio/playback';
import { framesAsDesigned } from '../../calibration/presentation';
import { isoTimeOf, type Ending, type RunContext, type RunOutput } from '../run/run-context';
import { RunControl } from '../run/run-control';
import { RecentSounds } from './recent-sounds';
import { ScriptLog, type AnsweredQuestion } from './script-log';
import { ScriptPreparer, type PreparedSound } from './script-preparer';
import { askListener, WAITING } from './script-question';

/** The experimenter or the listener has paused the run. The script may send its request again later. */
export class PausedRefusal extends Refusal {}

export type ScriptReply = Record<string, unknown>;
type Asking = Pick<ScriptRequest<'play'>, 'ask' | 'untilAnswer'>;
type Prepared = PreparedSound & Asking;

function askingOf({ ask, untilAnswer }: Asking): Asking {
  return { ask, untilAnswer };
}

export class ScriptLoop {
  private readonly log: ScriptLog;
  private readonly output: RunOutput;
  private readonly prepared = new LRUCache<string, Prepared>({ max: LIMITS.scriptListLength });
  private readonly recentSounds = new RecentSounds();
  private preparedCount = 0;
  private pending: { done: Promise<unknown>; stopping: AbortController } | undefined;
  private isEndAsked = false;
  private onEndAsked: () => void = () => undefined;

  constructor(
    private readonly context: RunContext,
    private readonly preparer: ScriptPreparer,
  ) {
    this.log = new ScriptLog(context);
    // Only a run with a simulated listener has no output.
    this.output = context.output as RunOutput;
  }

  get isBusy(): boolean {
    return this.pending !== undefined;
  }

  get isFull(): boolean {
    return this.log.isFull;
  }

  get isOver(): boolean {
    return this.isEndAsked || this.context.control.isEnding;
  }

  /** Returns how the run ended, or null if it was left or aborted. A trial that is in progress is stored first. */
  async run(): Promise<Ending | null> {
    const { control } = this.context;
    const endAsked = new Promise<void>((resolve) => (this.onEndAsked = resolve));
    while (!this.isOver) {
      control.show({ ...WAITING, intervals: 0 });
      await Promise.race([control.nextCommand(), endAsked]);
      if (!control.running) this.log.notePause();
    }
    this.pending?.stopping.abort();
    await this.pending?.done;
    return this.isEndAsked ? { status: 'finished', reason: null } : null;
  }

  end(): void {
    this.isEndAsked = true;
    this.onEndAsked();
  }

  /** Silences the sound, and ends the request that is waiting. */
  stop(): void {
    this.pending?.stopping.abort();
    this.output.stop();
  }

  prepare(request: ScriptRequest<'prepare'>): Promise<ScriptReply> {
    return this.alone(async (signal) => {
      const made = await this.preparer.prepare(request, { signal });
      this.preparedCount += 1;
      const id = String(this.preparedCount);
      this.prepared.set(id, { ...made, ...askingOf(request) });
      this.output.preload(made.checkedSound);
      return { prepared: id, warnings: made.warnings };
    });
  }

  play(request: ScriptRequest<'play'>): Promise<ScriptReply> {
    return this.alone(async (signal) => {
      this.requireRunning();
      return this.present(
        { ...(await this.preparer.prepare(request, { signal })), ...askingOf(request) },
        signal,
      );
    });
  }

  playPrepared({ prepared: id, ...asking }: Asking & { prepared: string }): Promise<ScriptReply> {
    const made = this.prepared.get(id);
    if (!made) {
      throw new Refusal(
        `No sound is prepared as "${id}". Only the last ${LIMITS.scriptListLength} of this run are kept, so prepare it again.`,
      );
    }
    return this.alone((signal) => this.present({ ...made, ...askingOf({ ...made, ...asking }) }, signal));
  }

  ask(question: Question): Promise<ScriptReply> {
    return this.alone(async (signal) => {
      this.requireRunning();
      const askedMs = monotonicMs();
      const answer = await askListener(this.context.control, question, askedMs, signal);
      if (!answer) return this.replyToInterruption(signal, { response: null, responseMs: null });
      const index = await this.log.addAnswer(answer, isoTimeOf(askedMs));
      return { index, response: answer.response, responseMs: answer.responseMs };
    });
  }

  addValues(values: LoggedValues): Promise<ScriptReply> {
    return this.alone(async () => ({ index: await this.log.addValues(values) }));
  }

  private async alone(act: (signal: AbortSignal) => Promise<ScriptReply>): Promise<ScriptReply> {
    const stopping = new AbortController();
    const reply = act(stopping.signal);
    this.pending = { done: reply.catch(() => undefined), stopping };
    try {
      return await reply;
    } catch (error) {
      if (error !== stopping.signal.reason) throw error;
      this.requireRunning();
      throw new Refusal('It was stopped before it had sounded.');
    } finally {
      this.pending = undefined;
    }
  }

  private requireRunning(): void {
    const { control } = this.context;
    if (control.isEnding) throw new Refusal(`${describeEnd(control)} Start a new run.`);
    if (!control.running) throw this.pausedRefusal();
  }

  private pausedRefusal(): PausedRefusal {
    const sentences = [
      'The run is paused.',
      this.context.control.message,
      'Send this again when it has been resumed in the window.',
    ];
    return new PausedRefusal(sentences.filter(Boolean).join(' '));
  }

  /** A script that has sent `stop` expects this. Any other must not take the missing answer for a miss. */
  private replyToInterruption(signal: AbortSignal, reply: ScriptReply): ScriptReply {
    this.requireRunning();
    if (!signal.aborted) throw this.pausedRefusal();
    this.context.control.show(WAITING);
    return { ...reply, stopped: true };
  }

  private async present(made: Prepared, signal: AbortSignal): Promise<ScriptReply> {
    const { control, dose } = this.context;
    const { sound, plan, fields, ask, untilAnswer, warnings } = made;
    if (untilAnswer && !ask) throw new Refusal('"untilAnswer" needs an "ask".');
    const waitMs = this.recentSounds.waitBeforeMs(made.checkedSound);
    if (waitMs > 0) await sleep(waitMs);
    const doseQuestion = control.running && fields.dosePercent && dose.questionBefore(fields.dosePercent);
    if (doseQuestion) control.reportFault(doseQuestion);
    this.requireRunning();
    signal.throwIfAborted();

    const { onsetMs, isWhole, underflow, answering } = await this.sound(made, signal);
    if (onsetMs === null) {
      signal.throwIfAborted();
      this.requireRunning();
      throw this.pausedRefusal();
    }
    const answer = await answering;
    const isEndedByAnswer = !isWhole && untilAnswer && answer?.response && control.running && !signal.aborted;
    const cutShort = !(isWhole || isEndedByAnswer) || (ask !== undefined && !answer);
    // One that was cut short counts whole.
    if (fields.dosePercent) dose.add(fields.dosePercent);
    const onsetAt = isoTimeOf(onsetMs);
    const index = await this.log.addTrial(
      made,
      { onsetAt, underflow, cutShort, ...(isEndedByAnswer && { endedByAnswer: true }) },
      answer,
    );
    control.show(WAITING);
    const durationMs = Math.round(framesToMs(framesAsDesigned(sound), sound.sampleRateHz));
    const reply = {
      index,
      onsetAt,
      endAt: isWhole ? new Date(Date.parse(onsetAt) + durationMs).toISOString() : null,
      dropout: underflow,
      ...(ask && { response: answer?.response ?? null, responseMs: answer?.responseMs ?? null }),
      ...(plan.items && { items: plan.items }),
      warnings,
    };
    return cutShort ? this.replyToInterruption(signal, reply) : reply;
  }

  /** Plays a sound, and asks its question from its onset. `onsetMs` is by `monotonicMs`, and null if nothing sounded. */
  private async sound(
    { sound, checkedSound, ask, untilAnswer }: Prepared,
    signal: AbortSignal,
  ): Promise<{
    onsetMs: number | null;
    isWhole: boolean;
    underflow: boolean;
    answering: Promise<AnsweredQuestion | null> | null;
  }> {
    const { control } = this.context;
    let onsetMs: number | null = null;
    let answering: Promise<AnsweredQuestion | null> | null = null;
    const onProgress = ({ startMs }: Progress): void => {
      if (onsetMs !== null || startMs === null) return;
      const fromMs = startMs + framesToMs(sound.leadFrames, sound.sampleRateHz);
      onsetMs = fromMs;
      // The light of a single interval would tell a listener when to respond.
      const lights = sound.lights.length > 1 ? sound.lights : [];
      const getLights = (): typeof lights =>
        lights.map((light) => ({ ...light, onsetMs: light.onsetMs + fromMs - monotonicMs() }));
      control.show({ phase: 'playing', intervals: lights.length, lights: getLights() });
      if (!ask) return;
      answering = askListener(control, ask, fromMs, signal, getLights).then((answer) => {
        if (untilAnswer && answer?.response) this.output.stop();
        return answer;
      });
    };
    const outcome = await this.output
      .play(checkedSound, onProgress)
      .catch((error: unknown) => control.reportFault(error));
    if (outcome) onProgress(outcome);
    this.recentSounds.add(checkedSound);
    return {
      onsetMs,
      answering,
      isWhole: outcome?.stopped === false,
      underflow: (outcome?.underflowFrames.length ?? 0) > 0,
    };
  }
}

/** Says why a script's run is over, if the script has not ended it. */
export function describeEnd({ aborted, message }: RunControl): string {
  return `The run was ${aborted ? 'aborted' : 'left'}${message ? `. ${message}` : ' in the window.'}`;
}
