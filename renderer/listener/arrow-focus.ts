import { least } from 'd3-array';

const DIRECTIONS: Record<string, { x: number; y: number } | undefined> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};
/** A button straight ahead comes before a nearer one to the side. */
const SIDEWAYS_WEIGHT = 10;

/**
 * Returns a function that moves the focus to the nearest of these buttons in the direction of an arrow key, or to the
 * first if none has it. Returns undefined for any other key.
 */
export function focusMoveOf(key: string, buttons: HTMLElement[]): (() => void) | undefined {
  const direction = DIRECTIONS[key];
  if (!direction) return undefined;
  return () => {
    const from = buttons.find((button) => button === document.activeElement)?.getBoundingClientRect();
    if (!from) return buttons[0].focus();
    const offsets = buttons.map((button) => {
      const { x, y } = button.getBoundingClientRect();
      const aheadPx = (x - from.x) * direction.x + (y - from.y) * direction.y;
      const sidewaysPx = Math.abs((x - from.x) * direction.y + (y - from.y) * direction.x);
      return { button, aheadPx, sidewaysPx };
    });
    const ahead = offsets.filter(({ aheadPx }) => aheadPx > 1);
    least(ahead, ({ aheadPx, sidewaysPx }) => aheadPx + SIDEWAYS_WEIGHT * sidewaysPx)?.button.focus();
  };
}
