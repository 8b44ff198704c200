import type { RunCheckReport } from '../../../shared/api/results';
import type { SampleFormat } from '../../../shared/model/rigs/card-info';
import type { Rig } from '../../../shared/model/rigs/rig';
import { noiseFloorWarning } from '../../experiment/run-check/noise-floor';

/**
 * Adds the warnings that depend on the sound card to a check before a run. Finding the card's format
 * takes time, so `findFormat` is called only if the worst format would give a warning.
 */
export async function withCardWarnings(
  report: RunCheckReport,
  rig: Rig | null,
  findFormat: (rig: Rig) => Promise<SampleFormat | null>,
): Promise<RunCheckReport> {
  if (!rig || !noiseFloorWarning(report, rig, 'int16')) return report;
  const format = await findFormat(rig);
  const warning = format && noiseFloorWarning(report, rig, format);
  return warning ? { ...report, warnings: [...report.warnings, warning] } : report;
}
