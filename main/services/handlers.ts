import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname } from 'node:path';
import type { Method, Notice, Request, Response } from '../../shared/api/contract';
import { requireExtension } from '../../shared/api/exports';
import { emptySession } from '../../shared/model/session';
import { problemOf, Refusal } from '../../shared/util/refusal';
import { methodsText } from '../analysis/methods';
import type { Player } from '../audio/player';
import { prepareStimulus } from '../calibration/prepare-stimulus';
import { earPaths } from '../calibration/presentation';
import { clearCalibration, followRenamedCard, reviseRig } from '../calibration/rig-changes';
import { shownLevelsDbFs } from '../calibration/shown-levels';
import { browse } from '../disk/browse';
import { writeAtomic } from '../disk/disk';
import { detailOf } from '../experiment/results';
import { plotCsv } from '../formats/plot-table';
import { writeDocument } from '../storage/documents';
import type { Drafts } from '../storage/drafts';
import { packSession } from '../storage/session-pack';
import { Synthesizer } from '../synthesis/synthesizer';
import type { Host, InstallPaths } from './environment';
import type { Jobs } from './jobs';
import type { Transport } from './playback/transport';
import type { PreviewThread } from './preview/preview-thread';
import { exportRuns } from './results/export-results';
import { verifyRun, writeTrialWav } from './results/rebuild-trials';
import { listRuns, readRun, readRuns } from './results/stored-runs';
import type { Calibrator } from './rig/calibrator';
import { cardPresence } from './rig/card-presence';
import { readResponseFile } from './rig/response-file';
import type { Rigs } from './rig/rigs';
import type { ActiveRun } from './run/active-run';
import { withCardWarnings } from './run/card-warnings';
import { exportList, previewList } from './session/lists';
import type { SessionDocument } from './session/open-session';
import { listTemplates, readTemplate } from './session/templates';
import { exportWavs, type WavExport } from './session/wav-export';
import { APP_VERSION } from './version';

export interface Services {
  paths: InstallPaths;
  host: Host;
  drafts: Drafts;
  document: SessionDocument;
  player: Player;
  rigs: Rigs;
  jobs: Jobs;
  transport: Transport;
  activeRun: ActiveRun;
  previewThread: PreviewThread;
  calibrator: Calibrator;
  notify(notice: Notice): void;
  takeNotices(): Notice[];
}

/** A method that answers null may return anything, or nothing. */
type Answer<M extends Method> = Response<M> extends null ? unknown : Response<M> | Promise<Response<M>>;
export type Handlers = { [M in Method]: (request: Request<M>) => Answer<M> };

