import { prepareStimulus } from '../../main/calibration/prepare-stimulus';
import { earPaths, presentStimulus } from '../../main/calibration/present-stimulus';
import { read } from '../../main/dsp/signal';
import { SessionFolder } from '../../main/storage/session-folder';
import { checkStimulus } from '../../main/synthesis/checks/stimulus-checks';
import { Synthesizer } from '../../main/synthesis/synthesizer';
import { rigSchema } from '../../shared/model/rigs/rig';
import { sessionSchema } from '../../shared/model/session';
import { Refusal } from '../../shared/util/refusal';
import { FIXTURES, rigOf, scratch, sessionOf } from './project';

export const parsedRig = (rest: object = {}) => rigSchema.parse(rigOf(rest));
export const parsedSession = (stimuli: object[], rest: object = {}) =>
  sessionSchema.parse(sessionOf(stimuli, rest));
export const { openSoundFile } = new SessionFolder(scratch(), FIXTURES);

export const synthesizerOf = (stimuli: object[], sampleRateHz = 48_000, freshSeed?: number) =>
  new Synthesizer(parsedSession(stimuli, { sampleRateHz }), openSoundFile, freshSeed);

const lastName = (stimuli: object[]) => (stimuli.at(-1) as { name: string }).name;

/** What leaves the card for the last of these stimuli. */
export function render(
  stimuli: object | object[],
  {
    sampleRateHz = 48_000,
    rig = null as ReturnType<typeof parsedRig> | null,
    loopFrames = 0,
    freshSeed = 0,
  } = {},
) {
  const list = [stimuli].flat();
  const { card, frames } = presentStimulus(
    synthesizerOf(list, sampleRateHz, freshSeed),
    lastName(list),
    rig,
    { looped: loopFrames > 0 },
  );
  return { left: read(card.left, 0, loopFrames || frames), right: read(card.right, 0, loopFrames || frames) };
}

export function checkedSound(
  stimuli: object | object[],
  rig: ReturnType<typeof parsedRig> | null,
  options: object = {},
  sampleRateHz = 48_000,
) {
  const list = [stimuli].flat();
  return prepareStimulus(synthesizerOf(list, sampleRateHz), lastName(list), {
    rig,
    purpose: 'listening',
    ...options,
  });
}

export function problemIn(action: () => unknown) {
  try {
    action();
  } catch (error) {
    if (error instanceof Refusal) return error.problem;
    throw error;
  }
  throw new Error('Nothing was refused.');
}

/** The messages that the checks give about the last of these stimuli. */
export function warningsOf(stimuli: object | object[], rig: ReturnType<typeof parsedRig> | null = null) {
  const list = [stimuli].flat();
  const { warnings } = checkStimulus(synthesizerOf(list), lastName(list), earPaths(rig));
  return warnings.map(({ message }) => message);
}

/** A sound at 0 dBFS that lasts one second and has no ramps, so that each whole frequency can be measured exactly. */
export const steady = (fields: object) => ({
  name: 'it',
  levelDb: 0,
  levelUnit: 'fs',
  durationMs: 1000,
  rampMs: 0,
  ...fields,
});

/** A rig whose left ear has the response that a formula gives, at every 10 Hz. */
export function rigWithResponse(pointAt: (hz: number) => object, [lowHz, highHz] = [10, 24_000]) {
  const count = (highHz - lowHz) / 10 + 1;
  const frequenciesHz = Array.from({ length: count }, (_, i) => lowHz + 10 * i);
  const response = frequenciesHz.map((frequencyHz) => ({ frequencyHz, ...pointAt(frequencyHz) }));
  return parsedRig({ left: { channel: 1, fullScaleDbSpl: 100, response } });
}
