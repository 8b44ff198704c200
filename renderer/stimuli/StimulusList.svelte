<script lang="ts">
  import { KIND_DEFINITIONS } from '../../shared/model/kinds';
  import { KINDS, type Stimulus } from '../../shared/model/stimuli/stimulus';
  import { cached } from '../../shared/util/lazy';
  import ListBox, { type Entry } from '../controls/ListBox.svelte';
  import Menu from '../controls/Menu.svelte';
  import { shortcutKey } from '../controls/shortcut-key';
  import { requireNoRefusedField } from '../controls/typed-fields';
  import { summaryOf } from '../format';
  import { attempt } from '../state/app.svelte';
  import { showDialog } from '../state/dialogs.svelte';
  import { editor } from '../state/editor.svelte';
  import { addAfterSelection, addNew, duplicateSelected, moveBy, moveTo, removeSelected } from './actions';
  import SeriesDialog from './SeriesDialog.svelte';
  import { addFolder, addPick, addTable } from './corpus/corpus-actions';

  const addItems = KINDS.filter((kind) => kind !== 'corpus' && kind !== 'pick').map((kind) => ({
    label: KIND_DEFINITIONS[kind].label,
    action: () => attempt(() => addNew(kind)),
  }));
  const poolItems = [
    { label: 'Add a folder of recordings…', action: () => attempt(addFolder) },
    { label: 'Corpus from a table…', action: () => attempt(addTable) },
    { label: KIND_DEFINITIONS.pick.label, action: () => attempt(addPick) },
  ];
  const nothingSelected = $derived(!editor.current);

  const sampleRateHz = $derived(editor.session.sampleRateHz);
  /** An edit replaces only the edited stimuli, so the texts of the others are made once. */
  const entries = $derived({ sampleRateHz, byStimulus: new WeakMap<Stimulus, Entry>() });

  function entryOf(stimulus: Stimulus): Entry {
    const { name } = stimulus;
    return cached(entries.byStimulus, stimulus, () => ({
      key: name,
      title: name,
      detail: summaryOf(stimulus, entries.sampleRateHz),
    }));
  }

  async function addSeries(): Promise<void> {
    if (!editor.current) return;
    const stimuli = await showDialog(SeriesDialog, { base: editor.current });
    if (stimuli) addAfterSelection(stimuli);
  }

  const KEY_ACTIONS: Record<string, (() => unknown) | undefined> = {
    Delete: removeSelected,
    'Ctrl+D': duplicateSelected,
    'Alt+ArrowUp': () => moveBy(-1),
    'Alt+ArrowDown': () => moveBy(1),
    F2: () => document.querySelector<HTMLInputElement>('[data-name] input')?.select(),
  };

  function onkey(event: KeyboardEvent): void {
    const ctrl = event.ctrlKey || event.metaKey ? 'Ctrl+' : '';
    const alt = event.altKey ? 'Alt+' : '';
    const action = KEY_ACTIONS[ctrl + alt + shortcutKey(event)];
    if (!action) return;
    event.preventDefault();
    void attempt(() => {
      requireNoRefusedField();
      return action();
    });
  }
</script>

<section class="pane list stack" aria-label="Stimulus list">
  <div class="row">
    <Menu label="Add" groups={[addItems, poolItems]} />
    <button
      disabled={nothingSelected}
      title="A grid of stimuli from this one"
      onclick={() => attempt(addSeries)}
    >
      Series…
    </button>
  </div>
  <ListBox
    multiple
    label="Stimuli"
    items={editor.session.stimuli}
    entry={entryOf}
    selection={editor.selection}
    onselect={(names) => editor.select(names)}
    onmove={moveTo}
    {onkey}
  />
  <div class="row tools">
    <button
      class="quiet"
      disabled={nothingSelected}
      title="Ctrl+D"
      onclick={() => attempt(duplicateSelected)}
    >
      Duplicate
    </button>
    <button class="quiet" disabled={nothingSelected} title="Delete" onclick={() => attempt(removeSelected)}>
      Delete
    </button>
    <button
      class="quiet"
      disabled={nothingSelected}
      aria-label="Move up"
      title="Move up (Alt+↑)"
      onclick={() => moveBy(-1)}
    >
      ↑
    </button>
    <button
      class="quiet"
      disabled={nothingSelected}
      aria-label="Move down"
      title="Move down (Alt+↓)"
      onclick={() => moveBy(1)}
    >
      ↓
    </button>
  </div>
</section>

<style>
  .tools {
    justify-content: space-between;
    gap: 0;
    padding-bottom: 6px;
  }
</style>
