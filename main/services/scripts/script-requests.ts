// Validates the requests of scripts, and sees to it that one script has one run.
import type { z } from 'zod';
import {
  playPreparedSchema,
  SCRIPT_ROUTES,
  type ScriptRequest,
  type ScriptRoute,
} from '../../../shared/api/script-routes';
import { describeProblem, problemOf, Refusal } from '../../../shared/util/refusal';
import { describeIssue } from '../../../shared/util/validation';
import { ActiveRun } from '../run/active-run';
import { Runner } from '../run/runner';
import { SessionDocument } from '../session/open-session';
import { describeEnd, ScriptLoop, type ScriptReply } from './script-loop';
import { ScriptPreparer } from './script-preparer';

interface ScriptRun {
  loop: ScriptLoop;
  runner: Runner;
  ended: Promise<unknown>;
  /** Set if another script may still be sending requests. */
  needsId: boolean;
}

const NO_LISTENER =
  'The listener’s window is not open, so nobody can answer. Open it with “Listener’s window”.';

function parse<T>(schema: z.ZodType<T>, body: unknown): T {
  const result = schema.safeParse(body);
  if (result.success) return result.data;
  throw new Refusal(`${describeIssue(result.error.issues[0], body).replace(/^The content/, 'The request')}.`);
}

export class ScriptRequests {
  private current: ScriptRun | undefined;
  private isStarting = false;
  /** Set if a script has ended or taken over a run that was paused. The next run then begins paused, so that Stop holds. */
  private isPauseOwed = false;

  constructor(
    private readonly document: SessionDocument,
    private readonly activeRun: ActiveRun,
    private readonly hasListenerWindow: () => boolean,
  ) {}

  /** Silences a script's sound, whoever asks. */
  stop(): void {
    if (this.current?.loop.isOver === false) this.current.loop.stop();
  }

  /** Leaves a script's run, if there is one. It keeps its trials. */
  async leave(message: string): Promise<void> {
    if (this.current?.loop.isOver === false) this.current.runner.control.command('leave', message);
    await this.current?.ended;
  }

  /** Returns the reply to a request, or rejects with a Refusal. `closed` is aborted if the script goes away before that. */
  async handle(
    route: Exclude<ScriptRoute, 'stop'>,
    body: Record<string, unknown>,
    closed: AbortSignal,
  ): Promise<ScriptReply> {
    const leave = (): Promise<void> =>
      this.leave('The script has died, or has stopped waiting for its reply.');
    if (route === 'start') {
      const reply = await this.start(parse(SCRIPT_ROUTES.start, body));
      if (closed.aborted) await leave();
      return reply;
    }
    const { run: id, ...rest } = body;
    const own = this.requireOwnRun(id);
    if (own.loop.isBusy) {
      throw new Refusal('An earlier request is still waiting for its reply. Wait for that, or send "stop".');
    }
    closed.addEventListener('abort', () => void leave());
    const asksNobody = (route === 'ask' || 'ask' in rest) && route !== 'prepare' && !this.hasListenerWindow();
    own.runner.control.tell(asksNobody ? NO_LISTENER : null);
    try {
      return await this.inRun(own, route, rest);
    } catch (error) {
      own.runner.control.tell(`The script’s "${route}" was refused. ${describeProblem(problemOf(error))}`);
      throw error;
    }
  }

  private async start(request: ScriptRequest<'start'>): Promise<ScriptReply> {
    const other = this.current?.loop.isOver === false ? this.current.runner.run.header : undefined;
    if (this.isStarting || (other && !request.takeOver)) {
      throw new Refusal(
        `The script ${other ? `"${other.experiment.name}"` : 'that came first'} has a run in progress. If it has died, press “Leave” in the window, or start with "takeOver": true.`,
      );
    }
    if (!request.rehearsal && !this.document.info.path) {
      throw new Refusal('Save the session first: its results are kept beside it.');
    }
    this.isStarting = true;
    try {
      if (other) this.isPauseOwed = this.current?.runner.control.running === false;
      await this.leave('Another script has taken over.');
      this.current = { ...(await this.begin(request)), needsId: other !== undefined };
    } finally {
      this.isStarting = false;
    }
    const { run, warnings, control } = this.current.runner;
    if (this.isPauseOwed) control.command('pause', 'The run before it was paused, and was not resumed.');
    this.isPauseOwed = false;
    const silent = run.header.silent
      ? ['No calibrated rig is in use, so this rehearsal is silent, and its levels are not checked.']
      : [];
    return { run: run.header.id, sampleRateHz: run.header.sampleRateHz, warnings: [...silent, ...warnings] };
  }

  private async begin(request: ScriptRequest<'start'>): Promise<Omit<ScriptRun, 'needsId'>> {
    const { session } = this.document.whole;
    let loop: ScriptLoop | undefined;
    const started = await this.activeRun.startScript((environment) =>
      Runner.beginScript(request, session, {
        ...environment,
        loop(context) {
          loop = new ScriptLoop(
            context,
            new ScriptPreparer(context.run.header, session.stimuli, environment.folder),
          );
          return loop.run();
        },
      }),
    );
    return { ...started, loop: loop as ScriptLoop };
  }

  private inRun(
    { loop, ended, runner }: ScriptRun,
    route: Exclude<ScriptRoute, 'start' | 'stop'>,
    body: Record<string, unknown>,
  ): Promise<ScriptReply> {
    if (loop.isFull && route !== 'end') {
      throw new Refusal('The run has reached the limit of its length. End it, and start another.');
    }
    switch (route) {
      case 'play':
        return this.warningOfNoListener(
          'prepared' in body
            ? loop.playPrepared(parse(playPreparedSchema, body))
            : loop.play(parse(SCRIPT_ROUTES.play, body)),
        );
      case 'prepare':
        return loop.prepare(parse(SCRIPT_ROUTES.prepare, body));
      case 'ask':
        return this.warningOfNoListener(loop.ask(parse(SCRIPT_ROUTES.ask, body)));
      case 'log':
        return loop.addValues(parse(SCRIPT_ROUTES.log, body).values);
      case 'end':
        parse(SCRIPT_ROUTES.end, body);
        this.isPauseOwed = !runner.control.running;
        loop.end();
        return ended.then(() => {
          const { status, trialCount } = runner.summary;
          if (status !== 'finished') {
            throw new Refusal(`The end of the run was not stored. ${runner.control.message ?? ''}`.trim());
          }
          return { run: runner.run.header.id, trials: trialCount };
        });
    }
  }

  private requireOwnRun(id: unknown): ScriptRun {
    const { current } = this;
    if (!current || current.loop.isOver) {
      const wasStopped = current && current.runner.summary.status !== 'finished';
      throw new Refusal(
        `${wasStopped ? describeEnd(current.runner.control) : 'No script has a run in progress.'} Send "start" first.`,
      );
    }
    if (id === undefined ? current.needsId : id !== current.runner.run.header.id) {
      throw new Refusal(
        'The run in progress may be that of another script. Give the "run" that your own "start" has returned.',
      );
    }
    return current;
  }

  /** A timeout would otherwise look like a listener who did not respond. */
  private async warningOfNoListener(replying: Promise<ScriptReply>): Promise<ScriptReply> {
    const reply = await replying;
    const isUnheard = reply.response === null && !this.hasListenerWindow();
    return { ...reply, warnings: [reply.warnings ?? [], isUnheard ? NO_LISTENER : []].flat() };
  }
}