export function makeHandlers(services: Services): Handlers {
  const {
    paths,
    host,
    drafts,
    document,
    player,
    rigs,
    jobs,
    transport,
    activeRun,
    previewThread,
    calibrator,
  } = services;
  /** For what would disturb a run. */
  const idle =
    <R, T>(handler: (request: R) => T) =>
    (request: R): T => {
      activeRun.requireIdle();
      return handler(request);
    };
  const synthesizerOf = ({ design }: Pick<Request<'sound.play'>, 'design'>): Synthesizer =>
    new Synthesizer(design, document.folder.openSoundFile);
  const startFolder = (): string => {
    const { path, recent } = document.info;
    return (path ?? recent[0]) ? dirname(path ?? recent[0]) : homedir();
  };

  return {
    'app.start': async () => ({
      host: host.kind,
      version: APP_VERSION,
      templates: await listTemplates(paths.assets),
      recoverable: await drafts.orphans(),
      document: document.whole,
      bench: rigs.state,
      live: activeRun.live,
      notices: services.takeNotices(),
    }),
    'job.cancel': ({ id }) => jobs.cancel(id),

    'document.new': idle(async ({ template }) => {
      if (template === null) return document.start('Untitled', emptySession());
      const { title, session } = await readTemplate(paths.assets, template);
      return document.start(title, session);
    }),
    'document.open': idle(({ path }) => document.open(path)),
    'document.edit': ({ session, dirty }) => document.edit(session, dirty),
    'document.save': ({ session, path }) => {
      if (path !== null) activeRun.requireIdle();
      return document.save(session, path);
    },
    'document.recover': idle(({ id }) => document.recover(id)),
    'document.forget': ({ id }) => drafts.remove(id, true),
    'document.pack': ({ path }) => {
      const saved = document.info.path;
      if (!saved) throw new Refusal('Save the session first.');
      return jobs.run('Packing', (work) =>
        writeAtomic(requireExtension(path, 'zip'), packSession(saved, work)),
      );
    },

    'stimulus.preview': (request) => previewThread.run('stimulus.preview', request),
    'stimulus.verdict': (request) => previewThread.run('stimulus.verdict', request),
    'stimulus.tapers': (request) => previewThread.run('stimulus.tapers', request),
    'experiment.check': async (request) => {
      const { rig } = rigs;
      const report = await previewThread.run('experiment.check', request);
      const { sampleRateHz } = request.design;
      return report && withCardWarnings(report, rig, (chosen) => player.sampleFormat(chosen, sampleRateHz));
    },
    'stimulus.methods': async (request) => {
      const synthesizer = synthesizerOf(request);
      await synthesizer.prepareFiles([request.name], earPaths(null), {});
      return methodsText(synthesizer, request.name, rigs.rig, APP_VERSION);
    },
    'stimulus.adoptSound': async (request) => {
      const path = await document.folder.importSound(request.path);
      return { path, sampleRateHz: document.folder.openSoundFile(path).sampleRateHz };
    },

    'sound.play': idle(async (request) => {
      const use = {
        rig: rigs.rig,
        purpose: 'listening',
        looped: request.looped,
        mayAttenuate: true,
      } as const;
      const synthesizer = synthesizerOf(request);
      await transport.play(
        request.name,
        (work) => prepareStimulus(synthesizer, request.name, { ...use, ...work }),
        rigs.fallback,
        (sound) => shownLevelsDbFs(synthesizer, request.name, sound),
      );
    }),
    'sound.stop': () => {
      activeRun.command('pause', 'Stop was pressed.');
      transport.stop();
    },

    'list.read': ({ source, options }) => previewList(source, options),
    'export.list': ({ path, stimuli }) => exportList(path, stimuli),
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
    'export.png': ({ path, bytes }) => writeAtomic(requireExtension(path, 'png'), bytes),
    'export.results': async ({ path, format, simulated }) => {
      const { runs } = await jobs.run('Reading results', (work) => readRuns(document.folder, work));
      const chosen = runs.filter(({ summary }) => summary.simulated === simulated);
      await exportRuns(chosen, format, format === 'bids' ? path : requireExtension(path, 'csv'), {
        title: document.info.title,
        experimentNames: document.whole.session.experiments.map(({ name }) => name),
      });
      return { runs: chosen.length };
    },

    'rig.devices': () =>
      player.devices().then(
        (devices) => ({ devices, problem: null }),
        (error: unknown) => ({ devices: [], problem: problemOf(error) }),
      ),
    'rig.select': idle(({ id, silent }) => rigs.select(id, silent)),
    'rig.create': idle((request) => rigs.create(request)),
    'rig.import': idle((request) => rigs.import(request)),
    'rig.export': async ({ path }) =>
      void (await writeDocument(requireExtension(path, 'json'), rigs.require(), null)),
    'rig.remove': idle(() => rigs.remove()),
    'rig.revise': idle(({ change, raiseConfirmed }) =>
      rigs.change((rig) => reviseRig(rig, change, raiseConfirmed, new Date())),
    ),
    'rig.inspect': idle(({ sampleRateHz }) => {
      const rig = rigs.require();
      return player.inspect(rig, rig.sampleRateHz ?? sampleRateHz);
    }),
    'rig.presence': () => cardPresence(rigs.require(), player),
    'rig.tryCard': idle(({ cardNumber }) => calibrator.tryCard(cardNumber)),
    // Also during a run, which pauses when its card fails and needs the card picked again.
    'rig.pickCard': async ({ cardNumber }) => {
      activeRun.command('pause', 'Another sound card was picked.');
      await player.pickCard(rigs.require().device, cardNumber);
    },
    'rig.followRenamedCard': idle(({ device }) =>
      rigs.change((rig) => followRenamedCard(rig, device, new Date())),
    ),
    'rig.clearCalibration': idle(() => rigs.change((rig) => clearCalibration(rig, new Date()))),
    'rig.selfTest': idle(() => calibrator.selfTest()),

    'calibration.tone': idle((request) => calibrator.tone(request)),
    'calibration.reading': idle((request) => calibrator.reading(request)),
    'calibration.readCurves': ({ source, options }) => readResponseFile(source, options),
    'calibration.curve': idle((request) => calibrator.curve(request)),
    'calibration.microphoneCurve': idle((request) => calibrator.microphoneCurve(request)),
    'calibration.calibrator': idle((request) => calibrator.calibrator(request)),
    'calibration.measure': idle((request) => calibrator.measure(request)),
    'calibration.accept': idle((request) => calibrator.accept(request)),
    'calibration.check': idle((request) => calibrator.check(request)),

    'run.start': async (request) => {
      if (request.mode === 'real' && !document.info.path) {
        throw new Refusal('Save the session first: its results are kept beside it.');
      }
      return { id: await jobs.run('Checking the experiment', (work) => activeRun.start(request, work)) };
    },
    'run.continue': async ({ id }) =>
      void (await jobs.run('Checking the experiment', (work) => activeRun.continue(id, work))),
    'run.control': ({ action }) => activeRun.command(action),
    'results.list': async () => ({
      ...(await jobs.run('Reading results', (work) => listRuns(document.folder, work))),
      folder: document.folder.path,
    }),
    'results.detail': async ({ id }) => detailOf((await readRun(document.folder, id)).run),
    'results.verify': ({ id }) =>
      jobs.run('Rebuilding trials', async (work) =>
        verifyRun(document.folder, (await readRun(document.folder, id)).run, work),
      ),
    'results.trialWav': async ({ id, trial, path }) =>
      writeTrialWav(
        document.folder,
        (await readRun(document.folder, id)).run,
        trial,
        requireExtension(path, 'wav'),
      ),

    'files.browse': ({ folder }) =>
      folder ? browse(folder) : browse(startFolder()).catch(() => browse(homedir())),
    'files.exists': ({ path }) => existsSync(path),
    'host.chooseFile': (request) => host.chooseFile(request, startFolder()),
    'host.ask': (request) => host.ask(request),
    'host.openListener': () => host.openListener(),
    'host.quit': async () => {
      await document.close(true);
      host.quit();
    },

    'listener.view': () => activeRun.listenerView,
    'listener.press': (request) => activeRun.press(request),
    'listener.stop': () => activeRun.command('pause', 'The listener asked to stop.'),
  };
}
