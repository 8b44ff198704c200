// Puts together all that a paper's Methods section says of one experiment.
import { stimulusNamesOf, type Experiment } from '../../../shared/model/experiments/experiment';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import type { Work } from '../../../shared/util/pacing';
import { Refusal } from '../../../shared/util/refusal';
import { closingSentences, withCitation } from '../../analysis/methods';
import { earPaths } from '../../calibration/present-stimulus';
import { Synthesizer } from '../../synthesis/synthesizer';
import type { RenderContext } from '../render-context';
import { runTypeOf } from '../run-types';
import { experimentMethods } from './experiment-methods';
import { withShortNumbers } from './merge-sentences';
import { describePlayedStimuli } from './played-stimuli';

/**
 * Returns a paragraph on the task and the procedure, one on the stimuli as they are played, and those stimuli. Rejects
 * with a Refusal if the experiment has a fault, or a sound cannot be made.
 */
export async function experimentParagraphs(
  context: RenderContext,
  experiment: Experiment,
  work: Work = {},
): Promise<{ paragraphs: [string[], string[]]; stimuli: Stimulus[] }> {
  const [fault] = runTypeOf(experiment).faults(context.stimuli);
  if (fault !== undefined) throw new Refusal(fault);
  const synthesizer = new Synthesizer(context, context.openSoundFile);
  await synthesizer.measureAhead(stimulusNamesOf(experiment), earPaths(context.rig), work);
  const { sentences, stimuli } = await describePlayedStimuli(context, experiment, work);
  return {
    paragraphs: [[experimentMethods(experiment, context.stimuli)], sentences.map(withShortNumbers)],
    stimuli,
  };
}

/** Returns the whole text about an experiment. It rejects as `experimentParagraphs` does. */
export async function experimentMethodsText(
  context: RenderContext,
  experiment: Experiment,
  appVersion: string,
): Promise<string> {
  const {
    paragraphs: [aboutTask, aboutStimuli],
    stimuli,
  } = await experimentParagraphs(context, experiment);
  const closing = closingSentences(stimuli, context.sampleRateHz, context.rig, appVersion);
  return withCitation([aboutTask, [...aboutStimuli, ...closing]], stimuli);
}
