import type { StepOf } from '../../../shared/model/stimuli/steps';
import { Refusal } from '../../../shared/util/refusal';
import type { Signal } from '../../dsp/signal';
import { conversionNote, convolvedWithChannel } from './measured-response';
import type { StepContext, StepResult } from './step';

/** Convolves with a WAV file, in which a stereo file has a response for each ear. Throws a Refusal for any other file. */
export function impulseResponse(
  { path, resample }: StepOf<'impulse-response'>,
  input: Signal,
  context: StepContext,
): StepResult {
  const where = { field: 'path' };
  if (path === '') throw new Refusal('Choose a WAV file.', where);
  const file = context.openSoundFile(path);
  const count = file.channels.length;
  if (file.directions) throw new Refusal('That is a SOFA file. Use it in a step of the type hrtf.', where);
  if (count > 2) {
    throw new Refusal(`The file has ${count} channels. A response has one, or one for each ear.`, where);
  }
  const channel = context.ear === 'left' ? 0 : count - 1;
  return {
    ...convolvedWithChannel(input, { file, channel, resample }, context),
    description: `convolved with the impulse response ${path}${conversionNote(file, context.sampleRateHz)}`,
  };
}
