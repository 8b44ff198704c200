// After edits that should change no sound, each experiment plays the same samples, and has the same runs.
import { rmSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { read } from '../../main/dsp/signal';
import { runTypeOf } from '../../main/experiment/run-types';
import { loadSession } from '../../main/services/session/session-files';
import { withTask, withVariableRenamed } from '../../renderer/experiments/experiment-edits';
import { withField } from '../../renderer/stimuli/field-edits';
import { TASK_NAMES } from '../../shared/model/tasks';
import { replaceExperiment } from '../../shared/model/experiments/experiment-names';
import { withHeldLevelsShifted } from '../../shared/model/experiments/held-levels';
import { trialsOf } from '../../shared/model/run';
import { sessionSchema, type Session } from '../../shared/model/session';
import { moveItemsBy, namesOf, renameStimulus } from '../../shared/model/session-edits';
import { editedStudy, QUIET } from '../support/edited-study';
import { complex } from '../support/project';
import { pip } from '../support/rehearsals';
import { openSoundFile, parsedRig } from '../support/sounds';

const FULL_SCALE_DB_SPL = 100;
const brief = { durationMs: 20, rampMs: 2, levelDb: 40 };
const STIMULI = [
  pip('a'),
  { name: 'n1', kind: 'noise', fresh: true, ...brief },
  { name: 'n2', kind: 'noise', fresh: true, ...brief, ear: 'left' },
  { name: 'unused', kind: 'noise', ...brief },
  complex({ name: 'c', matchBandwidth: false, ...brief }),
  { name: 'chirp', kind: 'chirp', lowHz: 500, highHz: 4000, ...brief },
  {
    name: 'masker',
    kind: 'mix',
    parts: [{ stimulus: 'n1', levelDb: 35 }, { stimulus: 'n2' }, { stimulus: 'c' }],
  },
];
const conditions = [
  { name: 'low' },
  { name: 'high', reference: 'chirp', set: [{ stimulus: 'c', field: 'levelDb', value: 45 }] },
];
const EXPERIMENTS = [
  { ...QUIET, reference: 'masker', intervals: 3, cues: [1], keys: { 3: 'KeyJ' }, conditions },
  {
    name: 'sensation',
    procedure: 'constant',
    target: 'a',
    reference: 'n2',
    gapMs: 10,
    trialsPerValue: 2,
    variables: [{ name: 'above', formula: 'uniform(10, 20)' }],
    set: [{ stimulus: 'a', field: 'levelDb', formula: 'threshold("quiet", "high") + above' }],
  },
  { name: 'list', procedure: 'playlist', counts: { n2: 2, chirp: 1, n1: 2 }, order: 'shuffled', gapMs: 1 },
];
const ANSWERS = ['101010', '11', undefined];
/** Some are in use at first, some sort before others as the keys of an object, and some need escaping in a formula. */
const NAMES = [
  'a',
  'n1',
  'quiet',
  'low',
  'high',
  '2',
  '1',
  'it’s "so"',
  'back\\slash',
  '“curly”',
  'constructor',
];

type Edit = (session: Session) => Session;
const pick = <T>(items: T[], index: number) => items[index % items.length];
const name = fc.constantFrom(...NAMES);
const withStimulus = (session: Session, old: object, next) => ({
  ...session,
  stimuli: session.stimuli.map((each) => (each === old ? next : each)),
});

const editArbitraries: fc.Arbitrary<Edit | 'undo'>[] = [
  fc.tuple(fc.nat(), name).map(
    ([i, to]) =>
      (session) =>
        namesOf(session.stimuli).has(to)
          ? session
          : renameStimulus(session, pick(session.stimuli, i).name, to),
  ),
  fc.tuple(fc.nat(2), name).map(
    ([i, to]) =>
      (session) =>
        namesOf(session.experiments).has(to)
          ? session
          : replaceExperiment(session, i, { ...session.experiments[i], name: to }),
  ),
  fc.tuple(fc.nat(1), name).map(([i, to]) => (session) => {
    const [old] = session.experiments;
    if (namesOf(old.conditions).has(to)) return session;
    return replaceExperiment(session, 0, {
      ...old,
      conditions: old.conditions.with(i, { ...old.conditions[i], name: to }),
    });
  }),
  fc
    .constantFrom('quiet', 'high', 'x')
    .map(
      (to) => (session) => replaceExperiment(session, 1, withVariableRenamed(session.experiments[1], 0, to)),
    ),
  fc.tuple(fc.nat(), fc.constantFrom(1, -1)).map(([i, direction]) => (session) => ({
    ...session,
    stimuli: moveItemsBy(session.stimuli, new Set([pick(session.stimuli, i).name]), direction),
  })),
  // The tone is left out, since a formula sets its level, and the window says that a formula is not converted.
  fc.nat().map((i) => (session) => {
    const old = pick(
      session.stimuli.filter(({ kind }) => kind !== 'mix' && kind !== 'tone'),
      i,
    );
    const shiftDb = old.levelUnit === 'spl' ? -FULL_SCALE_DB_SPL : FULL_SCALE_DB_SPL;
    const next = { ...old, levelUnit: shiftDb < 0 ? 'fs' : 'spl', levelDb: old.levelDb + shiftDb };
    return withHeldLevelsShifted(withStimulus(session, old, next), new Map([[old.name, shiftDb]]));
  }),
  fc
    .constantFrom(
      ['schroeder', ['exponential']],
      ['schroeder', ['table', 'erb']],
      ['chirp', ['cochlear', 'exponential']],
    )
    .map(([kind, path]) => (session) => {
      const old = session.stimuli.find((each) => each.kind === kind)!;
      const next = [...path, old.trajectory].reduce(
        (stimulus, value) => withField(stimulus, 'trajectory', value),
        old,
      );
      return withStimulus(session, old, next);
    }),
  fc
    .tuple(fc.nat(1), fc.array(fc.constantFrom(...TASK_NAMES), { minLength: 1, maxLength: 3 }))
    .map(([i, path]) => (session) => {
      const old = session.experiments[i];
      const next = [...path, old.task].reduce(
        (experiment, task) => withTask(experiment, task, namesOf(session.stimuli)),
        old,
      );
      return replaceExperiment(session, i, next);
    }),
  fc.constant((session: Session) => sessionSchema.parse(JSON.parse(JSON.stringify(session)))),
  fc.constant('undo'),
];

it(
  'holds for any sequence of renames, moves, changes of unit, options changed back, undos and reloads',
  { tags: 'long' },
  async () => {
    const rig = parsedRig({ right: { channel: 2, fullScaleDbSpl: FULL_SCALE_DB_SPL } });
    const study = editedStudy(EXPERIMENTS, STIMULI, rig);
    async function play({ experiments }: Session, index: number) {
      const { run, designHash } = await study.run(experiments[index].name, ANSWERS[index]);
      const rebuild = runTypeOf(run.header.experiment).rebuilder(
        { ...run.header, openSoundFile },
        run.header.seed,
      );
      const sounds = trialsOf(run).map(rebuild);
      const samples = sounds.flatMap(({ card, frames }) =>
        [card.left, card.right].flatMap((ear) => [...read(ear, 0, frames)]),
      );
      return { id: run.header.id, designHash, samples };
    }
    const { session: original } = await loadSession(study.path);
    const first = [await play(original, 0), await play(original, 1), await play(original, 2)];

    const edits = fc.array(fc.oneof(...editArbitraries), { minLength: 12, maxLength: 30 });
    const property = fc.asyncProperty(edits, async (sequence) => {
      const history = [original];
      for (const edit of sequence) {
        if (edit !== 'undo') history.push(edit(history.at(-1)!));
        else if (history.length > 1) history.pop();
      }
      const session = history.at(-1)!;
      study.write(session.experiments, session.stimuli);
      const stored = await study.summaries();
      expect(stored.map(({ id, experiment }) => [id, experiment])).toEqual(
        first.map(({ id }, i) => [id, session.experiments[i].name]),
      );

      const hasSameUnits = session.stimuli.every(({ levelUnit }) => levelUnit !== 'fs');
      // The experiment that uses a threshold goes first, so that it must find the run from before the edits.
      for (const index of [1, 0, 2]) {
        const { id, samples, designHash } = await play(session, index);
        rmSync(study.folder.journalPath(id));
        expect(samples.length).toBe(first[index].samples.length);
        expect(samples.findIndex((sample, i) => Math.abs(sample - first[index].samples[i]) > 1e-8)).toBe(-1);
        if (hasSameUnits) expect(designHash).toBe(first[index].designHash);
      }
    });
    await fc.assert(property, { seed: 22, numRuns: 12, endOnFailure: true });
  },
);
