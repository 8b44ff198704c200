import type { LiveRun, RunSummary } from '../../../shared/api/results';
import type { ScriptRequest } from '../../../shared/api/script-routes';
import { wordsIn } from '../../../shared/model/listener/answer-words';
import type { Experiment } from '../../../shared/model/experiments/experiment';
import type { SessionDesigns } from '../../../shared/model/designs/experiment-design';
import { idOf } from '../../../shared/model/identity';
import { SAFEST_BUFFER_MS } from '../../../shared/model/rigs/rig';
import {
  experimentAsShown,
  isScored,
  participantOf,
  trialsOf,
  type ExperimentHeader,
  type Run,
  type RunHeader,
} from '../../../shared/model/run';
import { isScript, scriptIdOf } from '../../../shared/model/script';
import { designFor, type Design } from '../../../shared/model/session';
import { byEar } from '../../../shared/model/stimuli/stimulus';
import type { Work } from '../../../shared/util/pacing';
import { describeProblem, problemOf, Refusal } from '../../../shared/util/refusal';
import type { RenderContext } from '../../experiment/render-context';
import { trackResults } from '../../experiment/results/run-detail';
import { replayRun } from '../../experiment/results/run-results';
import { simulatedListener, type Answerer } from '../../experiment/simulation/simulated-listener';
import { stimuliUsed } from '../../experiment/trials/condition-stimuli';
import type { TrialSequence } from '../../experiment/trials/trial-sequence';
import { Journal } from '../../storage/journal';
import { corpusChangeWarnings } from '../results/corpus-changes';
import { countPeopleWhoRan, earlierRunWarnings } from '../results/earlier-runs';
import { thresholdsForRun } from '../results/earlier-thresholds';
import { listRuns } from '../results/run-list';
import { asInProgress, summaryOfRun } from '../results/run-summary';
import { formValuesForRun, requireNoRefusedConsent } from '../study/form-values';
import { randomSeed, rigForRun, startOfHeader } from './new-run';
import { now, type Ending, type RunContext, type RunOutput } from './run-context';
import { RunControl } from './run-control';
import type { RunDose } from './run-dose';
import { prepareRunFiles, renderContextOf } from './run-files';
import { runLoop } from './run-loops';
import {
  requireReady,
  requireReadyForScript,
  requireResumable,
  requireSameRig,
  type Readiness,
  type RunPlace,
} from './run-readiness';

const ABORTED_BY_EXPERIMENTER: Ending = { status: 'aborted', reason: 'The experimenter aborted the run.' };

type StudyFields = Pick<RunHeader, 'visit' | 'step' | 'studyWords' | 'balanceRow'>;

export interface RunSetup
  extends StudyFields, Pick<RunHeader, 'participant' | 'simulated' | 'silent' | 'listener'> {
  design: Design;
  experiment: Experiment;
  /** The experiments whose thresholds its formulas can name. */
  sources: SessionDesigns;
  seed?: number;
}

export interface RunEnvironment extends RunPlace {
  /** Scripted answers, in place of a person or the simulated listener. */
  answerer?: Answerer;
  /** Replaces the loop that the run's experiment has. */
  loop?: typeof runLoop;
  onChange?(runner: Runner): void;
}

/** One run, from its start or resumption until it ends or is left. */
export class Runner {
  readonly control: RunControl;
  /** What the check before the run has warned of. */
  readonly warnings: string[];
  readonly dose: RunDose;
  private readonly sequence: TrialSequence | null;
  private levelDbFs: LiveRun['levelDbFs'] = { left: null, right: null };
  private cachedSummary: { recordCount: number; summary: RunSummary } | undefined;

  private constructor(
    private readonly journal: Journal,
    private readonly environment: RunEnvironment,
    private readonly renderContext: RenderContext,
    { warnings, dose }: Readiness,
  ) {
    this.warnings = warnings;
    this.dose = dose;
    const { header, records } = journal.run;
    this.sequence = replayRun({ header: { ...header, experiment: experimentAsShown(header) }, records });
    this.control = new RunControl({
      journal,
      attended: environment.attended,
      silence: () => environment.player.stop(),
      onChange: () => environment.onChange?.(this),
    });
  }

