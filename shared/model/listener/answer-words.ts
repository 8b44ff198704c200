// Splits a text into the words that are scored.

/** Returns the words as they are written. Punctuation parts them, but an apostrophe belongs to its word. */
export function wordsIn(text: string): string[] {
  return (
    text
      .replaceAll('´', '’')
      .normalize('NFKC')
      .match(/[\p{L}\p{N}\p{M}]+(?:['’ʼ`][\p{L}\p{N}\p{M}]+)*/gu) ?? []
  );
}

function comparedForm(word: string): string {
  // Going through capitals makes ß equal to ss, and a final sigma to any other.
  return word
    .replace(/['’ʼ`]/g, '')
    .toUpperCase()
    .toLowerCase();
}

/** Returns how many of the expected words the response has, in any order and case. Each of its words counts once. */
export function countRightWords(expected: string, response: string): number {
  const unused = wordsIn(response).map(comparedForm);
  let count = 0;
  for (const word of wordsIn(expected).map(comparedForm)) {
    const place = unused.indexOf(word);
    if (place < 0) continue;
    unused.splice(place, 1);
    count++;
  }
  return count;
}
