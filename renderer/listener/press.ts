interface PressHandlers {
  onpointerdown(event: PointerEvent): void;
  onclick(event: MouseEvent): void;
}

/**
 * Returns the handlers of a button that acts when it goes down, and not when it is released. So a press that
 * began during the sound is ignored, and lifting a finger cannot press a button that has appeared under it.
 */
export function pressHandlers(onpress: () => void): PressHandlers {
  return {
    onpointerdown(event) {
      // The button must not take the focus, or Space and Enter would press it again.
      event.preventDefault();
      onpress();
    },
    onclick(event) {
      // A click that comes from the keyboard or a screen reader has a click count of 0.
      if (event.detail === 0) onpress();
    },
  };
}
