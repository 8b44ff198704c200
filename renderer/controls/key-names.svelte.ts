const ARROWS: Record<string, string | undefined> = {
  ArrowLeft: '←',
  ArrowRight: '→',
  ArrowUp: '↑',
  ArrowDown: '↓',
};

/** Chromium can say which character each key has on this PC's keyboard. Other browsers get the US names. */
const { keyboard } = navigator as { keyboard?: { getLayoutMap(): Promise<ReadonlyMap<string, string>> } };
let characters: ReadonlyMap<string, string> | undefined = $state.raw();
keyboard?.getLayoutMap().then(
  (map) => (characters = map),
  () => undefined,
);

/** Returns a readable name for a KeyboardEvent's code, or for a gamepad's button such as "Gamepad0". */
export function keyName(code: string): string {
  // A French keyboard has other characters on the digits' keys, but prints the digits on them too.
  const character = code.startsWith('Digit') ? undefined : characters?.get(code)?.trim();
  if (character) return character.toUpperCase().length === 1 ? character.toUpperCase() : character;
  const bare = code.replace(/^(Key|Digit)(?=.$)/, '');
  return ARROWS[code] ?? bare.replace(/(?<=[a-z])(?=[A-Z\d])/g, ' ');
}
