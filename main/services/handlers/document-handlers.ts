import { requireExtension } from '../../../shared/api/exports';
import { emptySession } from '../../../shared/model/session';
import { soundPathsOf } from '../../../shared/model/sound-paths';
import { Refusal } from '../../../shared/util/refusal';
import { writeAtomic } from '../../disk/disk';
import { packSession } from '../../storage/session-pack';
import { refusingDuringRun, type HandlersOf, type Services } from '../services';
import { findUnusableStimuli } from '../session/import-list';
import { previewList } from '../session/lists';
import { firstFault, openTemplate } from '../session/templates';

export function documentHandlers(services: Services): HandlersOf<'document' | 'list'> {
  const { drafts, document, jobs, activeRun } = services;
  const outsideRun = refusingDuringRun(services.activeRun);
  return {
    'document.new': outsideRun(async ({ template }) => {
      if (template === null) return document.start('Untitled', emptySession());
      return openTemplate(services, template);
    }),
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
    'document.pack': ({ path }) => {
      const saved = document.info.path;
      if (!saved) throw new Refusal('Save the session first.');
      const { stimuli, experiments } = document.whole.session;
      const missing = soundPathsOf(stimuli, experiments).find(
        (sound) => document.folder.findSound(sound) === null,
      );
      if (missing !== undefined) {
        throw new Refusal(
          `Nothing was packed, because the sound file ${missing} is missing. Choose it again, or delete its stimulus.`,
        );
      }
      return jobs.run('Packing', (work) =>
        writeAtomic(requireExtension(path, 'zip'), packSession(saved, work)),
      );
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
