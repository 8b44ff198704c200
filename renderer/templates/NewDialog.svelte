<script lang="ts">
  import { groups } from 'd3-array';
  import type { Template } from '../../shared/api/templates';
  import Dialog from '../controls/Dialog.svelte';
  import { app } from '../state/app.svelte';
  import type { DialogProps } from '../state/dialogs.svelte';

  const { done }: DialogProps<{ template: string | null; screen: Template['screen'] }> = $props();
  let filter: string = $state('');

  function matchesFilter({ title, summary, group }: Template): boolean {
    const text = `${title} ${summary} ${group}`.toLowerCase();
    const words = filter.toLowerCase().split(/\s+/);
    return words.every((word) => text.includes(word));
  }

  const shown: Template[] = $derived(app.startup.templates.filter(matchesFilter));

  function choose({ id, screen }: Template): void {
    done({ template: id, screen });
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key !== 'Enter') return;
    event.preventDefault();
    if (shown.length === 1) choose(shown[0]);
  }
</script>

<Dialog title="New session" widthPx={1100} oncancel={() => done(null)}>
  <div class="row">
    <input
      class="grow"
      type="search"
      aria-label="Filter the templates"
      placeholder="Filter, such as “masking” or “trigger”"
      bind:value={filter}
      {onkeydown}
    />
    <button type="button" onclick={() => done({ template: null, screen: 'Stimuli' })}>Empty session</button>
  </div>
  <div class="list">
    {#each groups(shown, ({ group }) => group) as [subject, templates] (subject)}
      <section aria-label={subject}>
        <h3>{subject}</h3>
        <div>
          {#each templates as template (template.id)}
            <button type="button" onclick={() => choose(template)}>
              <b>{template.title}</b><span class="muted">{template.summary}</span>
            </button>
          {/each}
        </div>
      </section>
    {:else}
      <p class="muted" role="status">No template matches “{filter}”.</p>
    {/each}
  </div>
</Dialog>

<style>
  /* The height is fixed, so that the filter does not move while it is typed in. */
  .list {
    height: min(720px, 100vh - 290px);
    padding: 3px;
    overflow-y: auto;
  }
  section {
    display: grid;
    grid-template-columns: 110px 1fr;
    gap: 12px;
  }
  section + section {
    margin-top: 5px;
    padding-top: 5px;
    border-top: 1px solid var(--line);
  }
  h3 {
    margin: 5px 0 0;
  }
  section button {
    display: grid;
    grid-template-columns: 300px 1fr;
    gap: 12px;
    width: 100%;
    padding: 3px 8px;
    border-color: transparent;
    text-align: left;
    white-space: normal;
  }
  section button:hover {
    border-color: var(--line);
  }
</style>
