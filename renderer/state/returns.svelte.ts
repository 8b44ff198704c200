// The table of a corpus is edited in another program, so what is shown of it is read again when the user comes back.
import type { Design } from '../../shared/model/session';

let returnCount = $state(0);
window.addEventListener('focus', () => (returnCount += 1));

/** Returns a number that changes each time the window gets the focus, if the design has a corpus. */
export function returnsTo({ stimuli }: Pick<Design, 'stimuli'>): number {
  return stimuli.some(({ kind }) => kind === 'corpus') ? returnCount : 0;
}
