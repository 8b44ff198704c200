import type { RunSummary } from '../../shared/api/results';
import { app } from '../state/app.svelte';

/** What the Study screen shows. It stays while the user looks at another screen. */
class StudyView {
  tab: 'run' | 'design' = $state('run');
  /** Whether the rehearsals' participants are shown, or the real ones. Null leaves it to the screen. */
  simulated: boolean | null = $state(null);
  selectedKey: string | null = $state(null);

  reset(): void {
    this.tab = 'run';
    this.simulated = null;
    this.selectedKey = null;
  }
}

export const studyView: StudyView = new StudyView();

/** Goes to the Study screen, and selects the participant whose step this run is. */
export function showInStudy({ step, simulated }: RunSummary): void {
  studyView.tab = 'run';
  studyView.simulated = simulated;
  studyView.selectedKey = step?.participantKey ?? null;
  app.screen = 'Study';
}
