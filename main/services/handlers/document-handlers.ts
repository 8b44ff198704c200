import { emptySession } from '../../../shared/model/session';
import { Refusal } from '../../../shared/util/refusal';
import { refusingDuringRun, type HandlersOf, type Services } from '../services';
import { findUnusableStimuli } from '../session/import-list';
import { previewList } from '../session/lists';
import { packSavedSession } from '../session/pack';
import { bringTemplate, firstFault, openTemplate } from '../session/templates';

export function documentHandlers(services: Services): HandlersOf<'document' | 'list'> {
  const { drafts, document, jobs, activeRun, notify } = services;
  const outsideRun = refusingDuringRun(services.activeRun);
  return {
    'document.new': outsideRun(async ({ template }) => {
      if (template === null) return document.start('Untitled', emptySession());
      return openTemplate(services, template);
    }),
    'document.bringTemplate': outsideRun(({ template }) => bringTemplate(services, template)),
    'document.open': outsideRun(({ path }) => document.open(path)),
    'document.edit': ({ session, dirty }) => document.edit(session, dirty),
    'document.save': ({ session, path, confirmed }) => {
      if (path !== null) activeRun.requireIdle();
      return document.save(session, path, confirmed);
    },
    'document.hasChangedOnDisk': () => document.hasChangedOnDisk(),
    'document.recover': outsideRun(({ id }) => document.recover(id)),
    'document.forget': ({ id }) => drafts.remove(id, true),
    'document.canBeMade': ({ session }) => firstFault(session, document.folder.openSoundFile) === null,
    'document.pack': async ({ path, designOnly }) => {
      const savedPath = document.info.path;
      if (!savedPath) throw new Refusal('Save the session first.');
      // The file dialog has asked about replacing.
      const options = { out: path, designOnly, force: true };
      const warnings = await jobs.run('Packing', (work) => packSavedSession(savedPath, options, work));
      for (const message of warnings) notify({ tone: 'warning', problem: { message } });
    },
    'list.read': async ({ source, options, sampleRateHz }) => {
      const preview = await previewList(source, options);
      if (sampleRateHz === undefined || preview.problems.length > 0) return preview;
      const { stimuli } = document.whole.session;
      const design = { sampleRateHz, stimuli: [...stimuli, ...preview.stimuli] };
      return { ...preview, unusable: await findUnusableStimuli(design, preview.stimuli, document.folder) };
    },
  };
}
