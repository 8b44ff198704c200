// What must hold before a run starts or resumes.
import { presetFormat, type SampleFormat } from '../../../shared/model/rigs/card-info';
import { NO_DOSE, scaleDose } from '../../../shared/model/rigs/dose';
import { calibrationRemedy, isCalibrated, SAFEST_BUFFER_MS, type Rig } from '../../../shared/model/rigs/rig';
import { isOfExperiment, type ExperimentHeader, type RunHeader } from '../../../shared/model/run';
import { describeProblem, Refusal } from '../../../shared/util/refusal';
import type { Player } from '../../audio/player';
import { rigDifferences } from '../../calibration/rig/rig-differences';
import { requireRigUsable } from '../../calibration/check/safety';
import { stimuliUsed } from '../../experiment/trials/condition-stimuli';
import type { RenderContext } from '../../experiment/render-context';
import { checkRun, type RunCheckOptions } from '../../experiment/run-check/run-check';
import type { SessionFolder } from '../../storage/session-folder';
import { doseToday } from '../results/day-dose';
import { withCardWarnings } from './card-warnings';
import { passedCheck } from './passed-checks';
import { RunDose } from './run-dose';

/** The PC's side of a run. */
export interface RunPlace {
  folder: SessionFolder;
  /** This PC's rig. The copy in a run's file is never played on. */
  rig: Rig | null;
  player: Player;
  attended: boolean;
  /** Set if the user has agreed that the run may pass the daily noise dose. */
  isDoseConfirmed?: boolean;
}

export interface Readiness {
  warnings: string[];
  dose: RunDose;
}

export interface ReadinessOptions extends RunCheckOptions {
  /** How many of the run's trials are done already. */
  doneCount?: number;
}

/** Opening a card takes up to seconds, so it runs beside the check. The check's refusals are told before the card's. */
function openCardAhead(player: Player, rig: Rig | null, sampleRateHz: number): Promise<unknown> {
  const open = async (): Promise<unknown> => {
    requireRigUsable(rig, sampleRateHz, 'listening');
    return player.prepare(rig, sampleRateHz, { bufferMs: SAFEST_BUFFER_MS });
  };
  const opened = open();
  opened.catch(() => undefined);
  return opened;
}

/** Refuses a run that cannot start, asks if it would pass the daily noise dose, and opens its card. */
export async function requireReady(
  renderContext: RenderContext,
  run: Pick<ExperimentHeader, 'experiment' | 'participant' | 'silent'>,
  { folder, player, attended, isDoseConfirmed }: RunPlace,
  options: ReadinessOptions,
): Promise<Readiness> {
  const { experiment, silent } = run;
  const { rig, sampleRateHz } = renderContext;
  const cardOpened = silent ? null : openCardAhead(player, rig, sampleRateHz);
  const passed = options.resuming ? undefined : await passedCheck(folder, renderContext, experiment, options);
  const report = passed ?? (await checkRun(renderContext, experiment, options));
  const { problems } = report;
  if (problems.length > 0) {
    const lines = [`"${experiment.name}" cannot start.`, ...problems.map(describeProblem)];
    throw new Refusal(lines.join('\n  '), { sampleRateHz: problems[0].sampleRateHz });
  }
  const remainingShare = Math.max(0, 1 - (options.doneCount ?? 0) / Math.max(1, report.trials));
  const estimate = scaleDose(report.dosePercent, remainingShare);
  const dayDose = rig ? await doseToday(folder, run) : NO_DOSE;
  // In a run that nobody attends, the yes at its start is the only one that can be given.
  const isLimited = !silent && (attended || !isDoseConfirmed);
  const dose = new RunDose(dayDose, estimate, { isLimited, confirmed: isDoseConfirmed });
  await cardOpened;
  // A silent run leaves the card alone.
  const findFormat = async (chosen: Rig): Promise<SampleFormat | null> =>
    silent ? presetFormat(chosen) : player.sampleFormat(chosen, sampleRateHz);
  const { warnings } = await withCardWarnings(report, rig, findFormat);
  return { warnings: dose.warning ? [dose.warning, ...warnings] : warnings, dose };
}

/** Refuses to resume a run on a rig that would make its sounds differently. */
export function requireSameRig(
  { rig: earlier, stimuli, experiment }: ExperimentHeader,
  present: Rig | null,
): void {
  const began = `The run began on the rig "${earlier?.name}"`;
  const remedy = 'Choose that rig as it was, or start a new run.';
  if (!earlier || !present) {
    throw new Refusal(`${began}, and no rig is in use. It cannot go on with another calibration. ${remedy}`);
  }
  if (!isCalibrated(present)) {
    throw new Refusal(
      `${began}, and the rig in use is not calibrated. ${calibrationRemedy(present, remedy)}`,
    );
  }
  const differences = rigDifferences(earlier, present, stimuliUsed(stimuli, experiment));
  if (differences.length > 0) {
    throw new Refusal(`${began}, and the rig in use has ${differences.join(', and ')}. ${remedy}`);
  }
}

/** Refuses the run of a script, whose state was in that script. */
export function requireResumable(header: RunHeader): asserts header is ExperimentHeader {
  if (!isOfExperiment(header)) {
    throw new Refusal('That is the run of a script, and cannot be resumed. Start the script again.');
  }
}

/** Like `requireReady`, for a script. Its sounds are not known yet, so each is checked when it is asked for. */
export async function requireReadyForScript(
  {
    rig,
    sampleRateHz,
    bufferMs,
    ...run
  }: Pick<RunHeader, 'rig' | 'sampleRateHz' | 'participant' | 'silent'> & { bufferMs: number },
  { folder, player }: RunPlace,
): Promise<Readiness> {
  if (rig) requireRigUsable(rig, sampleRateHz, 'listening');
  const dose = new RunDose(rig ? await doseToday(folder, run) : NO_DOSE, NO_DOSE, { isLimited: !run.silent });
  if (!run.silent) await player.prepare(rig, sampleRateHz, { bufferMs });
  return { warnings: dose.warning ? [dose.warning] : [], dose };
}
