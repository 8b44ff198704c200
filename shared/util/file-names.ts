const RESERVED = /^(con|prn|aux|nul|conin\$|conout\$|com[0-9¹²³]|lpt[0-9¹²³])\s*(\.|$)/i;
/** At up to four bytes a character, this stays inside every file system's limit. */
const LONGEST = 55;
const LONGEST_ASCII = 150;

/** A name that is no path, and that Windows, macOS and Linux all accept. */
export function safeFileName(name: string): string {
  const plain = name.normalize('NFC').replace(/[<>:"/\\|?*\p{Cc}\p{Cs}\p{Bidi_Control}]/gu, '_');
  const cut = [...plain].slice(0, /^[ -~]*$/.test(plain) ? LONGEST_ASCII : LONGEST).join('');
  const trimmed = cut.replace(/^[. ]+|[. ]+$/g, (run) => '_'.repeat(run.length));
  return trimmed === '' || RESERVED.test(trimmed) ? `_${trimmed}` : trimmed;
}

/** Makes each of `wanted` unique, whatever its case. A name that needed no change keeps it first. */
function uniqueNames(originals: readonly string[], wanted: readonly string[], separator: string): string[] {
  const fold = (name: string): string => name.toUpperCase().toLowerCase();
  const taken = new Set<string>();
  const claim = (name: string): boolean => !taken.has(fold(name)) && Boolean(taken.add(fold(name)));
  const kept = wanted.map((name, i) => name === originals[i] && claim(name));
  return wanted.map((name, i) => {
    let candidate = name;
    for (let copy = 2; !kept[i] && !claim(candidate); copy++) candidate = `${name}${separator}${copy}`;
    return candidate;
  });
}

export function safeFileNames(names: readonly string[]): string[] {
  return uniqueNames(names, names.map(safeFileName), '_');
}

/** The last part of a path, whichever system wrote it. */
export function lastPart(path: string): string {
  return path.replace(/^.*[/\\]/, '');
}
