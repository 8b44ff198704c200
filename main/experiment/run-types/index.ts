import { isPlaylist, type Experiment } from '../../../shared/model/experiments/experiment';
import { PlaylistRun } from './playlist-run';
import type { RunType } from './run-type';
import { TrialRun } from './trial-run';

export function runTypeOf(experiment: Experiment): RunType {
  return isPlaylist(experiment) ? new PlaylistRun(experiment) : new TrialRun(experiment);
}
