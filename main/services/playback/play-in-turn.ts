import { isCalibrated, SAFEST_BUFFER_MS, UNCALIBRATED_CAP_DBFS } from '../../../shared/model/rigs/rig';
import { describeProblem } from '../../../shared/util/refusal';
import { prepareStimulus } from '../../calibration/prepare-stimulus';
import { earPaths } from '../../calibration/present-stimulus';
import { checkStimulus } from '../../synthesis/checks/stimulus-checks';
import { Synthesizer } from '../../synthesis/synthesizer';
import type { LoadedSession } from '../session/session-files';
import { describeUnderflow } from './transport';
import { withPlayer, type OutputChoice } from './with-player';

export interface PlaybackObserver {
  /** Aborting it fades the sound out, and plays no more. */
  signal: AbortSignal;
  onWarnings(warnings: string[]): void;
  onNote(text: string): void;
  onUnderflow(text: string): void;
}

/**
 * Plays the named stimuli one after another. Every sound is checked before the first one plays, so
 * that nothing plays if one is refused. Throws a Refusal in that case, and if the card cannot be used.
 */
export function playInTurn(
  { design, folder }: LoadedSession,
  names: string[],
  output: OutputChoice,
  observer: PlaybackObserver,
): Promise<'finished' | 'stopped'> {
  const { rig } = output;
  const use = { rig, purpose: 'listening', mayUseBounds: true, signal: observer.signal } as const;
  const whole = new Synthesizer(design, folder.openSoundFile);
  return withPlayer(output, async (player) => {
    observer.signal.addEventListener('abort', () => player.stop());
    for (const name of names.slice(1)) await prepareStimulus(whole.withEmptyCache(), name, use);
    for (const name of names) {
      const synthesizer = whole.withEmptyCache();
      const sound = await prepareStimulus(synthesizer, name, use);
      const { warnings } = checkStimulus(synthesizer, name, earPaths(rig));
      observer.onWarnings(warnings.map(describeProblem));
      if (!isCalibrated(rig)) {
        observer.onNote(
          `The rig is uncalibrated, so "${name}" may play only at ${UNCALIBRATED_CAP_DBFS} dBFS or less.`,
        );
      }
      if (observer.signal.aborted) return 'stopped';
      const outcome = await player.play(sound, { bufferMs: SAFEST_BUFFER_MS });
      if (outcome.stopped) return 'stopped';
      const underflow = describeUnderflow(name, outcome, design.sampleRateHz, SAFEST_BUFFER_MS);
      if (underflow) observer.onUnderflow(underflow);
    }
    return 'finished';
  });
}
