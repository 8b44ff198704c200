// Says when what is shown of a design's sound files may be out of date.
import type { Design } from '../../shared/model/session';
import { editor } from './editor.svelte';

let focusCount = $state(0);
window.addEventListener('focus', () => (focusCount += 1));
const sessionPath = $derived(editor.info.path);

/**
 * Returns values that change when the files may have. The table of a corpus is edited in another program, and saving
 * moves the copies of the files, also under a check that is in progress.
 */
export function soundFilesState({ stimuli }: Pick<Design, 'stimuli'>): unknown[] {
  const hasCorpus = stimuli.some(({ kind }) => kind === 'corpus');
  const mayHaveFiles = stimuli.some((stimulus) => 'path' in stimulus || 'steps' in stimulus);
  return [hasCorpus && focusCount, mayHaveFiles && sessionPath];
}
