import {
  conditionsOf,
  type Condition,
  type Experiment,
  type ForcedChoice,
  type Playlist,
} from '../../shared/experiment';
import { activeFields } from '../../shared/fields';
import { pacer, partOf, type Work } from '../../shared/pacing';
import { describeProblem, Refusal } from '../../shared/refusal';
import type { Preflight } from '../../shared/results';
import { isCalibrated, type Rig } from '../../shared/rig';
import { EARS, withParts, type ByEar } from '../../shared/stimulus';
import { msToFrames } from '../../shared/units';
import { arrange, earPaths, type Presentation } from '../calibration/presentation';
import { ClearedSound, requireFit } from '../calibration/safety';
import { Synthesizer } from '../synthesis/synthesizer';
import { PlaylistPlan } from './playlist';
import { expectedTrials, ruleFaults } from './rules';
import { stimuliFor, trialSound, triggerPulse, type Stage } from './trial-sound';

const ANSWER_S = 0.8;
const MOST_PROBLEMS = 12;

/** One sound to try, and the time that it stands for in the run. */
interface Case {
  label: string;
  make(): { sound: Presentation; takesS: number };
  /** The lowest level that each of its sources can have. */
  levelsDbFs(): ByEar<number>[];
}

function sourceLevelsDbFs(stage: Stage, names: string[], gainDb: number): ByEar<number>[] {
  const synthesizer = new Synthesizer(stage, stage.openClip);
  const levels = names.flatMap((name) => synthesizer.layerLevelsDbFs(name, earPaths(stage.rig)));
  return levels.map(({ left, right }) => ({ left: left + gainDb, right: right + gainDb }));
}

function quietestOf(levelsDbFs: ByEar<number>[], rig: Rig): Preflight['quietest'] {
  const heard = levelsDbFs
    .flatMap((levels) => EARS.map((ear) => ({ ear, levelDbFs: levels[ear] })))
    .filter(({ levelDbFs }) => Number.isFinite(levelDbFs));
  if (heard.length === 0) return null;
  const { ear, levelDbFs } = heard.reduce((low, each) => (each.levelDbFs < low.levelDbFs ? each : low));
  return { ear, levelDbSpl: levelDbFs + Number(rig[ear].fullScaleDbSpl) };
}

function stimuliPlayed(experiment: ForcedChoice, condition: Condition): string[] {
  return [condition.target ?? experiment.target, condition.reference ?? experiment.reference ?? []].flat();
}

function requireVariableHeard(
  stage: Stage,
  experiment: ForcedChoice,
  condition: Condition,
  value: number,
): void {
  const { vary } = experiment;
  if (!vary) return;
  const stimuli = stimuliFor(stage.stimuli, experiment, condition, value);
  const roots = stimuliPlayed(experiment, condition);
  const varied = withParts(stimuli, roots).find((stimulus) => stimulus.name === vary.stimulus);
  if (!varied)
    throw new Refusal(`The variable belongs to "${vary.stimulus}", which these trials do not play.`);
  const layers = roots.flatMap((name) => new Synthesizer({ ...stage, stimuli }, stage.openClip).layers(name));
  const replaced =
    vary.field === 'levelDb' &&
    !layers.some(({ source }) => source.name === varied.name && source.levelDb === value);
  if (replaced || !activeFields(varied).includes(vary.field)) {
    const why = replaced ? 'its mix gives it another level' : 'its other settings leave that field unused';
    throw new Refusal(`Varying ${vary.field} of "${varied.name}" would change nothing: ${why}.`);
  }
}

