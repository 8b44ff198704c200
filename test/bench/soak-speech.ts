// Digits in noise for the soak. Each word is a tone, whose frequency says which digit it is.
import { greatest, range } from 'd3-array';
import { until } from '../support/project';
import { component, db } from '../support/signal';
import { DIGITS, hzOfDigit, REPORT_TRIPLETS, triplets, type Word } from '../support/speech';
import { report } from './report';
import { RATE_HZ, SOAK_MINUTES, type SoakTest } from './soak-test';

const TALKER_COUNT = 50;
const TRIALS_PER_TRACK = 24;
/**
 * A word of 55 dB SPL. The listener swaps the digits if one is softer, so the track turns where the words are still
 * far above the noise in their own bands.
 */
const SOFTEST_WORD_DB_FS = -45;
/** Shorter than any word, and a whole number of cycles of each. */
const WINDOW_MS = 200;
/** The noise and the words are all below 3 kHz, so every sixth sample says as much, and sooner. */
const DECIMATION = 6;
/** Noise has no such run of zeros. */
const SILENCE_FRAMES = 480;

/** No two files have the same content, since a run would store those as one. */
const WORDS: Word[] = range(TALKER_COUNT).flatMap((talker) =>
  DIGITS.map((digit) => ({
    file: `${talker}_${digit}.wav`,
    hz: hzOfDigit(digit),
    dbFs: -22 + (talker % 5),
    ms: 300 + 4 * talker,
    rateHz: 44_100,
    labels: { digit, talker },
  })),
);

const NOISE_STIMULI = [
  { name: 'noise', kind: 'noise', lowHz: 100, highHz: 3000, levelDb: 49, ear: 'left', fresh: true },
  { name: 'shaped', kind: 'processed', input: 'noise', steps: [{ type: 'match-spectrum', like: 'digits' }] },
  {
    name: 'triplet in noise',
    kind: 'mix',
    parts: [
      { stimulus: 'shaped', tailMs: 300 },
      { stimulus: 'triplet', onsetMs: 300 },
    ],
  },
];

const experiment = {
  ...REPORT_TRIPLETS,
  procedure: 'staircase',
  target: 'triplet in noise',
  feedback: false,
  // A trial takes more than a second.
  repeats: Math.ceil((60 * SOAK_MINUTES) / TRIALS_PER_TRACK) + 1,
  variables: [{ name: 'snr', formula: '0', unit: 'dB' }],
  vary: { variable: 'snr' },
  set: [{ stimulus: 'digits', field: 'levelDb', formula: '49 + snr' }],
  staircase: { start: 12, down: 1, steps: [2], trials: TRIALS_PER_TRACK, min: -4, max: 20 },
};

/** Returns the three strongest digits of a sound, in the order in which they came. */
function wordsIn(samples: number[]) {
  const rateHz = RATE_HZ / DECIMATION;
  const kept = samples.filter((_, i) => i % DECIMATION === 0);
  const frames = (WINDOW_MS * rateHz) / 1000;
  const words = DIGITS.map((digit) => {
    const windows = range(0, kept.length, frames / 2).map((start) => {
      const { amplitude } = component(padded(kept, start, frames), hzOfDigit(digit), rateHz);
      return { digit, start, dbFs: db(amplitude) };
    });
    return greatest(windows, ({ dbFs }) => dbFs)!;
  });
  const strongest = words.sort((a, b) => b.dbFs - a.dbFs).slice(0, 3);
  return strongest.sort((a, b) => a.start - b.start);
}

function padded(samples: number[], start: number, frames: number) {
  return Float64Array.from({ length: frames }, (_, i) => samples[start + i] ?? 0);
}

export function speechTest(): SoakTest {
  const { stimuli } = triplets({ resample: true, ear: 'left' }, WORDS);
  const heard: string[][] = [];
  let latestSound: number[] = [];
  let silentFrames = 0;
  return {
    sessionVersion: 3,
    stimuli: [...stimuli, ...NOISE_STIMULI],
    experiment,
    reportWithinMs: 4000,
    hear(sample) {
      if (sample === 0 && ++silentFrames > SILENCE_FRAMES) return;
      // A trial with a dropout is repeated with other digits, so only the last sound counts.
      if (sample !== 0 && silentFrames > SILENCE_FRAMES) latestSound = [];
      if (sample !== 0) silentFrames = 0;
      latestSound.push(sample);
    },
    async answer() {
      // On a busy machine the question can come before the recording does.
      await until(() => latestSound.length > 0 && silentFrames > SILENCE_FRAMES, 'the end of the sound');
      const words = wordsIn(latestSound);
      latestSound = [];
      const digits = words.map(({ digit }) => digit);
      heard.push(digits);
      const isAudible = words.every(({ dbFs }) => dbFs > SOFTEST_WORD_DB_FS);
      const response = isAudible ? digits : digits.toReversed();
      return { keys: [...response, 'Enter'], response };
    },
    reportMore(answered, isBroken) {
      const whole = range(heard.length).filter((i) => !isBroken(i));
      const others = whole.filter((i) => String(answered[i]?.expected) !== String(heard[i]));
      const detail = `of ${whole.length} with no break, from ${WORDS.length} files`;
      report('Trials whose stored digits the card did not play', others.length, '', 0, detail);
    },
  };
}
