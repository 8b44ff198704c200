import { randomBytes, randomInt } from 'node:crypto';
import type { LiveRun } from '../../../shared/api/results';
import { presetFormat, type SampleFormat } from '../../../shared/model/card-info';
import { stimulusNamesOf, type Experiment } from '../../../shared/model/experiment';
import { FORMAT_VERSION } from '../../../shared/model/file-kinds';
import { isCalibrated, SAFEST_BUFFER_MS, type Rig } from '../../../shared/model/rig';
import type { Run, RunHeader } from '../../../shared/model/run';
import type { Design } from '../../../shared/model/session';
import { byEar, withParts } from '../../../shared/model/stimulus';
import type { Work } from '../../../shared/util/pacing';
import { describeProblem, problemOf, Refusal } from '../../../shared/util/refusal';
import type { Player } from '../../audio/player';
import { rigDifferences } from '../../calibration/rig-differences';
import { stateOf, summarise, trackResults } from '../../experiment/results';
import { preflight, type PreflightOptions } from '../../experiment/run-check/run-check';
import { simulatedAnswer } from '../../experiment/simulated-listener';
import type { ForcedChoiceRun } from '../../experiment/trial-sequence';
import { stimuliUsed, type Stage } from '../../experiment/trial-sound';
import { Journal } from '../../storage/journal';
import type { SessionFolder } from '../../storage/session-folder';
import { APP_VERSION } from '../version';
import { withCardWarnings } from './card-warnings';
import { PlaylistSitting } from './playlist-loop';
import { now, type Sitting } from './run-context';
import { Conductor } from './run-control';
import { prepareRunFiles } from './run-files';
import { runForcedChoice } from './trial-loop';

export interface RunSetup extends Pick<RunHeader, 'participant' | 'simulated' | 'silent' | 'listener'> {
  design: Design;
  experiment: Experiment;
  seed?: number;
}

/** The PC's side of a run. */
export interface RunPlace {
  folder: SessionFolder;
  /** This PC's rig. The copy in a run's file is never played on. */
  rig: Rig | null;
  player: Player;
  attended: boolean;
  /** Scripted answers, in place of a person or the simulated listener. */
  answerer?: Sitting['answerer'];
  onChange?(runner: Runner): void;
}

/** Refuses a run that cannot start, and opens its card. Returns the warnings of its check. */
async function requireReady(
  stage: Stage,
  experiment: Experiment,
  silent: boolean,
  place: RunPlace,
  options: PreflightOptions,
): Promise<string[]> {
  const report = await preflight(stage, experiment, options);
  const { problems } = report;
  if (problems.length > 0) {
    const lines = [`"${experiment.name}" cannot start.`, ...problems.map(describeProblem)];
    throw new Refusal(lines.join('\n  '), { sampleRateHz: problems[0].sampleRateHz });
  }
  if (!silent) await place.player.prepare(stage.rig, stage.sampleRateHz, { bufferMs: SAFEST_BUFFER_MS });
  // A silent run leaves the card alone.
  const findFormat = async (rig: Rig): Promise<SampleFormat | null> =>
    silent ? presetFormat(rig) : place.player.sampleFormat(rig, stage.sampleRateHz);
  const { warnings } = await withCardWarnings(report, stage.rig, findFormat);
  return warnings;
}

function requireSameRig(earlier: Rig | null, present: Rig | null): void {
  const began = `The run began on the rig "${earlier?.name}"`;
  const remedy = 'Choose that rig as it was, or start a new run.';
  if (!earlier || !present) throw new Refusal(`${began}, and no rig is in use. ${remedy}`);
  const differences = rigDifferences(earlier, present);
  if (differences.length > 0)
    throw new Refusal(`${began}, and the rig in use has ${differences.join(', and ')}. ${remedy}`);
}

/** One run, from its start or resumption until it ends or is left. */
export class Runner {
  readonly conductor: Conductor;
  /** What the check before the run has warned of. */
  warnings: string[] = [];
  private readonly state: ForcedChoiceRun | null;
  private readonly stage: Stage;
  private levelDbFs: LiveRun['levelDbFs'] = { left: null, right: null };

  private constructor(
    private readonly journal: Journal,
    private readonly place: RunPlace,
    rig: Rig | null,
  ) {
    const { header } = journal.run;
    this.state = stateOf(journal.run);
    this.stage = {
      sampleRateHz: header.sampleRateHz,
      stimuli: header.stimuli,
      rig,
      openClip: place.folder.frozenClips(header),
    };
    this.conductor = new Conductor({
      journal,
      attended: place.attended,
      silence: () => place.player.stop(),
      onChange: () => place.onChange?.(this),
    });
  }

