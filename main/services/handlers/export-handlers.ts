import { requireExtension } from '../../../shared/api/exports';
import { warningsOf } from '../../../shared/api/study';
import { needsConfirmation, Refusal } from '../../../shared/util/refusal';
import { plural } from '../../../shared/util/units';
import { writeAtomic } from '../../disk/disk';
import { existingTables } from '../../formats/analysis-tables/write-tables';
import { plotCsv } from '../../formats/plot-table';
import { csvFileBytes } from '../../formats/result-tables';
import { toCsv } from '../../formats/tables/csv-out';
import { exportRuns, studyForExport, undecidedVersions } from '../results/export-results';
import { readRuns } from '../results/stored-runs';
import type { HandlersOf, Services } from '../services';
import { exportList } from '../session/lists';
import { exportWavs, type WavExport } from '../session/wav-export';

export function exportHandlers({
  document,
  rigs,
  jobs,
  previewThread,
  notify,
}: Services): HandlersOf<'export'> {
  return {
    'export.list': async ({ path, stimuli }) => {
      const warnings = await exportList(path, stimuli, document.folder);
      for (const message of warnings) notify({ tone: 'warning', problem: { message } });
    },
    'export.wavs': async ({ useRig, overwrite, ...request }) => {
      const replace = overwrite ? 'all' : 'none';
      const job: WavExport = { ...request, replace, rig: useRig ? rigs.rig : null, sounds: document.folder };
      const { files, existing, warnings } = await jobs.run('Exporting WAV files', (work) =>
        exportWavs(job, work),
      );
      return { written: files.length, existing, warnings };
    },
    'export.plots': async ({ path, ...request }) => {
      const preview = await previewThread.run('stimulus.preview', request);
      if (!preview) throw new Refusal('The plots changed meanwhile. Export again.');
      await writeAtomic(requireExtension(path, 'csv'), plotCsv(preview));
    },
    'export.table': ({ path, rows }) =>
      writeAtomic(requireExtension(path, 'csv'), csvFileBytes([toCsv(rows)])),
    'export.png': ({ path, bytes }) => writeAtomic(requireExtension(path, 'png'), bytes),
    'export.svg': ({ path, bytes }) => writeAtomic(requireExtension(path, 'svg'), bytes),
    'export.wav': ({ path, bytes }) => writeAtomic(requireExtension(path, 'wav'), bytes),
    'export.results': async ({ path, format, simulated, confirmed }) => {
      const replaced = format === 'tables' && !confirmed ? await existingTables(path) : [];
      if (replaced.length > 0) {
        throw needsConfirmation(
          'Replace the tables in that folder?',
          [`It has ${replaced.map(({ name }) => name).join(', ')} already.`],
          'Replace',
        );
      }
      const { title, session } = document.whole;
      const { runs, problems } = await jobs.run('Reading results', (work) =>
        readRuns(document.folder, work, session),
      );
      const chosen = runs.filter(({ summary }) => summary.simulated === simulated);
      const target = format === 'bids' || format === 'tables' ? path : requireExtension(path, 'csv');
      const place = { folder: document.folder, session };
      const { study, problems: ofParticipants } = await studyForExport(
        place,
        title,
        runs,
        (each) => each.simulated === simulated,
      );
      for (const problem of ofParticipants) notify({ tone: 'warning', problem });
      for (const message of warningsOf(study.participants)) notify({ tone: 'warning', problem: { message } });
      await jobs.run('Exporting results', (work) => exportRuns(chosen, format, target, study, work));
      if (problems.length > 0) {
        const message = `The export lacks ${plural(problems.length, 'run')} that cannot be read. ${problems[0].message}`;
        notify({ tone: 'error', problem: { message } });
      }
      for (const sentence of undecidedVersions(chosen)) {
        notify({ tone: 'error', problem: { message: `${sentence} Choose a version, and export again.` } });
      }
      return { runs: chosen.length };
    },
  };
}
