import type { RunCheckReport } from '../../../shared/api/results';
import { triggerWarning } from '../../../shared/model/rigs/devices';
import { addDoses, NO_DOSE, scaleDose, type Dose } from '../../../shared/model/rigs/dose';
import { stimulusNamesOf, type Experiment } from '../../../shared/model/experiments/experiment';
import { isCalibrated, type Rig } from '../../../shared/model/rigs/rig';
import { EARS, type ByEar, type Stimulus } from '../../../shared/model/stimuli/stimulus';
import { hasFreshSound, isPooled } from '../../../shared/model/stimuli/stimulus-traits';
import { cached } from '../../../shared/util/lazy';
import { LIMITS } from '../../../shared/util/limits';
import { makeCheckpoint, subtaskOf, type Work } from '../../../shared/util/pacing';
import { describeProblem, Refusal } from '../../../shared/util/refusal';
import { CheckedSound } from '../../calibration/check/checked-sound';
import { estimateDose } from '../../calibration/dose';
import { combineLevels, type EarLevels } from '../../calibration/check/measure-levels';
import { earPaths } from '../../calibration/present-stimulus';
import type { Presentation } from '../../calibration/presentation';
import {
  isSafe,
  levelsTogether,
  requireRigUsable,
  requireSafeTogether,
} from '../../calibration/check/safety';
import { designedFrames, layerLevelsDbFs } from '../../synthesis/design';
import { shortNoiseWarnings } from '../../synthesis/items/short-noise';
import { checkStimulus } from '../../synthesis/checks/stimulus-checks';
import { Synthesizer } from '../../synthesis/synthesizer';
import { type RenderContext } from '../render-context';
import { runTypeOf } from '../run-types';
import type { RunType, TrialCase } from '../run-types/run-type';
import { beatWarnings, likelyBackground, type LikelyBackground } from './background-levels';
import { ItemChecks } from './item-checks';
import { requireLikelyTokensSafe } from './likely-levels';
import { ValueComparison } from './value-comparison';

const MAX_PROBLEMS = 12;
const MAX_WARNINGS = 12;

/** `dose` is that of one such trial. `levels` are those with its background, or null with no rig. */
type CheckedCase = ReturnType<TrialCase['make']> & { dose: Dose; levels: ByEar<EarLevels> | null };

export interface RunCheckOptions extends Work {
  /**
   * Set for a run that has begun. It may continue if its trials are safe, so a fault in its design is only a
   * warning.
   */
  resuming?: boolean;
}

function generalFaults(experiment: Experiment, { stimuli }: RenderContext, runType: RunType): string[] {
  const knownNames = new Set(stimuli.map(({ name }) => name));
  const unknownNames = [...stimulusNamesOf(experiment)].filter((name) => !knownNames.has(name));
  const faults = unknownNames.map((name) => `There is no stimulus called "${name}". Choose another.`);
  if (runType.expectedTrials > LIMITS.trialsPerRun) {
    faults.push(
      `The run is longer than the limit of ${LIMITS.trialsPerRun} trials. Use fewer conditions, repeats or trials.`,
    );
  }
  return faults;
}

/** Collects what the check before a run finds. */
class RunCheck {
  private readonly report: RunCheckReport;
  private readonly warnings = new Set<string>();
  private readonly reportedCauses = new Set<string>();
  private readonly rig: Rig | null;
  private readonly runType: RunType;
  private readonly itemChecks: ItemChecks;
  private readonly backgrounds = new Map<string, Promise<LikelyBackground>>();

  constructor(
    private readonly renderContext: RenderContext,
    private readonly experiment: Experiment,
    private readonly options: RunCheckOptions,
  ) {
    this.rig = isCalibrated(renderContext.rig) ? renderContext.rig : null;
    this.runType = runTypeOf(experiment);
    this.itemChecks = new ItemChecks(renderContext);
    const faults = [
      ...generalFaults(experiment, renderContext, this.runType),
      ...this.runType.faults(renderContext.stimuli, options.resuming),
    ];
    this.report = {
      problems: faults.map((message) => ({ message })),
      warnings: [],
      checked: 0,
      loudestDbSpl: null,
      quietest: null,
      trials: this.runType.expectedTrials,
      durationS: 0,
      dosePercent: NO_DOSE,
    };
  }