  static async begin(
    { design, experiment, seed, ...setup }: RunSetup,
    place: RunPlace,
    work: Work = {},
  ): Promise<Runner> {
    const rig = isCalibrated(place.rig) ? place.rig : null;
    if (!rig && !setup.simulated)
      throw new Refusal('A real run needs a calibrated rig. Calibrate one on the Rig screen, or rehearse.');
    const stimuli = withParts(design.stimuli, stimulusNamesOf(experiment));
    const silent = setup.silent || !rig;
    const warnings = await requireReady(
      { ...design, stimuli, rig, openClip: place.folder.openClip },
      experiment,
      silent,
      place,
      work,
    );
    const startedAt = now();
    const id = `${startedAt.replace(/\D/g, '').replace(/^(\d{8})(\d{6})/, '$1-$2-')}${randomBytes(2).toString('hex')}`;
    const path = place.folder.journalPath(id);
    const header: RunHeader = {
      format: 'sweepbench-run',
      version: FORMAT_VERSION,
      id,
      appVersion: APP_VERSION,
      startedAt,
      ...setup,
      silent,
      seed: seed ?? randomInt(2 ** 32),
      sampleRateHz: design.sampleRateHz,
      experiment,
      stimuli,
      rig,
      sounds: await place.folder.freezeSounds(stimuliUsed(stimuli, experiment)),
    };
    await prepareRunFiles(place.folder, header, work);
    const runner = new Runner(await Journal.create(path, header), place, rig);
    runner.warnings = warnings;
    return runner;
  }

  static async resume(id: string, place: RunPlace, work: Work = {}): Promise<Runner> {
    const journal = await Journal.open(place.folder.journalPath(id));
    try {
      const { header, records } = journal.run;
      if (records.some((record) => record.type === 'end'))
        throw new Refusal('That run has ended, and cannot be resumed.');
      if (!header.silent) requireSameRig(header.rig, place.rig);
      const runner = new Runner(journal, place, header.silent ? header.rig : place.rig);
      runner.warnings = await requireReady(runner.stage, header.experiment, header.silent, place, {
        ...work,
        resuming: true,
      });
      return runner;
    } catch (error) {
      await journal.close();
      throw error;
    }
  }

  get run(): Run {
    return this.journal.run;
  }

  get live(): LiveRun {
    const { view, message } = this.conductor;
    const tracks = trackResults(this.state, this.state?.latestBlock);
    return {
      id: this.run.header.id,
      phase: view.phase,
      message,
      levelDbFs: this.levelDbFs,
      progress: this.state?.progress ?? view.progress,
      summary: summarise(this.run, this.state),
      tracks,
    };
  }

  /** Resolves when the run has ended or been left. */
  async perform(): Promise<void> {
    const { conductor, state, journal } = this;
    const { experiment } = journal.run.header;
    try {
      const sitting = this.sitting();
      const reached =
        experiment.procedure === 'playlist'
          ? await new PlaylistSitting(sitting, experiment).run()
          : state && (await runForcedChoice(sitting, state));
      const ending =
        reached ??
        (conductor.aborted
          ? { status: 'aborted' as const, reason: 'The experimenter aborted the run.' }
          : null);
      if (ending) await conductor.store([{ type: 'end', at: now(), ...ending }]);
      conductor.direct('leave', conductor.message);
    } catch (error) {
      conductor.direct('leave');
      conductor.message = describeProblem(problemOf(error));
      throw error;
    } finally {
      await journal.close();
      conductor.show({ phase: 'over', progress: state?.listenerProgress ?? conductor.view.progress });
    }
  }

  private sitting(): Sitting {
    const { run, stage, conductor, place } = this;
    const { experiment, listener, silent } = run.header;
    const simulated: Sitting['answerer'] =
      listener &&
      ((plan) => (experiment.procedure === 'playlist' ? null : simulatedAnswer(experiment, listener, plan)));
    const answerer = place.answerer ?? simulated;
    const output: Sitting['output'] = {
      play: (sound, onProgress) => {
        this.levelDbFs = byEar((ear) =>
          sound.levels[ear].loudestDbFs > -Infinity ? sound.levels[ear].loudestDbFs : null,
        );
        return place.player.play(sound, { silent, bufferMs: SAFEST_BUFFER_MS, onProgress });
      },
      stop: () => place.player.stop(),
      queuedMs: () => place.player.queuedMs,
    };
    return { run, stage, conductor, answerer, output: silent && answerer ? null : output };
  }
}
