import type { RunCheckReport } from '../../../shared/api/results';
import { stimulusNamesOf, type Experiment } from '../../../shared/model/experiment';
import { isCalibrated, type Rig } from '../../../shared/model/rig';
import { EARS, type ByEar } from '../../../shared/model/stimulus';
import { LIMITS } from '../../../shared/util/limits';
import { makeCheckpoint, partOf, type Work } from '../../../shared/util/pacing';
import { describeProblem, Refusal } from '../../../shared/util/refusal';
import { earPaths, soundsDiffer, type Presentation } from '../../calibration/presentation';
import { CheckedSound, requireRigUsable } from '../../calibration/safety';
import { checkStimulus } from '../../synthesis/stimulus-checks';
import { Synthesizer } from '../../synthesis/synthesizer';
import { hasFreshNoise, type RenderContext } from '../render-context';
import { runTypeOf } from '../run-types';
import type { RunType, TrialCase } from '../run-types/run-type';
import { requireLikelyTokensSafe } from './likely-levels';

const MOST_PROBLEMS = 12;
const MOST_WARNINGS = 12;

export interface RunCheckOptions extends Work {
  /** A run that has begun may always go on while its trials are safe, so a fault of its design only warns. */
  resuming?: boolean;
}

function generalFaults(experiment: Experiment, { stimuli }: RenderContext, runType: RunType): string[] {
  const knownNames = new Set(stimuli.map(({ name }) => name));
  const unknownNames = [...stimulusNamesOf(experiment)].filter((name) => !knownNames.has(name));
  const faults = unknownNames.map((name) => `There is no stimulus called "${name}". Choose another.`);
  if (runType.expectedTrials > LIMITS.trialsPerRun) {
    faults.push(`The run is past the limit of ${LIMITS.trialsPerRun} trials.`);
  }
  return faults;
}

/** Collects what the check before a run finds. */
class RunCheck {
  private readonly report: RunCheckReport;
  private readonly warnings = new Set<string>();
  private readonly rig: Rig | null;
  private readonly runType: RunType;
  /** The first sound of the condition that is being tried, until another value has sounded different. */
  private unchanged: { condition: string; sound: Presentation | null } | undefined;

  constructor(
    private readonly renderContext: RenderContext,
    experiment: Experiment,
    private readonly options: RunCheckOptions,
  ) {
    this.rig = isCalibrated(renderContext.rig) ? renderContext.rig : null;
    this.runType = runTypeOf(experiment);
    const faults = [...generalFaults(experiment, renderContext, this.runType), ...this.runType.faults()];
    this.report = {
      problems: faults.map((message) => ({ message })),
      warnings: [],
      checked: 0,
      loudestDbSpl: null,
      quietest: null,
      trials: this.runType.expectedTrials,
      durationS: 0,
    };
  }

  async run(): Promise<RunCheckReport> {
    const { renderContext, runType, report, options } = this;
    await this.attempt('', () => requireRigUsable(this.rig, renderContext.sampleRateHz, 'listening'));
    if (report.problems.length > 0) return report;
    this.warn(runType.warnings());

    const cases = runType.casesToCheck(renderContext);
    const checkpoint = makeCheckpoint(options);
    for (const [index, trial] of cases.entries()) {
      if (report.problems.length >= MOST_PROBLEMS) break;
      await checkpoint(index / cases.length);
      report.checked++;
      const work = partOf(options, index, cases.length);
      await this.attempt(`${trial.label}: `, async () => {
        const { sound, takesS } = await this.tryCase(trial, work);
        report.durationS += (takesS * report.trials) / cases.length;
        await this.compareValues(trial, sound, cases[index + 1]?.condition !== trial.condition, work);
      });
    }
    report.warnings = [...this.warnings];
    const unlisted = report.warnings.splice(MOST_WARNINGS).length;
    if (unlisted > 0) report.warnings.push(`There are ${unlisted} more warnings.`);
    return report;
  }

