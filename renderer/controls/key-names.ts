const ARROWS: Record<string, string | undefined> = {
  ArrowLeft: '←',
  ArrowRight: '→',
  ArrowUp: '↑',
  ArrowDown: '↓',
};

/** Returns a readable name for a KeyboardEvent's code, or for a gamepad's button such as "Gamepad0". */
export function keyName(code: string): string {
  const bare = code.replace(/^(Key|Digit)(?=.$)/, '');
  return ARROWS[code] ?? bare.replace(/(?<=[a-z])(?=[A-Z\d])/g, ' ');
}
