import type { Design } from '../../../shared/model/session';
import { methodsText } from '../../analysis/methods';
import { prepareStimulus } from '../../calibration/prepare-stimulus';
import { earPaths } from '../../calibration/presentation';
import { convertedLevelDb, shownLevelsDbFs, statedLevel } from '../../calibration/shown-levels';
import { Synthesizer } from '../../synthesis/synthesizer';
import { refusingDuringRun, type HandlersOf, type Services } from '../services';
import { APP_VERSION } from '../version';

export function stimulusHandlers(services: Services): HandlersOf<'stimulus' | 'sound'> {
  const { document, rigs, transport, activeRun, previewThread } = services;
  const outsideRun = refusingDuringRun(services.activeRun);
  const synthesizerOf = (design: Design): Synthesizer =>
    new Synthesizer(design, document.folder.openSoundFile);
  return {
    'stimulus.preview': (request) => previewThread.run('stimulus.preview', request),
    'stimulus.verdict': (request) => previewThread.run('stimulus.verdict', request),
    'stimulus.tapers': (request) => previewThread.run('stimulus.tapers', request),
    'stimulus.methods': async (request) => {
      const synthesizer = synthesizerOf(request.design);
      await synthesizer.prepareFiles([request.name], earPaths(null), {});
      return methodsText(synthesizer, [request.name], rigs.rig, APP_VERSION);
    },
    'stimulus.convertLevel': async ({ design, name, levelUnit }) => {
      const synthesizer = synthesizerOf(design);
      await synthesizer.prepareFiles([name], earPaths(null), {});
      return convertedLevelDb(synthesizer, name, levelUnit, rigs.rig);
    },
    'stimulus.adoptSound': async (request) => {
      const path = await document.folder.importSound(request.path);
      return { path, sampleRateHz: document.folder.openSoundFile(path).sampleRateHz };
    },

    'sound.play': outsideRun(async (request) => {
      const synthesizer = synthesizerOf(request.design);
      const use = {
        rig: rigs.rig,
        purpose: 'listening',
        looped: request.looped,
        mayAttenuate: true,
        // Only a mix shows a level that is measured.
        mayUseBounds: request.design.stimuli.some(
          ({ name, kind }) => name === request.name && kind !== 'mix',
        ),
      } as const;
      await transport.play(
        request.name,
        (work) => prepareStimulus(synthesizer, request.name, { ...use, ...work }),
        rigs.outputWithoutRig,
        (sound) => ({
          levelDbFs: shownLevelsDbFs(synthesizer, request.name, sound),
          statedLevel: statedLevel(synthesizer, request.name, sound.rig),
        }),
      );
    }),
    'sound.stop': () => {
      activeRun.command('pause', 'Stop was pressed.');
      transport.stop();
    },
  };
}
