import { expect, it } from 'vitest';
import { columnsFromNames, proposedNames } from '../../renderer/stimuli/corpus/folder-labels';

const label = (name: string, values: string[]) => ({ name, values, valueCount: values.length });
const DIGIT = label('digit', [...'0123456789']);

it.each([
  ['by its values', ['anna_0.wav', 'anna_1.wav'], [DIGIT], ['part 1', 'digit']],
  ['by its place', ['null.wav', 'eins.wav'], [DIGIT], ['digit']],
  ['by its values before its place', ['anna_0.wav'], [DIGIT, label('talker', ['bob'])], ['talker', 'digit']],
  ['not at all if nothing fits', ['anna_null.wav'], [DIGIT], ['part 1', 'part 2']],
])('another folder’s column gets an earlier label %s', (_, files, earlier, names) => {
  expect(proposedNames(columnsFromNames(files, 'separators'), earlier)).toEqual(names);
});
