import type { Arrived } from '../../../shared/api/arrived';
import type { Rig } from '../../../shared/model/rigs/rig';
import type { Ear } from '../../../shared/model/stimuli/stimulus';
import { isSameDay } from '../../../shared/util/days';
import { describeProblem, Refusal } from '../../../shared/util/refusal';
import { figuresOf } from '../../analysis/figures';
import type { Player } from '../../audio/player';
import { analyseArrival, type Arrival } from '../../calibration/arrived/analyse-arrival';
import { UnsteadyRecording } from '../../calibration/arrived/average';
import type { Setup } from '../../calibration/arrived/comparison';
import { sequenceSound } from '../../calibration/arrived/sequence';
import { prepareMeasurement } from '../../calibration/arrived/setup';
import { earPaths } from '../../calibration/present-stimulus';
import { recordingWav } from '../../formats/wav/wav-write';
import { checkStimulus } from '../../synthesis/checks/stimulus-checks';
import type { Synthesizer } from '../../synthesis/synthesizer';
import type { Jobs } from '../jobs';
import type { Transport } from '../playback/transport';
import { requireMicrophone } from './calibration-setup';
import { CalibrationSignals } from './calibration-signals';

const MAX_ATTEMPTS = 2;

/** A sensitivity that is wrong changes the measured level, but nothing that is played, so it needs no question. */
function sensitivityWarnings(rig: Rig, ear: Ear): string[] {
  const { calibratedAt, windowsVolume } = requireMicrophone(rig, ear);
  if (windowsVolume || (calibratedAt && isSameDay(calibratedAt, new Date()))) return [];
  const age = calibratedAt ? `is from ${new Date(calibratedAt).toDateString()}` : 'has no date';
  return [`The microphone’s sensitivity ${age}. The level holds only if the input’s gain is as it was then.`];
}

/** Plays stimuli as for a listener, and measures them with the rig's microphone. */
export class StimulusMeasurer {
  private readonly signals: CalibrationSignals;

  constructor(
    private readonly transport: Transport,
    player: Player,
    private readonly jobs: Jobs,
  ) {
    // Its only notice is about a sensitivity with no date, which the result has among its warnings.
    this.signals = new CalibrationSignals(transport, player, () => undefined);
  }

  /** Rejects with a Refusal if the stimulus cannot be played, the recording cannot be used, or Stop is pressed. */
  async measure(synthesizer: Synthesizer, name: string, rig: Rig, wantedEar: Ear | null): Promise<Arrived> {
    const { stopCount } = this.transport;
    const requireNotStopped = (): void => {
      if (this.transport.stopCount !== stopCount) throw new Refusal('The measurement was stopped.');
    };
    const setup = await this.jobs.run(`Checking "${name}"`, (work) =>
      prepareMeasurement(synthesizer, name, rig, wantedEar, work),
    );
    await this.signals.requireSensitivityValid(rig, setup.ear, true);
    const { pressuresPa, warnings, ...arrival } = await this.recordAndAnalyse(
      name,
      rig,
      setup,
      requireNotStopped,
    );
    const { edgeToneDb = null, clickDb = null } = figuresOf(synthesizer, synthesizer.find(name)) ?? {};
    const ofStimulus = checkStimulus(synthesizer, name, earPaths(rig)).warnings.map(describeProblem);
    return {
      ...arrival,
      designed: { edgeToneDb, clickDb },
      warnings: [...ofStimulus, ...sensitivityWarnings(rig, setup.ear), ...warnings],
      wav: recordingWav(pressuresPa, synthesizer.sampleRateHz),
    };
  }

  /** It records again if the presentations differ, as they do after a dropout that the card has not reported. */
  private async recordAndAnalyse(
    name: string,
    rig: Rig,
    setup: Setup,
    requireNotStopped: () => void,
  ): Promise<Arrival> {
    const sound = sequenceSound(setup.sound, setup.sequence);
    for (let attempt = 1; ; attempt++) {
      requireNotStopped();
      const recording = await this.signals.record(name, rig, setup.ear, sound, { purpose: 'listening' });
      try {
        return await this.jobs.run('Analysing the recording', (work) =>
          analyseArrival(setup, recording, work),
        );
      } catch (error) {
        if (!(error instanceof UnsteadyRecording) || attempt === MAX_ATTEMPTS) throw error;
      }
    }
  }
}