  async run(): Promise<RunCheckReport> {
    const { renderContext, runType, report, options } = this;
    await this.reportRefusal('', () => requireRigUsable(this.rig, renderContext.sampleRateHz, 'listening'));
    if (report.problems.length === 0) await this.reportRefusal('', () => this.checkCorpora());
    if (report.problems.length > 0) return report;
    const aboutTrigger = this.rig && this.experiment.trigger ? triggerWarning(this.rig) : null;
    this.warn([...(aboutTrigger ? [aboutTrigger] : []), ...runType.warnings()]);

    const cases = runType.casesToCheck(renderContext);
    const totalWeight = cases.reduce((total, { weight }) => total + weight, 0);
    const comparison = new ValueComparison();
    const checkpoint = makeCheckpoint(options);
    for (const [index, trial] of cases.entries()) {
      if (report.problems.length >= MAX_PROBLEMS) break;
      await checkpoint(index / cases.length);
      report.checked++;
      const work = subtaskOf(options, index, cases.length);
      await this.reportRefusal(`${trial.label}: `, async () => {
        const { sound, runTimeS, dose } = await this.checkWithItems(trial, work);
        report.durationS += (runTimeS * report.trials) / cases.length;
        const expectedCount = (report.trials * trial.weight) / totalWeight;
        report.dosePercent = addDoses(report.dosePercent, scaleDose(dose, expectedCount));
        if (trial.series) await comparison.add(trial.series, sound, work);
      });
    }
    // Refused cases are missing from the comparison, and those that remain may all be silent catch trials.
    if (report.problems.length === 0) this.warn(comparison.warnings());
    report.warnings = [...this.warnings];
    const omittedCount = report.warnings.splice(MAX_WARNINGS).length;
    if (omittedCount > 0) report.warnings.push(`There are ${omittedCount} more warnings.`);
    return report;
  }

  private async checkCorpora(): Promise<void> {
    const { faults, warnings } = await this.itemChecks.surveyCorpora(this.experiment, this.options);
    this.report.problems.push(...faults.map((fault) => ({ message: describeProblem(fault) })));
    this.warn(warnings.map(describeProblem));
  }

  /** Checks a case with the items that are most likely to be refused, and returns the first of these checks. */
  private async checkWithItems(trial: TrialCase, work: Work): Promise<CheckedCase> {
    const { renderContext, itemChecks, rig } = this;
    const stimuli = trial.stimuli();
    if (!stimuli.some(isPooled)) return this.checkCase(trial, stimuli, work);
    const { faults, warnings } = itemChecks.findingsOf(trial, stimuli);
    if (faults.length > 0) throw new Refusal(faults[0].message, faults[0]);
    this.warn(warnings.map(describeProblem));
    const { loudest, marginDb, nextLoudest, byLength } = itemChecks.itemSetsOf(trial, stimuli);
    for (const set of byLength) {
      const synthesizer = new Synthesizer({ ...renderContext, stimuli: set }, renderContext.openSoundFile);
      for (const name of trial.played) {
        designedFrames(synthesizer, name);
        this.warn(shortNoiseWarnings(synthesizer, name).map(describeProblem));
      }
    }
    const checked: CheckedCase[] = [];
    for (const set of loudest) checked.push(await this.checkCase(trial, set, work));
    const isNearLimit = checked.some(
      ({ levels }) =>
        levels &&
        !isSafe(
          combineLevels(levels, levels, (levelDb) => levelDb + marginDb),
          rig,
          'listening',
        ),
    );
    for (const set of isNearLimit ? nextLoudest() : []) await this.checkCase(trial, set, work);
    return checked[0];
  }

