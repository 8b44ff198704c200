import type { Request } from '../../../shared/api/contract';
import { NO_DOSE } from '../../../shared/model/rigs/dose';
import { Queue } from '../../../shared/util/queue';
import { Refusal } from '../../../shared/util/refusal';
import { experimentMethodsText } from '../../experiment/descriptions/methods-text';
import { runTypeOf } from '../../experiment/run-types';
import { checkExample } from '../playback/example-trial';
import { doseToday, doseWarning } from '../results/day-dose';
import { designChangeWarnings } from '../results/design-changes';
import { withCardWarnings } from '../run/card-warnings';
import { rememberCheck } from '../run/passed-checks';
import { playingOnSavedRig, type HandlersOf, type Services } from '../services';
import { valuesForDesign, type ValuesForDesign } from '../study/values-for-design';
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
  const valuesOf = (request: Request<'experiment.check'>): Promise<ValuesForDesign> =>
    lookups.add(() => {
      const sources = { folder: document.folder, session: request.sources ?? document.whole.session };
      return valuesForDesign(sources, request.experiment, request.participant);
    });
  return {
    'experiment.check': async (request) => {
      const { rig } = rigs;
      const { values, warnings, faults } = await valuesOf(request);
      const report = await previewThread.run('experiment.check', request, values);
      if (!report) return null;
      // The thread has been given the rig of that moment, which need not be this one any more.
      if (rig === rigs.rig) {
        await rememberCheck(
          document.folder,
          { ...request.design, ...values, rig },
          request.experiment,
          report,
        );
      }
      report.problems.unshift(...faults.map((message) => ({ message })));
      report.thresholds = values.thresholds.filter(({ run }) => run !== '');
      const { participant } = request;
      const dayDose = participant
        ? await doseToday(document.folder, { participant, silent: false })
        : NO_DOSE;
      const aboutDose = doseWarning(report.dosePercent, dayDose);
      const { experiments, study } = request.sources ?? document.whole.session;
      const session = { ...request.design, experiments, study };
      const aboutDesign = await designChangeWarnings(document.folder, session, request.experiment);
      report.warnings.unshift(
        ...(aboutDose ? [aboutDose] : []),
        ...(request.isOfStudy ? [] : warnings),
        ...aboutDesign,
      );
      return withCardWarnings(report, rig, (chosen) =>
        player.sampleFormat(chosen, request.design.sampleRateHz),
      );
    },
    'experiment.outline': async (request) => {
      const { values } = await valuesOf(request);
      return previewThread.run('experiment.outline', request, values);
    },
    'experiment.simulate': (request) => previewThread.run('experiment.simulate', request),
    'experiment.methods': async (request) => {
      const { values } = await valuesOf(request);
      const context = {
        ...request.design,
        ...values,
        rig: rigs.rig,
        openSoundFile: document.folder.openSoundFile,
      };
      return experimentMethodsText(context, request.experiment, APP_VERSION);
    },
    'experiment.playExample': playing(async (request) => {
      const { design, experiment, condition, value } = request;
      requireValid(request);
      await transport.play(
        `Example of ${experiment.name}`,
        async (work) => {
          const { values, warnings, faults } = await valuesOf(request);
          if (faults.length > 0) throw new Refusal(faults[0]);
          for (const message of warnings) services.notify({ tone: 'warning', problem: { message } });
          const context = {
            ...design,
            rig: rigs.rig,
            ...values,
            openSoundFile: document.folder.openSoundFile,
          };
          return checkExample(context, experiment, condition, value, work);
        },
        rigs.outputWithoutRig,
      );
    }),
  };
}
