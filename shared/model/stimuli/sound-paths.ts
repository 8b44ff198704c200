// A sound file is named by a stimulus or a step, or by a condition that gives one of them another file.
import { conditionsOf, type Experiment } from '../experiments/experiment';
import type { Session } from '../session';
import type { Stimulus } from './stimulus';
import type { Setting } from '../experiments/variables';

export const RECORDING_EXTENSIONS = ['wav', 'flac'];
export const CORPUS_EXTENSIONS = ['csv', 'tsv', 'txt', 'xlsx'];

/** True for the path of a corpus's table. The other paths of a session are those of single files of sound. */
export function isCorpusPath(path: string): boolean {
  return CORPUS_EXTENSIONS.some((extension) => path.toLowerCase().endsWith(`.${extension}`));
}

/** True for a condition's setting that names a file. */
export function isPathSetting(setting: Setting): setting is Setting & { value: string } {
  return 'field' in setting && /(^|\.)path$/.test(setting.field) && typeof setting.value === 'string';
}

/** Returns the paths of the sound files that the stimuli and the experiments' conditions use, each once. */
export function soundPathsOf(
  stimuli: readonly Stimulus[],
  experiments: readonly Experiment[] = [],
): string[] {
  const holders = stimuli.flatMap((each): object[] => (each.kind === 'processed' ? each.steps : [each]));
  const ofStimuli = holders.flatMap((holder) => ('path' in holder ? String(holder.path) : []));
  const settings = experiments.flatMap(conditionsOf).flatMap(({ set }) => set);
  const ofConditions = settings.filter(isPathSetting).map(({ value }) => value);
  return [...new Set([...ofStimuli, ...ofConditions])].filter((path) => path !== '');
}

/** Returns the stimuli with `replace` applied to the path of each sound file. */
export function mapStimulusPaths(
  stimuli: readonly Stimulus[],
  replace: (path: string) => string,
): Stimulus[] {
  const replaced = <T extends object>(holder: T): T =>
    'path' in holder && holder.path !== '' ? { ...holder, path: replace(String(holder.path)) } : holder;
  return stimuli.map((each) =>
    each.kind === 'processed' ? { ...each, steps: each.steps.map(replaced) } : replaced(each),
  );
}

/** Returns the session with `replace` applied to the path of each sound file. */
export function mapSoundPaths(session: Session, replace: (path: string) => string): Session {
  const inSetting = (setting: Setting): Setting =>
    isPathSetting(setting) ? ({ ...setting, value: replace(setting.value) } as Setting) : setting;
  const experiments = session.experiments.map((experiment) => {
    const conditions = experiment.conditions.map((each) => ({ ...each, set: each.set.map(inSetting) }));
    return { ...experiment, conditions };
  });
  return { ...session, stimuli: mapStimulusPaths(session.stimuli, replace), experiments };
}