  private async checkCase(trial: TrialCase, stimuli: Stimulus[], work: Work): Promise<CheckedCase> {
    const { renderContext, rig } = this;
    const synthesizer = new Synthesizer({ ...renderContext, stimuli }, renderContext.openSoundFile);
    const heard = trial.background === null ? trial.played : [...trial.played, trial.background];
    await synthesizer.measureAhead(heard, earPaths(rig), work);
    const made = trial.make(0, stimuli);
    this.warn(trial.warnings());
    for (const name of heard) {
      const { faults, warnings } = checkStimulus(synthesizer, name, earPaths(rig));
      this.warn(warnings.map(describeProblem));
      if (faults.length > 0) this.refuseUnlessResuming(new Refusal(faults[0].message, faults[0]));
    }
    if (!rig) return { ...made, dose: NO_DOSE, levels: null };

    for (const name of trial.played) {
      for (const levels of layerLevelsDbFs(synthesizer, name, earPaths(rig))) {
        this.noteQuietest(levels, trial.lowestGainDb, rig);
      }
    }
    const background =
      trial.background === null
        ? undefined
        : await this.backgroundOf(synthesizer, trial.background, rig, work);
    if (hasFreshSound(synthesizer.withParts(trial.played))) {
      const soundOf = (seed: number): Presentation => trial.make(seed, stimuli).sound;
      await requireLikelyTokensSafe(soundOf, rig, work, background?.levels).catch((error: unknown) =>
        this.refuseUnlessResuming(error),
      );
    }
    const sound = await CheckedSound.check(made.sound, { rig, purpose: 'listening', ...work });
    if (background) requireSafeTogether(sound.levels, background.levels, rig);
    const levels = background ? levelsTogether(sound.levels, background.levels) : sound.levels;
    this.noteLoudest(levels, rig);
    if (trial.weight === 0) return { ...made, dose: NO_DOSE, levels };
    const soundDose = scaleDose(await estimateDose(sound, rig), made.energyShare);
    const backgroundDose = scaleDose(background?.dosePerSecond ?? NO_DOSE, made.runTimeS);
    return { ...made, dose: addDoses(soundDose, backgroundDose), levels };
  }

  private backgroundOf(
    synthesizer: Synthesizer,
    name: string,
    rig: Rig,
    work: Work,
  ): Promise<LikelyBackground> {
    this.warn(beatWarnings(synthesizer, name, rig));
    const key = JSON.stringify(synthesizer.withParts([name]));
    const use = { rig, correction: this.renderContext.correction, ...work };
    return cached(this.backgrounds, key, () => likelyBackground(synthesizer, name, use));
  }

  private noteLoudest(levels: ByEar<EarLevels>, rig: Rig): void {
    for (const ear of EARS) {
      const loudestDbSpl = levels[ear].loudestDbFs + Number(rig[ear].fullScaleDbSpl);
      if (loudestDbSpl > (this.report.loudestDbSpl ?? -Infinity)) this.report.loudestDbSpl = loudestDbSpl;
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

  private refuseUnlessResuming(error: unknown): void {
    if (!this.options.resuming || !(error instanceof Refusal)) throw error;
    this.warn([describeProblem(error.problem)]);
  }

  /** Runs a step. If that throws a Refusal, adds it to the report’s problems after `label`, once for each cause. */
  private async reportRefusal(label: string, step: () => Promise<void> | void): Promise<void> {
    try {
      await step();
    } catch (error) {
      // Cancelling also throws a Refusal, which must not be listed as a problem.
      this.options.signal?.throwIfAborted();
      if (!(error instanceof Refusal)) throw error;
      const cause = describeProblem(error.problem);
      if (this.reportedCauses.has(cause)) return;
      this.reportedCauses.add(cause);
      const { sampleRateHz, bandHz, stimulus } = error.problem;
      const isNamedAlready = label.endsWith(`"${stimulus}": `);
      const message = label + (isNamedAlready ? error.problem.message : cause);
      this.report.problems.push({ message, sampleRateHz, ...(bandHz && { bandHz, bandOf: stimulus }) });
    }
  }
}

/**
 * Checks every condition at its extreme values, and returns the problems and warnings. With no calibrated
 * rig, it checks only that the sounds can be made. Rejects if it is cancelled.
 */
export function checkRun(
  renderContext: RenderContext,
  experiment: Experiment,
  options: RunCheckOptions = {},
): Promise<RunCheckReport> {
  return new RunCheck(renderContext, experiment, options).run();
}
