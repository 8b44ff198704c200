// The list of kinds. The compiler asks for a definition of each kind that the schema has.
import type { Kind, Stimulus } from '../stimuli/stimulus';
import { chirp } from './chirp';
import { click } from './click';
import { components } from './components';
import { corpus } from './corpus';
import type { KindDefinition } from './definition';
import { file } from './file';
import { fmSweep } from './fm-sweep';
import { mix } from './mix';
import { noise } from './noise';
import { pick } from './pick';
import { processed } from './processed';
import { schroeder } from './schroeder';
import { tone } from './tone';

export const KIND_DEFINITIONS: { [K in Kind]: KindDefinition<Extract<Stimulus, { kind: K }>> } = {
  schroeder,
  'fm-sweep': fmSweep,
  tone,
  components,
  noise,
  click,
  chirp,
  file,
  processed,
  mix,
  corpus,
  pick,
};

/** Returns the definition of a stimulus's kind. Its functions must be given that stimulus, or one of its kind. */
export function kindOf({ kind }: Stimulus): KindDefinition<Stimulus> {
  return KIND_DEFINITIONS[kind] as KindDefinition<Stimulus>;
}
