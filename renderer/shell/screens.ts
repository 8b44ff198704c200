import type { ScreenName } from '../state/app.svelte';
import { editor } from '../state/editor.svelte';

/** Returns the screens that the open session has, in the order of their buttons. */
export function availableScreens(): ScreenName[] {
  if (editor.isLocked) return ['Study', 'Results', 'Rig'];
  const study: ScreenName[] = editor.session.study ? ['Study'] : [];
  return ['Stimuli', 'Compare', 'Experiments', ...study, 'Results', 'Rig'];
}

/** True if Space plays the selected stimulus on this screen. Elsewhere it could start a sound that is out of sight. */
export function spacePlaysOn(screen: ScreenName): boolean {
  return screen === 'Stimuli' || screen === 'Compare';
}