function forcedChoiceCases(stage: Stage, experiment: ForcedChoice): Case[] {
  const { procedure, vary, intervals } = experiment;
  const extremes =
    procedure === 'staircase'
      ? (['start', 'min', 'max'] as const).map((key) => experiment.staircase[key])
      : experiment.values;
  const roveDb = Array<number>(intervals).fill(experiment.roveDb / 2);
  return conditionsOf(experiment).flatMap((condition) =>
    [...new Set(vary ? extremes : [null])].map((value) => ({
      label: `Condition "${condition.name}"${vary ? ` at ${vary.field} = ${value}` : ''}`,
      make() {
        if (value !== null) requireVariableHeard(stage, experiment, condition, value);
        const sound = trialSound(stage, experiment, condition, { seed: 0, value, target: 1, roveDb });
        return { sound, takesS: sound.frames / stage.sampleRateHz + experiment.pauseMs / 1000 + ANSWER_S };
      },
      levelsDbFs() {
        const stimuli = stimuliFor(stage.stimuli, experiment, condition, value);
        return sourceLevelsDbFs(
          { ...stage, stimuli },
          stimuliPlayed(experiment, condition),
          -experiment.roveDb / 2,
        );
      },
    })),
  );
}

function playlistCases(stage: Stage, playlist: Playlist): Case[] {
  const { sampleRateHz } = stage;
  const plan = new PlaylistPlan(stage, playlist, 0);
  return [...new Set(playlist.stimuli)].map((stimulus) => ({
    label: `Stimulus "${stimulus}"`,
    make() {
      const content = plan.sound({ index: 0, seed: 0, stimulus, inverted: false });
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
      const sound = { ...arrange(parts, (count - 1) * stepFrames + content.frames, sampleRateHz), trigger };
      return { sound, takesS: stepFrames / sampleRateHz + playlist.jitterMs / 2000 };
    },
    levelsDbFs: () => sourceLevelsDbFs(stage, [stimulus], 0),
  }));
}

/** Tries every condition at its extremes. With no calibrated rig, only whether the sounds can be made. */
export async function preflight(stage: Stage, experiment: Experiment, work: Work = {}): Promise<Preflight> {
  const problems: Preflight['problems'] = ruleFaults(experiment, stage.stimuli).map((message) => ({
    message,
  }));
  const report: Preflight = {
    problems,
    warnings: [],
    checked: 0,
    loudestDbSpl: null,
    quietest: null,
    trials: expectedTrials(experiment),
    durationS: 0,
  };
  const rig = isCalibrated(stage.rig) ? stage.rig : null;
  const attempt = async (label: string, step: () => Promise<void> | void): Promise<void> => {
    try {
      await step();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      problems.push({
        message: `${label}${describeProblem(error.problem)}`,
        sampleRateHz: error.problem.sampleRateHz,
      });
    }
  };
  await attempt('', () => requireFit(rig, stage.sampleRateHz, 'listening'));
  if (problems.length > 0) return report;

  const cases =
    experiment.procedure === 'playlist'
      ? playlistCases(stage, experiment)
      : forcedChoiceCases(stage, experiment);
  const pace = pacer(work);
  const sourceLevels: ByEar<number>[] = [];
  for (const [i, { label, make, levelsDbFs }] of cases.entries()) {
    if (problems.length >= MOST_PROBLEMS) break;
    await pace(i / cases.length);
    report.checked++;
    await attempt(`${label}: `, async () => {
      const { sound, takesS } = make();
      report.durationS += (takesS * report.trials) / cases.length;
      if (!rig) return;
      sourceLevels.push(...levelsDbFs());
      const { levels } = await ClearedSound.check(sound, {
        rig,
        purpose: 'listening',
        ...partOf(work, i, cases.length),
      });
      const loudest = Math.max(
        ...EARS.map((ear) => levels[ear].loudestDbFs + Number(rig[ear].fullScaleDbSpl)),
      );
      if (Number.isFinite(loudest)) report.loudestDbSpl = Math.max(report.loudestDbSpl ?? -Infinity, loudest);
    });
  }
  if (rig) report.quietest = quietestOf(sourceLevels, rig);
  if (experiment.procedure !== 'playlist') {
    const same = conditionsOf(experiment).find(
      (c) => (c.target ?? experiment.target) === (c.reference ?? experiment.reference),
    );
    if (same) report.warnings.push(`In "${same.name}" the target and the reference are the same stimulus.`);
  }
  return report;
}
