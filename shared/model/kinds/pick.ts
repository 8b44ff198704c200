import { whereField } from '../stimuli/pick';
import type { ItemPick } from '../stimuli/stimulus';
import type { KindDefinition } from './definition';

export const pick: KindDefinition<ItemPick> = {
  label: 'Pick',
  initialFields: { name: 'pick' },
  inputs: {
    namesOf: ({ corpus, stimuli, unlike }) => [
      ...(corpus === null ? [] : [corpus]),
      ...stimuli,
      ...unlike.map((rule) => rule.pick),
    ],
    heardOf: ({ stimuli }) => stimuli,
    renamed: (stimulus, rename) => ({
      ...stimulus,
      corpus: stimulus.corpus && rename(stimulus.corpus),
      stimuli: stimulus.stimuli.map(rename),
      unlike: stimulus.unlike.map((rule) => ({ ...rule, pick: rename(rule.pick) })),
    }),
  },
  isMeasured: true,
  bandHz: () => null,
  innerFields: ({ where }) => Object.keys(where).map(whereField),
};
