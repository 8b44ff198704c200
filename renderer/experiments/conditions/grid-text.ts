import type { Grid } from '../../../shared/model/experiments/procedure-rules';
import { parseTypedNumber } from '../../../shared/util/numbers';
import { Refusal } from '../../../shared/util/refusal';

export function formatGrid({ from, step, to }: Grid): string {
  return `${from}:${step}:${to}`;
}

/** Reads from:step:to. Throws a Refusal for any other text. */
export function parseGrid(text: string): Grid {
  const numbers = text.split(':').map(parseTypedNumber);
  const [from, step, to] = numbers;
  if (numbers.length !== 3 || from === null || step === null || to === null) {
    throw new Refusal('Write from:step:to, such as 0:1:60.');
  }
  return { from, to, step };
}
