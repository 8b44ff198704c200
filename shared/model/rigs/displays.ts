import { z } from 'zod';

/** A monitor, as the system describes it. Its place is that of its top left corner on the desktop. */
export const displaySchema = z.strictObject({
  id: z.number(),
  label: z.string().max(300),
  x: z.number(),
  y: z.number(),
  width: z.number(),
  height: z.number(),
});
export type Display = z.infer<typeof displaySchema>;

/** `window` is an ordinary window, which the user places. */
export const listenerDisplaySchema = z.union([z.literal('window'), displaySchema]);
export type ListenerDisplay = z.infer<typeof listenerDisplaySchema>;

export const desktopSchema = z.object({
  displays: z.array(displaySchema),
  /** The id of the display that has most of the experimenter's window. */
  experimenterId: z.number(),
});
export type Desktop = z.infer<typeof desktopSchema>;

/**
 * Returns the connected display that a stored one stands for, or undefined. A driver can change a display's id,
 * the user its place, and two monitors of one model have the same label. So two of those three must agree.
 */
export function findDisplay(displays: readonly Display[], stored: Display): Display | undefined {
  const agreements = ({ id, label, x, y }: Display): number =>
    [id === stored.id, label === stored.label, x === stored.x && y === stored.y].filter(Boolean).length;
  const matches = displays.filter((display) => agreements(display) >= 2);
  return matches.find(({ id }) => id === stored.id) ?? matches.at(0);
}

/** Returns a display's name and size, such as "DELL P2419H, 1920 × 1080". */
export function describeDisplay({ label, width, height }: Display): string {
  return `${label || 'Display'}, ${width} × ${height}`;
}

const ORDINALS = ['First', 'Second', 'Third', 'Fourth', 'Fifth'];

function bearing(display: Display, from: Display): { direction: string; distancePx: number } {
  const rightPx = display.x + display.width / 2 - (from.x + from.width / 2);
  const downPx = display.y + display.height / 2 - (from.y + from.height / 2);
  const distancePx = Math.hypot(rightPx, downPx);
  if (Math.abs(downPx) > Math.abs(rightPx)) return { direction: downPx > 0 ? 'Below' : 'Above', distancePx };
  return { direction: rightPx > 0 ? 'To the right' : 'To the left', distancePx };
}

/** Returns where a display lies, seen from the experimenter's, such as "Above" or "Second to the right". */
export function describePlace(display: Display, { displays, experimenterId }: Desktop): string {
  const own = displays.find(({ id }) => id === experimenterId);
  if (!own || own.id === display.id) return 'This one';
  const { direction, distancePx } = bearing(display, own);
  const others = displays.filter((other) => other !== own).map((other) => bearing(other, own));
  const sameWay = others.filter((other) => other.direction === direction);
  if (sameWay.length === 1) return direction;
  const nearerCount = sameWay.filter((other) => other.distancePx < distancePx).length;
  return `${ORDINALS.at(nearerCount) ?? `Number ${nearerCount + 1}`} ${direction.toLowerCase()}`;
}

export interface Placement {
  /** The display that the listener's window fills. With none, it is an ordinary window. */
  display: Display | null;
  /** Set if the window is not where the user chose it to be. */
  warning: string | null;
}

/**
 * Decides where the listener's window goes. With no choice, it takes the first display that is not the
 * experimenter's. It never fills the experimenter's, where it would cover Stop, nor another than the chosen one.
 * `desktop` is null where the system lets no program place its windows.
 */
export function placeListener(choice: ListenerDisplay | undefined, desktop: Desktop | null): Placement {
  const asWindow = (reason: string): Placement => ({
    display: null,
    warning: `${reason} The listener gets an ordinary window, which you can drag to their display.`,
  });
  if (choice === 'window') return { display: null, warning: null };
  if (choice === undefined) {
    const other = desktop?.displays.find(({ id }) => id !== desktop.experimenterId);
    return { display: other ?? null, warning: null };
  }
  if (!desktop) return asWindow('Sweepbench cannot place a window here.');
  const display = findDisplay(desktop.displays, choice);
  const name = `The listener’s display (${describeDisplay(choice)})`;
  if (!display) return asWindow(`${name} is not connected, or is switched off.`);
  if (display.id === desktop.experimenterId) return asWindow(`${name} has your own window on it.`);
  return { display, warning: null };
}
