import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readList, requireStimuli } from '../../../main/formats/lists/read-list';
import { writeList, type ListFormat } from '../../../main/formats/lists/write-list';
import { stimuliSchema, type Stimulus } from '../../../shared/model/stimuli/stimulus';

const FORMATS: ListFormat[] = ['csv', 'tsv', 'xlsx'];
const roundTrip = async (stimuli: Stimulus[], format: ListFormat) =>
  requireStimuli(await readList({ name: 'list', bytes: await writeList(stimuli, format) }));

const AWKWARD = [
  '=1+1',
  '-x',
  "'=a",
  ' a ',
  'a\r\nb',
  'a,b;"c"',
  '007',
  '1,5',
  '1.600',
  'Total',
  '# 1',
  'n/a',
  '---',
  'e\u0301',
  '_x000D_',
  'level',
  'levlDb',
  'label:a',
  'name',
  'Hz',
  'TRUE',
  '<a&b>',
];
const text = fc.oneof(
  fc.constantFrom(...AWKWARD),
  fc.string({ minLength: 1 }),
  fc.string({ unit: 'binary', minLength: 1 }),
);
const number = (min: number, max: number) =>
  fc
    .oneof(
      fc.double({ min, max, noNaN: true }),
      fc.integer({ min: min * 1000, max: max * 1000 }).map((n) => n / 1000),
    )
    .map((n) => n + 0);
const labels = fc.dictionary(
  text.filter((key) => key !== '__proto__'),
  fc.oneof(text, fc.constant('')),
  { maxKeys: 3 },
);
const common = {
  name: text,
  labels,
  levelDb: number(-100, 100),
  levelUnit: fc.constantFrom('spl', 'fs'),
  rampMs: number(0, 50),
  itdUs: number(-500, 500),
  polarity: fc.constantFrom('normal', 'left-inverted'),
};
const band = {
  rateHz: number(1, 500),
  lowHz: number(1, 2000),
  highHz: number(1, 9000),
  snapRate: fc.boolean(),
};
const kind = (name: string, fields: Record<string, fc.Arbitrary<unknown>>) =>
  fc.record({ kind: fc.constant(name), ...fields });
const stimulus = fc.oneof(
  kind('schroeder', {
    ...common,
    ...band,
    curvature: number(-1, 1),
    matchBandwidth: fc.boolean(),
    edgeWidthHz: fc.option(number(1, 100)),
    phaseRule: fc.constantFrom('paper', 'scripts', 'n(n-1)', 'n(n+1)'),
    delayTable: fc.array(fc.record({ frequencyHz: number(1, 9000), delayMs: number(-9, 9) }), {
      maxLength: 3,
    }),
  }),
  kind('fm-sweep', { ...common, ...band, direction: fc.constantFrom('rising', 'falling') }),
  kind('tone', {
    ...common,
    frequencyHz: number(1, 9000),
    phaseDeg: number(-360, 360),
    durationMs: number(1, 900),
  }),
  kind('noise', {
    ...common,
    spectrum: fc.constantFrom('pink', 'notched'),
    levelPer: fc.constant('hertz'),
    seed: fc.nat(),
  }),
  kind('file', { ...common, path: fc.oneof(text, fc.constant('')), channel: fc.option(fc.constant(2)) }),
  kind('mix', {
    name: text,
    labels,
    parts: fc.array(fc.record({ stimulus: text, levelDb: fc.option(number(0, 90)) }), { maxLength: 3 }),
  }),
);
const lists = fc.uniqueArray(stimulus, {
  minLength: 1,
  maxLength: 5,
  selector: (each) => (each as Stimulus).name,
});

describe('an exported list', () => {
  it('has a column for each field and label', async () => {
    const stimuli = stimuliSchema.parse([
      { name: '=a', kind: 'tone', frequencyHz: 1000, levelDb: -3.125, labels: { block: 'A', level: 'hard' } },
    ]);
    expect(Buffer.from(await writeList(stimuli, 'csv')).toString()).toBe(
      'name,kind,frequencyHz,phaseDeg,levelDb,levelUnit,durationMs,rampMs,ear,ildDb,itdUs,polarity,block,label:level\n' +
        "'=a,tone,1000,0,-3.1250,spl,500,20,both,0,0,normal,A,hard\n",
    );
  });

  it.each(FORMATS)('keeps awkward names and labels in %s', async (format) => {
    const stimuli = stimuliSchema.parse(
      AWKWARD.map((name) => ({
        name,
        kind: 'tone',
        frequencyHz: 1000,
        levelDb: 60,
        labels: { [name]: name },
      })),
    );
    expect(await roundTrip(stimuli, format)).toEqual(stimuli);
  });

  it.each(FORMATS)('reads back from %s as exactly the same stimuli', async (format) => {
    const property = fc.asyncProperty(lists, async (drafts) => {
      const stimuli = stimuliSchema.parse(drafts);
      expect(await roundTrip(stimuli, format)).toEqual(stimuli);
    });
    await fc.assert(property, { seed: 6, numRuns: format === 'xlsx' ? 60 : 200 });
  });
});
