import { read } from '../../main/dsp/signal';
import { checkRun } from '../../main/experiment/run-check/run-check';
import { runTypeOf } from '../../main/experiment/run-types';
import { beginRehearsal, resumeRehearsal } from '../../main/services/run/rehearsal';
import { loadSession } from '../../main/services/session/session-files';
import { experimentSchema } from '../../shared/model/experiments/experiment';
import { trialsOf, type ChoiceTrial } from '../../shared/model/run';
import { scratch, sessionOf, tone, writeJson } from './project';
import { openSoundFile, parsedRig, parsedSession } from './sounds';

/** A short tone with no ramps. At 100 Hz or a multiple, it has whole periods. */
export const pip = (name: string, rest: object = {}) =>
  tone({ name, durationMs: 10, rampMs: 0, levelDb: 60, ...rest });
export const PIPS = [pip('a'), pip('b', { frequencyHz: 2000 })];
export const LEVEL_OF_A = { stimulus: 'a', field: 'levelDb' };
export const experimentOf = (fields: { procedure?: string; task?: string }) =>
  experimentSchema.parse({
    name: 'x',
    procedure: 'constant',
    ...(fields.procedure !== 'playlist' && { target: 'a' }),
    ...(fields.task !== 'items' && { gapMs: 10 }),
    ...fields,
  });
export const contextOf = (stimuli: object[], rig = parsedRig()) => ({
  ...parsedSession(stimuli, { version: 2 }),
  rig,
  openSoundFile,
});

/** The problems and the warnings of the check before a run, each as one text. */
export async function checked(fields: object, stimuli: object[] = PIPS, rig = parsedRig()) {
  const report = await checkRun(contextOf(stimuli, rig), experimentOf(fields));
  return {
    ...report,
    problems: report.problems.map(({ message }) => message).join('\n'),
    warnings: report.warnings.join('\n'),
  };
}

/** A saved session whose experiments can be rehearsed in this process, with no card. */
export async function study(stimuli: object[], experiments: object[], rig = parsedRig()) {
  const path = writeJson(scratch(), 's.sweepbench', sessionOf(stimuli, { version: 2, experiments }));
  const loaded = await loadSession(path);
  const output = { rig, player: { stop: () => undefined } };
  const parse = (digits?: string) =>
    digits === undefined ? undefined : [...digits].map((digit) => digit === '1');

  async function finish(runner) {
    await runner.perform();
    const { run, summary } = runner;
    const { header } = run;
    const rebuild = runTypeOf(header.experiment).rebuilder({ ...header, openSoundFile }, header.seed);
    const samplesOf = (trial) => read(rebuild(trial).card.left, 0, rebuild(trial).frames);
    return { run, summary, result: summary.conditions[0], trials: trialsOf(run) as ChoiceTrial[], samplesOf };
  }

  return {
    path,
    folder: loaded.folder,
    session: loaded.session,
    async run({
      index = 0,
      answers = undefined,
      responses = undefined,
      midpoint = null,
      spread = null,
      participant = 'P',
      seed = 1,
    } = {}) {
      const experiment = loaded.session.experiments[index];
      const setup = {
        experiment,
        participant,
        silent: true,
        seed,
        listener: { midpoint, spread },
        answers: parse(answers),
        responses,
      };
      return finish(await beginRehearsal(loaded, setup, output));
    },
    resume: async (id: string, answers?: string) =>
      finish(await resumeRehearsal(loaded, { id, answers: parse(answers) }, output)),
  };
}

export async function rehearse(fields: object, options: object = {}, stimuli: object[] = PIPS) {
  return (await study(stimuli, [experimentOf(fields)])).run(options);
}

export function countsOf(items: unknown[]) {
  const counts: Record<string, number> = {};
  for (const item of items) counts[String(item)] = (counts[String(item)] ?? 0) + 1;
  return counts;
}
