import type { Design } from '../../../shared/model/session';
import { Refusal } from '../../../shared/util/refusal';
import { methodsText } from '../../analysis/methods';
import { edgeTones } from '../../analysis/taper-choices';
import { earPaths } from '../../calibration/present-stimulus';
import { convertedLevelDb } from '../../calibration/shown-levels';
import { readComponents } from '../../formats/components/read-components';
import { readPoints } from '../../formats/curves/step-points';
import { Synthesizer } from '../../synthesis/synthesizer';
import { toComponents } from '../../synthesis/to-components';
import { loadSource } from '../file-source';
import { Audition } from '../playback/audition';
import { StimulusMeasurer } from '../rig/measure-stimulus';
import { playingOnSavedRig, type HandlersOf, type Services } from '../services';
import { APP_VERSION } from '../version';

export function stimulusHandlers(services: Services): HandlersOf<'stimulus' | 'sound'> {
  const { document, rigs, transport, activeRun, previewThread } = services;
  const playing = playingOnSavedRig(services);
  const audition = new Audition(services);
  const measurer = new StimulusMeasurer(transport, services.player, services.jobs);
  const synthesizerOf = (design: Design): Synthesizer =>
    new Synthesizer(design, document.folder.openSoundFile);
  return {
    'stimulus.preview': (request) => previewThread.run('stimulus.preview', request),
    'stimulus.verdict': async (request) => {
      const verdict = await previewThread.run('stimulus.verdict', request);
      if (verdict?.problem === null) setImmediate(() => void audition.prepare(request));
      return verdict;
    },
    'stimulus.tapers': (request) => previewThread.run('stimulus.tapers', request),
    'stimulus.edgeTones': edgeTones,
    'stimulus.methods': async (request) => {
      const synthesizer = synthesizerOf(request.design);
      await synthesizer.measureAhead([request.name], earPaths(rigs.rig), {});
      return methodsText(synthesizer, [request.name], rigs.rig, APP_VERSION);
    },
    'stimulus.convertLevel': async ({ design, name, levelUnit }) => {
      const synthesizer = synthesizerOf(design);
      await synthesizer.measureAhead([name], earPaths(rigs.rig), {});
      return convertedLevelDb(synthesizer, name, levelUnit, rigs.rig);
    },
    'stimulus.toComponents': ({ design, name }) => {
      const synthesizer = synthesizerOf(design);
      const source = synthesizer.find(name);
      if (source.kind === 'mix') throw new Refusal('Turn the parts of a mix into components one by one.');
      const path = earPaths(rigs.rig)[source.ear === 'right' ? 'right' : 'left'];
      return toComponents(source, synthesizer.generator(source), design.sampleRateHz, path);
    },
    'stimulus.readComponents': async ({ source }) => readComponents(await loadSource(source)),
    'stimulus.readPoints': async ({ source, quantity }) => readPoints(await loadSource(source), quantity),
    'stimulus.adoptSound': async (request) => {
      const path = await document.folder.importSound(request.path);
      return { path, sampleRateHz: document.folder.openSoundFile(path).sampleRateHz };
    },

    'sound.play': playing((request) => audition.play(request)),
    'sound.measure': playing(({ design, name, ear }) =>
      measurer.measure(synthesizerOf(design), name, rigs.require(), ear),
    ),
    'sound.stop': () => {
      activeRun.command('pause', 'Stop was pressed.');
      transport.stopAndDropWaiting();
    },
  };
}
