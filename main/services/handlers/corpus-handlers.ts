import type { HandlersOf, Services } from '../services';
import { calibrationLevelOf, scanFolder, writeCorpusTable } from '../session/add-folder';

export function corpusHandlers({ document, jobs, previewThread }: Services): HandlersOf<'corpus'> {
  return {
    'corpus.pools': (request) => previewThread.run('corpus.pools', request),
    'corpus.scan': ({ folder }) =>
      jobs.run('Reading the folder', (work) => scanFolder(folder, document.folder, work)),
    'corpus.levelOf': (request) =>
      jobs.run('Reading the file', (work) => calibrationLevelOf(request, document.folder, work)),
    'corpus.write': writeCorpusTable,
  };
}
