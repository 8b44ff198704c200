// A sound file is named by a stimulus, or by a condition that gives a stimulus another file.
import { conditionsOf, isPlaylist, type Experiment } from './experiment';
import type { Session } from './session';
import type { Stimulus } from './stimulus';
import type { Setting } from './variables';

function isPathSetting(setting: Setting): setting is Setting & { value: string } {
  return 'field' in setting && setting.field === 'path' && typeof setting.value === 'string';
}

/** Returns the paths of the sound files that the stimuli and the experiments' conditions use, each once. */
export function soundPathsOf(
  stimuli: readonly Stimulus[],
  experiments: readonly Experiment[] = [],
): string[] {
  const ofStimuli = stimuli.flatMap((stimulus) => (stimulus.kind === 'file' ? stimulus.path : []));
  const settings = experiments.flatMap(conditionsOf).flatMap(({ set }) => set);
  const ofConditions = settings.filter(isPathSetting).map(({ value }) => value);
  return [...new Set([...ofStimuli, ...ofConditions])].filter((path) => path !== '');
}

/** Returns the stimuli with `replace` applied to the path of each sound file. */
export function mapStimulusPaths(
  stimuli: readonly Stimulus[],
  replace: (path: string) => string,
): Stimulus[] {
  return stimuli.map((each) =>
    each.kind === 'file' && each.path !== '' ? { ...each, path: replace(each.path) } : each,
  );
}

/** Returns the session with `replace` applied to the path of each sound file. */
export function mapSoundPaths(session: Session, replace: (path: string) => string): Session {
  const inSetting = (setting: Setting): Setting =>
    isPathSetting(setting) ? ({ ...setting, value: replace(setting.value) } as Setting) : setting;
  const experiments = session.experiments.map((experiment) => {
    if (isPlaylist(experiment)) return experiment;
    const conditions = experiment.conditions.map((each) => ({ ...each, set: each.set.map(inSetting) }));
    return { ...experiment, conditions };
  });
  return { ...session, stimuli: mapStimulusPaths(session.stimuli, replace), experiments };
}
