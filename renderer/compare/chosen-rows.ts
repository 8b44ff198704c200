// Which stimuli Compare shows. The rows are remembered while the user is on other screens.
import type { Stimulus } from '../../shared/model/stimuli/stimulus';
import { app } from '../state/app.svelte';
import { editor } from '../state/editor.svelte';

export const MAX_ROWS = 9;

let remembered: { generation: number; names: string[]; stimuli: Stimulus[]; selection: string[] } | undefined;

export function rememberRows(names: string[]): void {
  remembered = {
    generation: editor.generation,
    names,
    stimuli: editor.session.stimuli,
    selection: editor.selection,
  };
}

/** Returns the name that a stimulus has now, if it is still there. A renamed one has a new name in its old place. */
function presentName(name: string, old: Stimulus[], all: string[]): string | undefined {
  if (all.includes(name)) return name;
  const inItsPlace = old.length === all.length ? all[old.findIndex((each) => each.name === name)] : undefined;
  return old.some((each) => each.name === inItsPlace) ? undefined : inItsPlace;
}

function selectedRows(all: string[]): string[] {
  const selected = all.filter((name) => editor.selection.includes(name));
  if (selected.length > MAX_ROWS) {
    const message = `Compare shows at most ${MAX_ROWS} stimuli, so it leaves out the last ${selected.length - MAX_ROWS} of the ${selected.length} that are selected.`;
    queueMicrotask(() => app.notify({ tone: 'warning', problem: { message } }));
  }
  return selected.slice(0, MAX_ROWS);
}

/** Returns the stimuli that were selected since the last visit, or else that visit's rows. Null if there are neither. */
export function chosenRows(): string[] | null {
  const all = editor.session.stimuli.map(({ name }) => name);
  const last = remembered?.generation === editor.generation ? remembered : undefined;
  if (editor.selection.length > 1 && editor.selection !== last?.selection) return selectedRows(all);
  const names = last?.names.flatMap((name) => presentName(name, last.stimuli, all) ?? []) ?? [];
  return names.length > 0 ? names : null;
}
