import { describe, expect, it } from 'vitest';
import { toCsv } from '../../../main/formats/tables/csv-out';

describe('writing CSV', () => {
  it('keeps formulas as text, numbers as numbers and null empty', () => {
    expect(toCsv([['=1+1', '-x', '@a', -1, '-2.5', null, true]])).toBe("'=1+1,'-x,'@a,-1,-2.5,,true\n");
  });

  it('quotes separators, quotation marks and line breaks', () => {
    expect(toCsv([['a;b', 'c"d', 'e\nf']], '\t')).toBe('"a;b"\t"c""d"\t"e\nf"\n');
  });
});
