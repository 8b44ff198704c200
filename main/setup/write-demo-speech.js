// Writes the three corpora in assets/templates/ with the speech synthesiser eSpeak NG, so that the templates for speech
// run with no download. It needs espeak-ng and sox. Run it with `node main/setup/write-demo-speech.js`.
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './tools.js';

const SAMPLE_RATE_HZ = 16_000;
/** Each file gets this RMS, re a full-scale sine. The templates give it as their reference. */
const LEVEL_DBFS = -26;
const RAW_FORMAT = ['-t', 'f32', '-r', String(SAMPLE_RATE_HZ), '-c', '1'];
const TRIM_START = ['silence', '1', '0.002', '0.3%', 'fade', '0.005'];

const MATRIX = {
  name: ['Anna', 'David', 'Emma', 'Felix', 'Helen', 'Jacob', 'Laura', 'Martin', 'Oscar', 'Susan'],
  verb: ['brings', 'carries', 'counts', 'draws', 'drops', 'finds', 'hides', 'moves', 'paints', 'washes'],
  number: ['two', 'three', 'four', 'five', 'six', 'seven', 'eight', 'nine', 'ten', 'twelve'],
  adjective: ['broken', 'clean', 'empty', 'flat', 'heavy', 'long', 'narrow', 'round', 'soft', 'yellow'],
  object: [
    'baskets',
    'bottles',
    'boxes',
    'candles',
    'ladders',
    'lamps',
    'mirrors',
    'plates',
    'ropes',
    'stones',
  ],
};
const TALKERS = [
  { talker: 'a', callsign: 'Charlie', voice: 'en-us+m3' },
  { talker: 'b', callsign: 'Eagle', voice: 'en-gb+m1' },
  { talker: 'c', callsign: 'Tiger', voice: 'en-us+m7' },
];
const COLOURS = ['blue', 'green', 'red', 'white'];
const NUMBERS = ['1', '2', '3', '4'];

/**
 * Returns the spoken text with no silence at its ends.
 * @param {string} text
 * @param {string} voice
 */
function spoken(text, voice) {
  const wav = execFileSync('espeak-ng', ['-v', voice, '-s', '160', '-a', '60', '--stdout', text]);
  const effects = ['highpass', '60', ...TRIM_START, 'reverse', ...TRIM_START, 'reverse'];
  const raw = execFileSync('sox', ['-V1', '-t', 'wav', '-', ...RAW_FORMAT, '-', ...effects], { input: wav });
  return new Float32Array(new Uint8Array(raw).buffer);
}

/**
 * @param {string} name
 * @param {{ stem: string, text: string, voice: string, labels: Record<string, string> }[]} items
 */
function writeCorpus(name, items) {
  const folder = join(ROOT, 'assets', 'templates', name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  for (const { stem, text, voice } of items) {
    const samples = spoken(text, voice);
    const meanSquare = samples.reduce((total, sample) => total + sample ** 2, 0) / samples.length;
    const gain = 10 ** (LEVEL_DBFS / 20) / Math.sqrt(2 * meanSquare);
    const input = samples.map((sample) => gain * sample);
    execFileSync('sox', ['-D', ...RAW_FORMAT, '-', '-b', '16', join(folder, `${stem}.flac`)], { input });
  }
  const rows = items.map(({ stem, labels }) => [`${stem}.flac`, ...Object.values(labels)]);
  const lines = [['file', ...Object.keys(items[0].labels)], ...rows].map((cells) => `${cells.join(',')}\n`);
  writeFileSync(join(folder, 'corpus.csv'), lines.join(''));
}

const { voice } = TALKERS[0];
writeCorpus(
  'demo-digits',
  [...'0123456789'].map((digit) => ({ stem: digit, text: digit, voice, labels: { digit } })),
);
writeCorpus(
  'demo-matrix',
  Object.entries(MATRIX).flatMap(([place, words]) =>
    words.map((word) => ({ stem: `${place}_${word}`, text: word, voice, labels: { place, word } })),
  ),
);
writeCorpus(
  'demo-coordinates',
  TALKERS.flatMap(({ talker, callsign, voice: own }) =>
    COLOURS.flatMap((colour) =>
      NUMBERS.map((number) => ({
        stem: [talker, callsign, colour, number].join('_'),
        text: `Ready ${callsign} go to ${colour} ${number} now`,
        voice: own,
        labels: { talker, callsign, colour, number },
      })),
    ),
  ),
);
