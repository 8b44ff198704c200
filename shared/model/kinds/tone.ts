import type { Tone } from '../stimuli/stimulus';
import type { KindDefinition } from './definition';

export const tone: KindDefinition<Tone> = {
  label: 'Tone',
  shortLabel: ({ fmDepthHz }) => (fmDepthHz > 0 ? 'Tone, FM' : 'Tone'),
  initialFields: { name: 'tone', frequencyHz: 1000 },
  hasSines: true,
  bandHz: ({ frequencyHz }) => [frequencyHz, frequencyHz],
  frequencyHz: ({ frequencyHz }) => frequencyHz,
  frequencyModulation: ({ fmRateHz, fmDepthHz }) =>
    fmDepthHz > 0 ? { rateHz: fmRateHz, depthHz: fmDepthHz } : null,
};