  private async tryCase(trial: TrialCase, work: Work): Promise<ReturnType<TrialCase['make']>> {
    const { renderContext, rig } = this;
    const stimuli = trial.stimuli();
    const synthesizer = new Synthesizer({ ...renderContext, stimuli }, renderContext.openSoundFile);
    await synthesizer.prepareFiles(trial.played, earPaths(rig), work);
    const made = trial.make(0);
    this.warn(trial.warnings(stimuli));
    for (const name of trial.played) {
      const { faults, warnings } = checkStimulus(synthesizer, name);
      this.warn(warnings.map(describeProblem));
      if (faults.length > 0) this.refuseDesign(new Refusal(faults[0].message, faults[0]));
    }
    if (!rig) return made;

    for (const name of trial.played) {
      for (const levels of synthesizer.layerLevelsDbFs(name, earPaths(rig))) {
        this.noteQuietest(levels, trial.lowestGainDb, rig);
      }
    }
    if (hasFreshNoise(stimuli)) {
      const soundOf = (seed: number): Presentation => trial.make(seed).sound;
      await requireLikelyTokensSafe(soundOf, rig, work).catch((error: unknown) => this.refuseDesign(error));
    }
    const { levels } = await CheckedSound.check(made.sound, { rig, purpose: 'listening', ...work });
    for (const ear of EARS) {
      const loudestDbSpl = levels[ear].loudestDbFs + Number(rig[ear].fullScaleDbSpl);
      if (loudestDbSpl > (this.report.loudestDbSpl ?? -Infinity)) this.report.loudestDbSpl = loudestDbSpl;
    }
    return made;
  }

  /** Warns if all the values of a condition give the same samples, whatever the cause. */
  private async compareValues(
    trial: TrialCase,
    sound: Presentation,
    isLastValue: boolean,
    work: Work,
  ): Promise<void> {
    if (trial.condition === null) return;
    if (this.unchanged?.condition !== trial.condition) {
      this.unchanged = { condition: trial.condition, sound };
      return;
    }
    const first = this.unchanged.sound;
    if (!first) return;
    if (await soundsDiffer(first, sound, work)) this.unchanged.sound = null;
    else if (isLastValue) {
      this.warn([`In "${trial.condition}" the variable has no effect: its values all give the same sound.`]);
    }
  }

  private noteQuietest(levelsDbFs: ByEar<number>, gainDb: number, rig: Rig): void {
    for (const ear of EARS) {
      const levelDbFs = levelsDbFs[ear] + gainDb;
      const { quietest } = this.report;
      const lowestDbFs = quietest ? quietest.levelDbSpl - Number(rig[quietest.ear].fullScaleDbSpl) : Infinity;
      if (!Number.isFinite(levelDbFs) || levelDbFs >= lowestDbFs) continue;
      this.report.quietest = { ear, levelDbSpl: levelDbFs + Number(rig[ear].fullScaleDbSpl) };
    }
  }

  private warn(warnings: string[]): void {
    for (const warning of warnings) this.warnings.add(warning);
  }

  private refuseDesign(error: unknown): void {
    if (!this.options.resuming || !(error instanceof Refusal)) throw error;
    this.warn([describeProblem(error.problem)]);
  }

  private async attempt(label: string, step: () => Promise<void> | void): Promise<void> {
    try {
      await step();
    } catch (error) {
      // Cancel arrives as a refusal too.
      this.options.signal?.throwIfAborted();
      if (!(error instanceof Refusal)) throw error;
      const message = `${label}${describeProblem(error.problem)}`;
      this.report.problems.push({ message, sampleRateHz: error.problem.sampleRateHz });
    }
  }
}

/** Tries every condition at its extremes. With no calibrated rig, only whether the sounds can be made. */
export function checkRun(
  renderContext: RenderContext,
  experiment: Experiment,
  options: RunCheckOptions = {},
): Promise<RunCheckReport> {
  return new RunCheck(renderContext, experiment, options).run();
}
