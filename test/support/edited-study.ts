// A saved study whose file is edited between rehearsals, as a lab edits it between participants.
import { dirname } from 'node:path';
import { readRuns } from '../../main/services/results/stored-runs';
import { beginRehearsal } from '../../main/services/run/rehearsal';
import { loadSession } from '../../main/services/session/session-files';
import { SessionFolder } from '../../main/storage/session-folder';
import { scratch, sessionOf, writeJson } from './project';
import { LEVEL_OF_A, pip } from './rehearsals';
import { parsedRig } from './sounds';

/** By hand, the answers 101 give 25, 010 give 35, and 1101 give 15. */
export const QUIET = {
  name: 'quiet',
  procedure: 'staircase',
  target: 'a',
  gapMs: 10,
  vary: LEVEL_OF_A,
  staircase: { start: 30, down: 1, steps: [10], reversals: [2], min: 0, max: 80 },
};

/** One trial of the stimulus "b", at the level that a formula gives. */
export const atLevel = (formula: string, name = 'masked') => ({
  name,
  procedure: 'constant',
  target: 'b',
  gapMs: 10,
  trialsPerValue: 1,
  set: [{ stimulus: 'b', field: 'levelDb', formula }],
});

export function editedStudy(
  experiments: object[],
  stimuli: object[] = [pip('a'), pip('b')],
  rig = parsedRig(),
) {
  const folder = scratch();
  const write = (nextExperiments: object[], nextStimuli = stimuli) =>
    writeJson(folder, 's.sweepbench', sessionOf(nextStimuli, { version: 3, experiments: nextExperiments }));
  const path = write(experiments);
  return {
    path,
    base: dirname(path),
    folder: SessionFolder.beside(path),
    write,
    async run(name: string, digits?: string, participant = 'P') {
      const loaded = await loadSession(path);
      const experiment = loaded.session.experiments.find((each) => each.name === name)!;
      const answers = digits === undefined ? undefined : [...digits].map((digit) => digit === '1');
      const setup = {
        experiment,
        participant,
        silent: true,
        seed: 1,
        listener: { midpoint: null, spread: null },
        answers,
      };
      const runner = await beginRehearsal(loaded, setup, { rig, player: { stop: () => undefined } });
      await runner.perform();
      return { ...runner.summary, run: runner.run, warnings: runner.warnings };
    },
    async stored() {
      const loaded = await loadSession(path);
      const { runs, problems } = await readRuns(loaded.folder, {}, loaded.session);
      if (problems.length > 0) throw new Error(problems[0].message);
      return runs;
    },
    async summaries() {
      return (await this.stored()).map(({ summary }) => summary);
    },
  };
}
