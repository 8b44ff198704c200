import type { Request } from '../../../shared/api/contract';
import { NO_DOSE } from '../../../shared/model/dose';
import { isPlaylist, stimulusNamesOf } from '../../../shared/model/experiment';
import { complexesWithOtherEdges } from '../../../shared/model/twins';
import { Queue } from '../../../shared/util/queue';
import { Refusal } from '../../../shared/util/refusal';
import { methodsText } from '../../analysis/methods';
import { earPaths } from '../../calibration/present-stimulus';
import { experimentMethods } from '../../experiment/descriptions/experiment-methods';
import { runTypeOf } from '../../experiment/run-types';
import { Synthesizer } from '../../synthesis/synthesizer';
import { checkExample } from '../playback/example-trial';
import { doseToday, doseWarning } from '../results/day-dose';
import { designChangeWarnings } from '../results/design-changes';
import { thresholdsForDesign } from '../results/earlier-thresholds';
import { withCardWarnings } from '../run/card-warnings';
import { playingOnSavedRig, type HandlersOf, type Services } from '../services';
import { APP_VERSION } from '../version';

function requireValid({ design, experiment }: Request<'experiment.methods'>): void {
  const [fault] = runTypeOf(experiment).faults(design.stimuli);
  if (fault !== undefined) throw new Refusal(fault);
}

export function experimentHandlers(services: Services): HandlersOf<'experiment'> {
  const { document, player, rigs, transport, previewThread } = services;
  const playing = playingOnSavedRig(services);
  // A newer request cancels an older one, so they must reach the worker in the order in which they came.
  const lookups = new Queue();
  const thresholdsOf = (request: Request<'experiment.check'>): ReturnType<typeof thresholdsForDesign> =>
    lookups.add(() => {
      const sources = { folder: document.folder, session: request.sources ?? document.whole.session };
      return thresholdsForDesign(sources, request.experiment, request.participant);
    });
  return {
    'experiment.check': async (request) => {
      const { rig } = rigs;
      const { thresholds, warnings, faults } = await thresholdsOf(request);
      const report = await previewThread.run('experiment.check', request, thresholds);
      if (!report) return null;
      report.problems.unshift(...faults.map((message) => ({ message })));
      report.thresholds = thresholds.filter(({ run }) => run !== '');
      const { participant } = request;
      const dayDose = participant
        ? await doseToday(document.folder, { participant, silent: false })
        : NO_DOSE;
      const aboutDose = doseWarning(report.dosePercent, dayDose);
      const session = {
        ...request.design,
        experiments: (request.sources ?? document.whole.session).experiments,
      };
      const aboutDesign = await designChangeWarnings(document.folder, session, request.experiment);
      report.warnings.unshift(...(aboutDose ? [aboutDose] : []), ...warnings, ...aboutDesign);
      return withCardWarnings(report, rig, (chosen) =>
        player.sampleFormat(chosen, request.design.sampleRateHz),
      );
    },
    'experiment.outline': async (request) => {
      const { thresholds } = await thresholdsOf(request);
      return previewThread.run('experiment.outline', request, thresholds);
    },
    'experiment.simulate': (request) => previewThread.run('experiment.simulate', request),
    'experiment.methods': async (request) => {
      const { design, experiment } = request;
      requireValid(request);
      const names = [...stimulusNamesOf(experiment)];
      const synthesizer = new Synthesizer(design, document.folder.openSoundFile);
      await synthesizer.measureAhead(names, earPaths(rigs.rig), {});
      const versions = isPlaylist(experiment) ? [] : complexesWithOtherEdges(design.stimuli, experiment);
      const stimuliText = methodsText(synthesizer, names, rigs.rig, APP_VERSION, versions);
      return `${experimentMethods(experiment, design.stimuli)}\n\n${stimuliText}`;
    },
    'experiment.playExample': playing(async (request) => {
      const { design, experiment, condition, value } = request;
      requireValid(request);
      await transport.play(
        `Example of ${experiment.name}`,
        async (work) => {
          const { thresholds, warnings, faults } = await thresholdsOf(request);
          if (faults.length > 0) throw new Refusal(faults[0]);
          for (const message of warnings) services.notify({ tone: 'warning', problem: { message } });
          const context = {
            ...design,
            rig: rigs.rig,
            thresholds,
            openSoundFile: document.folder.openSoundFile,
          };
          return checkExample(context, experiment, condition, value, work);
        },
        rigs.outputWithoutRig,
      );
    }),
  };
}
