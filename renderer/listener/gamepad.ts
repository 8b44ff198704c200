/** A gamepad sends no events for its buttons. This is short, because it adds to the response time. */
const POLL_MS = 8;

/**
 * Calls `onpress` with a name such as "Gamepad0" each time that a button of any gamepad goes down. A button
 * that is held counts once. Returns a function that stops watching.
 */
export function watchGamepads(onpress: (key: string) => void): () => void {
  let pressedBefore = new Map<number, boolean[]>();

  function poll(): void {
    const pressedNow = new Map<number, boolean[]>();
    for (const gamepad of navigator.getGamepads()) {
      if (!gamepad) continue;
      const pressed = gamepad.buttons.map((button) => button.pressed);
      pressedNow.set(gamepad.index, pressed);
      // A button that is down when its gamepad first appears may have been held for any length of time.
      const before = pressedBefore.get(gamepad.index) ?? pressed;
      pressed.forEach((isPressed, button) => {
        if (isPressed && !before[button]) onpress(`Gamepad${button}`);
      });
    }
    pressedBefore = pressedNow;
  }

  const timer = setInterval(poll, POLL_MS);
  return () => clearInterval(timer);
}
