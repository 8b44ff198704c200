/** Orders texts as people do, with 2 before 10, and in the same way on every PC. */
export const compareNaturally: (a: string, b: string) => number = new Intl.Collator('en', { numeric: true })
  .compare;
