const WINDOWS_RESERVED_NAME = /^(con|prn|aux|nul|conin\$|conout\$|com[0-9¹²³]|lpt[0-9¹²³])\s*(\.|$)/i;
/** At up to four bytes a character, this stays inside every file system's limit. */
const MAX_LENGTH = 55;
const MAX_ASCII_LENGTH = 150;

/** Returns a name that contains no folder, and that Windows, macOS and Linux all accept. */
export function safeFileName(name: string): string {
  const plain = name.normalize('NFC').replace(/[<>:"/\\|?*\p{Cc}\p{Cs}\p{Bidi_Control}]/gu, '_');
  const isAscii = /^[ -~]*$/.test(plain);
  const maxLength = isAscii ? MAX_ASCII_LENGTH : MAX_LENGTH;
  const cut = [...plain].slice(0, maxLength).join('');
  const trimmed = cut.replace(/^[. ]+|[. ]+$/g, (run) => '_'.repeat(run.length));
  return trimmed === '' || WINDOWS_RESERVED_NAME.test(trimmed) ? `_${trimmed}` : trimmed;
}

/**
 * Makes the `wanted` names unique, ignoring case. A name that equals its original has priority over the
 * others.
 */
function uniqueNames(originals: readonly string[], wanted: readonly string[], separator: string): string[] {
  const foldCase = (name: string): string => name.toUpperCase().toLowerCase();
  const taken = new Set<string>();
  const takeIfFree = (name: string): boolean => {
    if (taken.has(foldCase(name))) return false;
    taken.add(foldCase(name));
    return true;
  };
  const kept = wanted.map((name, i) => name === originals[i] && takeIfFree(name));
  return wanted.map((name, i) => {
    if (kept[i]) return name;
    let candidate = name;
    for (let copy = 2; !takeIfFree(candidate); copy++) candidate = `${name}${separator}${copy}`;
    return candidate;
  });
}

/** Returns a safe file name for each name. No two are the same, even if case is ignored. */
export function safeFileNames(names: readonly string[]): string[] {
  return uniqueNames(names, names.map(safeFileName), '_');
}

/** Returns the file name in a path, with either kind of slash. */
export function baseName(path: string): string {
  return path.replace(/^.*[/\\]/, '');
}
