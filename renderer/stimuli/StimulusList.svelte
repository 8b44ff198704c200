<script lang="ts">
  import { KIND_LABELS } from '../../shared/model/fields';
  import { KINDS } from '../../shared/model/stimulus';
  import ListBox from '../controls/ListBox.svelte';
  import Menu from '../controls/Menu.svelte';
  import { shortcutKey } from '../controls/shortcut-key';
  import { summaryOf } from '../format';
  import { attempt } from '../state/app.svelte';
  import { showDialog } from '../state/dialogs.svelte';
  import { editor } from '../state/editor.svelte';
  import { add, addNew, duplicate, moveBy, moveTo, remove } from './actions';
  import SeriesDialog from './SeriesDialog.svelte';

  const kinds = KINDS.map((kind) => ({
    label: KIND_LABELS[kind],
    action: () => attempt(() => addNew(kind)),
  }));
  const none = $derived(!editor.current);

  async function series(): Promise<void> {
    const stimuli = editor.current && (await showDialog(SeriesDialog, { base: editor.current }));
    if (stimuli) add(stimuli);
  }

  function onkey(event: KeyboardEvent): void {
    const keys = `${event.ctrlKey || event.metaKey ? 'Ctrl+' : ''}${event.altKey ? 'Alt+' : ''}${shortcutKey(event)}`;
    const action = {
      Delete: remove,
      'Ctrl+D': duplicate,
      'Alt+ArrowUp': () => moveBy(-1),
      'Alt+ArrowDown': () => moveBy(1),
      F2: () => document.querySelector<HTMLInputElement>('[data-name] input')?.select(),
    }[keys];
    if (!action) return;
    event.preventDefault();
    void attempt(action);
  }
</script>

<section class="pane list stack" aria-label="Stimulus list">
  <div class="row">
    <Menu label="Add" groups={[kinds]} />
    <button disabled={none} title="A grid of stimuli from this one" onclick={() => attempt(series)}>
      Series…
    </button>
  </div>
  <ListBox
    multiple
    label="Stimuli"
    items={editor.session.stimuli}
    entry={(stimulus) => ({ key: stimulus.name, title: stimulus.name, detail: summaryOf(stimulus) })}
    selection={editor.selection}
    onselect={(names) => editor.select(names)}
    onmove={moveTo}
    {onkey}
  />
  <div class="row tools">
    <button class="quiet" disabled={none} title="Ctrl+D" onclick={() => attempt(duplicate)}>Duplicate</button>
    <button class="quiet" disabled={none} title="Delete" onclick={() => attempt(remove)}>Delete</button>
    <button
      class="quiet"
      disabled={none}
      aria-label="Move up"
      title="Move up (Alt+↑)"
      onclick={() => moveBy(-1)}
    >
      ↑
    </button>
    <button
      class="quiet"
      disabled={none}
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
