<script lang="ts">
  import { groups } from 'd3-array';
  import { untrack } from 'svelte';
  import type { Template } from '../../shared/api/templates';
  import Dialog from '../controls/Dialog.svelte';
  import Segmented from '../controls/Segmented.svelte';
  import { app } from '../state/app.svelte';
  import type { DialogProps } from '../state/dialogs.svelte';
  import { editor } from '../state/editor.svelte';
  import { pictureOf } from './pictures';

  interface Props extends DialogProps<{
    template: string | null;
    screen: Template['screen'];
    adds: boolean;
  }> {
    /** Whether it begins with "Add to this session". */
    offersToAdd: boolean;
  }
  const { offersToAdd, done }: Props = $props();
  let adds: boolean = $state(untrack(() => offersToAdd));
  let filter: string = $state('');
  let chosenGroup: string | null = $state(null);
  let list: HTMLElement;

  function matchesFilter({ title, summary, group }: Template): boolean {
    const text = `${title} ${summary} ${group}`.toLowerCase();
    const words = filter.toLowerCase().split(/\s+/);
    return words.every((word) => text.includes(word));
  }

  const subjects: string[] = $derived([...new Set(app.startup.templates.map(({ group }) => group))]);
  const found: Template[] = $derived(app.startup.templates.filter(matchesFilter));
  const shown: Template[] = $derived(foundIn(chosenGroup));

  /** Null stands for all subjects. */
  function foundIn(subject: string | null): Template[] {
    return subject === null ? found : found.filter(({ group }) => group === subject);
  }

  function showGroup(group: string | null): void {
    chosenGroup = group;
    list.scrollTop = 0;
  }

  /** The arrow keys go from the filter into the list, and through it. */
  function moveFocus(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step === undefined) return;
    event.preventDefault();
    const buttons = [...list.querySelectorAll('button')];
    const index = buttons.findIndex((button) => button === event.target);
    buttons[index + step]?.focus();
  }

  function choose({ id, screen }: Template): void {
    done({ template: id, screen, adds });
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.key !== 'Enter') return moveFocus(event);
    event.preventDefault();
    if (shown.length === 1) choose(shown[0]);
  }
</script>

<Dialog title={adds ? 'Add a template' : 'New session'} widthPx={1100} oncancel={() => done(null)}>
  <div class="row">
    <input
      class="grow"
      type="search"
      aria-label="Filter the templates"
      placeholder="Filter, such as “masking” or “trigger”"
      bind:value={filter}
      oninput={() => showGroup(null)}
      {onkeydown}
    />
    {#if !editor.isLocked}
      <Segmented
        label="Where the template goes"
        value={adds}
        choices={[
          [false, 'New session'],
          [true, 'Add to this session'],
        ] as const}
        onvalue={(next) => (adds = next)}
      />
    {/if}
    <button type="button" disabled={adds} onclick={() => done({ template: null, screen: 'Stimuli', adds })}>
      Empty session
    </button>
  </div>
  <div class="chooser">
    <div class="subjects" role="group" aria-label="Subjects">
      {#each [null, ...subjects] as subject (subject)}
        {@const count = foundIn(subject).length}
        <button
          type="button"
          aria-pressed={subject === chosenGroup}
          disabled={count === 0}
          onclick={() => showGroup(subject)}
        >
          {subject ?? 'All'} <span class="muted">{count}</span>
        </button>
      {/each}
      <p class="muted">
        Each picture is one trial: time runs to the right, and frequency upwards. Blue is the left ear, and
        orange the right.
      </p>
    </div>
    <div class="list" bind:this={list}>
      {#each groups(shown, ({ group }) => group) as [subject, templates] (subject)}
        <section aria-label={subject}>
          <h3>{subject}</h3>
          {#each templates as template (template.id)}
            <button type="button" onclick={() => choose(template)} onkeydown={moveFocus}>
              <img src={pictureOf(template.id)} alt="" width="140" height="42" loading="lazy" />
              <b>{template.title}</b><span class="muted">{template.summary}</span>
            </button>
          {/each}
        </section>
      {:else}
        <p class="muted" role="status">No template matches “{filter}”.</p>
      {/each}
    </div>
  </div>
</Dialog>

<style>
  /* The height is fixed, so that the filter does not move while it is typed in. */
  .chooser {
    display: grid;
    grid-template-columns: 190px minmax(0, 1fr);
    gap: 12px;
    height: min(720px, 100vh - 250px);
  }
  .subjects,
  .list {
    padding: 3px;
    overflow-y: auto;
  }
  .chooser button {
    width: 100%;
    padding: 3px 8px;
    border-color: transparent;
    text-align: left;
    white-space: normal;
  }
  .chooser button:hover {
    border-color: var(--line);
  }
  .subjects button {
    display: flex;
    justify-content: space-between;
  }
  .subjects [aria-pressed='true'] {
    background: var(--chosen);
    font-weight: 600;
  }
  .subjects p {
    margin: 12px 8px 0;
    font-size: 12px;
  }
  section + section {
    margin-top: 10px;
  }
  h3 {
    margin: 3px 8px;
  }
  section button {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    gap: 0 12px;
  }
  img {
    grid-row: span 2;
    align-self: center;
    border-radius: 4px;
  }
</style>
