import { isPlaylist } from '../../../shared/model/experiments/experiment';
import { isScript } from '../../../shared/model/script';
import type { TrialSequence } from '../../experiment/trials/trial-sequence';
import { PlaylistLoop } from './playlist-loop';
import type { Ending, RunContext } from './run-context';
import { TrialLoop } from './trial-loop';

/** Runs the loop of the experiment's kind. Returns how it ended, or null if the run was suspended or aborted first. */
export async function runLoop(context: RunContext, sequence: TrialSequence | null): Promise<Ending | null> {
  const { experiment } = context.run.header;
  if (isScript(experiment)) throw new Error('A script brings its own loop.');
  if (isPlaylist(experiment)) return new PlaylistLoop(context, experiment).run();
  return sequence && new TrialLoop(context, sequence).run();
}
