// Describes an experiment's stimuli as a run plays them. Their stored values may be ones that never sound.
import { groups, range } from 'd3-array';
import type { Experiment } from '../../../shared/model/experiments/experiment';
import { getField, setField } from '../../../shared/model/stimuli/fields';
import type { Stimulus } from '../../../shared/model/stimuli/stimulus';
import { isOnlyInTails } from '../../../shared/model/stimuli/stimulus-traits';
import type { FieldAddress } from '../../../shared/model/experiments/variables';
import { cached } from '../../../shared/util/lazy';
import { makeCheckpoint, type Work } from '../../../shared/util/pacing';
import { Refusal } from '../../../shared/util/refusal';
import { stimulusSentences } from '../../analysis/methods';
import { Synthesizer } from '../../synthesis/synthesizer';
import type { RenderContext } from '../render-context';
import { runTypeOf } from '../run-types';
import { Formulas } from '../variables/formulas';
import { markedByListener, mergeVersions } from './merge-sentences';

/** Large enough to show in a rounded number, and small enough for the sound to stay possible. */
const CHANGE_SHARE = 0.05;

type SentencesByName = Map<string, string[]>;

function sentencesOf(stimuli: Stimulus[], heard: string[], context: RenderContext): SentencesByName {
  const synthesizer = new Synthesizer({ ...context, stimuli }, context.openSoundFile);
  return new Map(
    stimuli.map((each) => [
      each.name,
      stimulusSentences(synthesizer, each, context.rig, isOnlyInTails(each.name, stimuli, heard)),
    ]),
  );
}

/** Returns the stimuli with slightly higher (1) or lower (−1) values in these fields. */
function withOtherValues(stimuli: Stimulus[], addresses: FieldAddress[], direction: number): Stimulus[] {
  return stimuli.map((stimulus) => {
    let changed = stimulus;
    for (const { field } of addresses.filter((address) => address.stimulus === stimulus.name)) {
      const value = Number(getField(stimulus, field));
      const size = Number.isInteger(value)
        ? Math.max(1, Math.round(CHANGE_SHARE * Math.abs(value)))
        : CHANGE_SHARE * value;
      changed = setField(changed, field, value + direction * size);
    }
    return changed;
  });
}

function sentencesForAnyListener(
  stimuli: Stimulus[],
  heard: string[],
  byListener: FieldAddress[],
  context: RenderContext,
): SentencesByName {
  const own = sentencesOf(stimuli, heard, context);
  if (byListener.length === 0) return own;
  let others: SentencesByName;
  try {
    others = sentencesOf(withOtherValues(stimuli, byListener, 1), heard, context);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    others = sentencesOf(withOtherValues(stimuli, byListener, -1), heard, context);
  }
  const marked = (name: string, sentences: string[]): string[] =>
    sentences.map((text, i) => markedByListener(text, others.get(name)?.[i] ?? ''));
  return new Map([...own].map(([name, sentences]) => [name, marked(name, sentences)]));
}

/**
 * Returns the sentences about the stimuli, in every condition and at the ends of every value and draw, and those
 * stimuli. The experiment must have no faults. Rejects with a Refusal if a sound cannot be made.
 */
export async function describePlayedStimuli(
  context: RenderContext,
  experiment: Experiment,
  work: Work = {},
): Promise<{ sentences: string[]; stimuli: Stimulus[] }> {
  const formulas = Formulas.of(experiment);
  const byListener = experiment.set.filter((_, i) => formulas.dependsOnParticipant(formulas.set[i]));
  const cases = runTypeOf(experiment).casesToCheck(context);
  const checkpoint = makeCheckpoint(work);
  const known = new Map<string, SentencesByName>();
  const played: Stimulus[] = [];
  const described: { name: string; condition: string; sentences: string[] }[] = [];
  for (const [i, trial] of cases.entries()) {
    await checkpoint(i / cases.length);
    const stimuli = trial.stimuli();
    played.push(...stimuli);
    const heard = [...trial.played, trial.background ?? []].flat();
    const byName = cached(known, JSON.stringify([stimuli, heard]), () =>
      sentencesForAnyListener(stimuli, heard, byListener, context),
    );
    for (const [name, sentences] of byName) described.push({ name, condition: trial.condition, sentences });
  }
  const sentences = groups(described, ({ name }) => name).flatMap(([, versions]) =>
    range(versions[0].sentences.length).map((i) =>
      mergeVersions(versions.map(({ condition, sentences: own }) => ({ condition, text: own[i] }))),
    ),
  );
  const hasBrackets = sentences.some((text) => /\[[^\]]* (to|or|each) /.test(text));
  const key = hasBrackets
    ? ['Square brackets hold what changed between trials, conditions or listeners.']
    : [];
  return { sentences: [...sentences, ...key], stimuli: played };
}