  /** Checks the experiment, opens the card and creates the run's file. Throws a Refusal if it cannot start. */
  static async begin(
    { design, experiment, sources, seed, balanceRow, ...setup }: RunSetup,
    environment: RunEnvironment,
    work: Work = {},
  ): Promise<Runner> {
    const rig = rigForRun(environment.rig, setup.simulated);
    const { folder } = environment;
    const { stimuli } = designFor(design, experiment);
    const silent = setup.silent || !rig;
    await requireNoRefusedConsent({ folder, session: sources }, setup);
    const thresholds = await thresholdsForRun({ folder, session: sources }, experiment, setup);
    const formValues = await formValuesForRun({ folder, session: sources }, experiment, setup);
    const readiness = await requireReady(
      { ...design, stimuli, rig, thresholds, formValues, openSoundFile: folder.openSoundFile },
      { experiment, participant: setup.participant, silent },
      environment,
      work,
    );
    const { runs: earlierRuns } = await listRuns(folder);
    const header: ExperimentHeader = {
      ...startOfHeader(earlierRuns),
      ...setup,
      silent,
      seed: seed ?? randomSeed(),
      sampleRateHz: design.sampleRateHz,
      experiment,
      stimuli,
      rig,
      ...(thresholds.length > 0 && { thresholds }),
      ...(formValues.length > 0 && { formValues }),
      ...(experiment.order === 'balanced' && {
        balanceRow: balanceRow ?? countPeopleWhoRan(earlierRuns, experiment, setup.simulated),
      }),
      sounds: await folder.copySoundsForRun(stimuliUsed(stimuli, experiment), work),
    };
    await prepareRunFiles(folder, header, work);
    const latestRun = earlierRuns.findLast(
      (run) => run.experimentId === idOf(experiment) && !run.excluded && (setup.simulated || !run.simulated),
    );
    const aboutCorpora = await corpusChangeWarnings(folder, header, latestRun);
    const journal = await Journal.create(folder.journalPath(header.id), header);
    const warnings = [...earlierRunWarnings(earlierRuns, header), ...aboutCorpora, ...readiness.warnings];
    return new Runner(journal, environment, renderContextOf(folder, header, rig), { ...readiness, warnings });
  }

  /** Opens the card and creates the file for a script's run. Throws a Refusal if it cannot start. */
  static async beginScript(
    { name, participant, rehearsal, bufferMs }: ScriptRequest<'start'>,
    session: SessionDesigns,
    environment: RunEnvironment,
  ): Promise<Runner> {
    const { folder } = environment;
    const { sampleRateHz } = session;
    const rig = rigForRun(environment.rig, rehearsal);
    const setup = { participant, simulated: rehearsal, silent: !rig, listener: null, sampleRateHz, rig };
    await requireNoRefusedConsent({ folder, session }, setup);
    const readiness = await requireReadyForScript({ ...setup, bufferMs }, environment);
    const { runs: earlierRuns } = await listRuns(folder);
    const header: RunHeader = {
      ...startOfHeader(earlierRuns),
      ...setup,
      seed: randomSeed(),
      experiment: { procedure: 'script', id: scriptIdOf(name), name, bufferMs },
      stimuli: [],
      sounds: [],
    };
    const journal = await Journal.create(folder.journalPath(header.id), header);
    const warnings = [...earlierRunWarnings(earlierRuns, header), ...readiness.warnings];
    return new Runner(journal, environment, renderContextOf(folder, header, rig), { ...readiness, warnings });
  }

