// What to write in place of a word that lists often use, and that a field does not take.
const SINE_OR_COSINE = /^(sine?|cos(ine)?)([ _-]?phase)?$/i;
const UNSWEPT_COMPLEX =
  'For a complex in sine or cosine phase, give a curvature of 0, put sine or cosine in a carrier column, and give no phase rule.';

const ADVICE: [field: string, word: RegExp, advice: string][] = [
  [
    'polarity',
    /^(rare|cond)/i,
    'Write normal for a positive pulse at the card, and inverted for a negative one. Normal is condensation unless ' +
      'the rig inverts, which a microphone can tell.',
  ],
  ['polarity', /^alt/i, 'Write normal, and let a playlist alternate the polarity (alternatePolarity).'],
  ['phaseRule', SINE_OR_COSINE, UNSWEPT_COMPLEX],
  ['phaseDeg', SINE_OR_COSINE, 'Write 0 for sine phase, and 90 for cosine phase.'],
  ['kind', /^(sine?|cos(ine)?|zero)[ _-]?phase/i, UNSWEPT_COMPLEX],
  [
    'kind',
    /^s?am\b|amplitude.modulated/i,
    'For amplitude modulation, write the kind of the carrier, and give the columns "AM rate" and "AM depth".',
  ],
  ['kind', /chirp/i, 'Write chirp, and give the columns "trajectory" and "direction".'],
];

/** Returns a sentence that says what to write in place of this word, if it is a known one. */
export function adviceOn(field: string, word: string): string | undefined {
  if (word.startsWith('#FORMULA')) return 'Open the workbook in a spreadsheet program, and save it there.';
  return ADVICE.find(([each, pattern]) => each === field && pattern.test(word))?.[2];
}
