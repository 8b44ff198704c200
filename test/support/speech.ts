// Folders of recordings for the tests of corpora.
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { floatWav } from './processing';
import { scratch } from './project';

/** Spoken digits at 8 kHz, from Debian's asterisk-core-sounds-en-wav. */
const SPOKEN_DIGITS = '/usr/share/asterisk/sounds/en/digits';
export const hasSpokenDigits = existsSync(SPOKEN_DIGITS);
export const DIGITS = [...'0123456789'];

/** Returns a new folder "digits" with the recordings "en_0.wav" to "en_9.wav". */
export function spokenDigitsFolder() {
  const folder = join(scratch(), 'digits');
  mkdirSync(folder);
  for (const digit of DIGITS)
    copyFileSync(join(SPOKEN_DIGITS, `${digit}.wav`), join(folder, `en_${digit}.wav`));
  return folder;
}

export function spokenDigit(digit: string) {
  const bytes = readFileSync(join(SPOKEN_DIGITS, `${digit}.wav`));
  const data = Uint8Array.from(bytes.subarray(bytes.indexOf('data') + 8));
  return Float64Array.from(new Int16Array(data.buffer), (sample) => sample / 32_768);
}

export interface Word {
  file: string;
  hz: number;
  dbFs?: number;
  ms?: number;
  rateHz?: number;
  labels: Record<string, string | number>;
}

/** Writes a "word" that a test can recognise and measure: a tone. */
export function writeWord(folder: string, { file, hz, dbFs = -20, ms = 100, rateHz = 48_000 }: Word) {
  const samples = Float64Array.from(
    { length: (ms * rateHz) / 1000 },
    (_, n) => 10 ** (dbFs / 20) * Math.sin((2 * Math.PI * hz * n) / rateHz),
  );
  mkdirSync(dirname(join(folder, file)), { recursive: true });
  copyFileSync(floatWav([samples], rateHz), join(folder, file));
}

/** Writes the words and their table, and returns the table's path. */
export function writeCorpus(folder: string, words: Word[]) {
  for (const word of words) writeWord(folder, word);
  const labels = Object.keys(words[0].labels);
  const rows = words.map((word) => [word.file, ...labels.map((label) => word.labels[label])]);
  const path = join(folder, 'corpus.csv');
  writeFileSync(path, [['file', ...labels], ...rows].map((row) => `${row.join()}\n`).join(''));
  return path;
}

export const hzOfDigit = (digit: string | number) => 500 + 100 * Number(digit);

/** Ten words of 100 ms and more, each at its own level from −20 dBFS downwards. */
export const TONE_DIGITS: Word[] = DIGITS.map((digit, i) => ({
  file: `${digit}.wav`,
  hz: hzOfDigit(digit),
  dbFs: -20 - i,
  ms: 100 + 10 * i,
  labels: { digit, list: i < 5 ? 'A' : 'B' },
}));

export const digitOf = (file: string) => /(\d)\.wav$/.exec(file)![1];

const unlike = (...picks: string[]) => picks.map((pick) => ({ pick, by: ['digit'] }));

/** Three different digits, 50 ms apart, from a new corpus of tones. A word at −20 dBFS has the corpus's level. */
export function triplets(corpusFields: object = {}, words = TONE_DIGITS) {
  const path = writeCorpus(scratch(), words);
  const stimuli = [
    { name: 'digits', kind: 'corpus', path, referenceDbFs: -20, levelDb: 60, ...corpusFields },
    { name: 'first', kind: 'pick', corpus: 'digits' },
    { name: 'second', kind: 'pick', corpus: 'digits', unlike: unlike('first') },
    { name: 'third', kind: 'pick', corpus: 'digits', unlike: unlike('first', 'second') },
    {
      name: 'triplet',
      kind: 'mix',
      parts: [
        { stimulus: 'first' },
        { stimulus: 'second', after: true, onsetMs: 50 },
        { stimulus: 'third', after: true, onsetMs: 50 },
      ],
    },
  ];
  return { folder: dirname(path), path, stimuli };
}

export const PLACES = ['first', 'second', 'third'];
export const LEVEL_OF_DIGITS = { stimulus: 'digits', field: 'levelDb' };
export const REPORT_TRIPLETS = {
  name: 'x',
  procedure: 'constant',
  task: 'items',
  target: 'triplet',
  ask: PLACES.map((pick) => ({ pick, label: 'digit' })),
};