  /** Opens a stored run. Throws a Refusal if it has ended, is in use, or began on another rig. */
  static async resume(id: string, environment: RunEnvironment, work: Work = {}): Promise<Runner> {
    const journal = await Journal.open(environment.folder.journalPath(id));
    try {
      const { header, records } = journal.run;
      if (records.some((record) => record.type === 'end')) {
        throw new Refusal('That run has ended, and cannot be resumed.');
      }
      requireResumable(header);
      if (!header.silent) requireSameRig(header, environment.rig);
      const rig = header.silent ? header.rig : environment.rig;
      const renderContext = renderContextOf(environment.folder, header, rig);
      const doneCount = trialsOf(journal.run).filter(isScored).length;
      const readiness = await requireReady(
        renderContext,
        { ...header, participant: participantOf(journal.run) },
        environment,
        {
          ...work,
          resuming: true,
          doneCount,
        },
      );
      return new Runner(journal, environment, renderContext, readiness);
    } catch (error) {
      await journal.close();
      throw error;
    }
  }

  get run(): Run {
    return this.journal.run;
  }

  /**
   * The window asks for it at every phase of a trial, but only a new record changes it. Working it out each
   * time makes enough garbage in a long run for V8 to enlarge its heap.
   */
  get summary(): RunSummary {
    const recordCount = this.run.records.length;
    if (this.cachedSummary?.recordCount !== recordCount) {
      this.cachedSummary = { recordCount, summary: summaryOfRun(this.run, this.sequence) };
    }
    return this.cachedSummary.summary;
  }

  get live(): LiveRun {
    const { view, message, expected } = this.control;
    const isToScore = view.phase === 'answer' && view.form.kind === 'spoken';
    const tracks = trackResults(this.sequence, this.sequence?.latestBlock);
    return {
      id: this.run.header.id,
      phase: view.phase,
      message,
      levelDbFs: this.levelDbFs,
      dayDosePercent: this.dose.dayPercent,
      progress: this.sequence?.progress ?? view.progress,
      ...(isToScore && { toScore: { turn: view.turn, words: expected.map(wordsIn) } }),
      summary: view.phase === 'over' ? this.summary : asInProgress(this.summary),
      tracks,
    };
  }

  /** Resolves when the run has ended or been left. */
  async perform(): Promise<void> {
    const { control, sequence, journal } = this;
    try {
      const reached = await (this.environment.loop ?? runLoop)(this.context(), sequence);
      const ending = reached ?? (control.aborted ? ABORTED_BY_EXPERIMENTER : null);
      if (ending) await control.store([{ type: 'end', at: now(), ...ending }]);
      control.command('leave', control.message);
    } catch (error) {
      control.command('leave');
      control.message = describeProblem(problemOf(error));
      throw error;
    } finally {
      await journal.close();
      const text = journal.run.records.some(({ type }) => type === 'end') ? '' : control.view.words.idle;
      control.show({ phase: 'over', text, progress: sequence?.listenerProgress ?? control.view.progress });
    }
  }

  private context(): RunContext {
    const { run, renderContext, control, dose, environment } = this;
    const { listener, silent, experiment } = run.header;
    const bufferMs = isScript(experiment) ? experiment.bufferMs : SAFEST_BUFFER_MS;
    const answerer = environment.answerer ?? (listener && simulatedListener(listener));
    const output: RunOutput = {
      play: (sound, onProgress) => {
        this.levelDbFs = byEar((ear) =>
          sound.levels[ear].loudestDbFs > -Infinity ? sound.levels[ear].loudestDbFs : null,
        );
        return environment.player.play(sound, { silent, bufferMs, onProgress });
      },
      playBackground: (sound, observer) =>
        environment.player.playBackground(sound, { silent, bufferMs, ...observer }),
      preload: (sound) => environment.player.preload(sound),
      stopBackground: () => environment.player.stopBackground(),
      stop: () => environment.player.stop(),
      queuedMs: () => environment.player.queuedMs,
    };
    return { run, renderContext, control, dose, answerer, output: silent && answerer ? null : output };
  }
}
