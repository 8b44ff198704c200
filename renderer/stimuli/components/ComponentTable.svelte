<!-- The components, one page at a time. Those of a table can be edited, and those of formulas follow the typing. -->
<script lang="ts">
  import { COMPONENT_KEYS, type ComponentKey } from '../../../shared/model/stimuli/component-formulas';
  import { componentNumber, componentsOf } from '../../../shared/model/stimuli/components';
  import type { Component, Components } from '../../../shared/model/stimuli/stimulus';
  import { LIMITS } from '../../../shared/util/limits';
  import { Refusal } from '../../../shared/util/refusal';
  import { plural, roundOffFloatError } from '../../../shared/util/units';
  import NumberField from '../../controls/NumberField.svelte';
  import RemoveButton from '../../controls/RemoveButton.svelte';
  import { formatValue } from '../../format';
  import { attempt, showInfo } from '../../state/app.svelte';
  import { editor } from '../../state/editor.svelte';
  import { pastedText } from '../pasted-text';
  import { changeComponents, readTable } from './component-edits';

  const { stimulus }: { stimulus: Components } = $props();

  const PAGE_ROWS = 50;
  const COLUMNS: Record<ComponentKey, { name: string; unit: string; step: number }> = {
    frequencyHz: { name: 'Frequency', unit: 'Hz', step: 10 },
    gainDb: { name: 'Gain', unit: 'dB', step: 1 },
    phaseDeg: { name: 'Phase', unit: 'deg', step: 15 },
  };
  const titles = Object.values(COLUMNS).map(({ name, unit }) => `${name} (${unit})`);
  const isEditable = $derived(stimulus.formulas === null && editor.selection.length === 1);
  const components = $derived(stimulus.formulas ? computed() : stimulus.table);
  let wantedPage = $state(0);
  const lastPage = $derived(Math.max(0, Math.ceil(components.length / PAGE_ROWS) - 1));
  const page = $derived(Math.min(wantedPage, lastPage));
  const firstIndex = $derived(page * PAGE_ROWS);
  const shown = $derived(components.slice(firstIndex, firstIndex + PAGE_ROWS));

  /** The form says what is wrong with formulas that give no list. */
  function computed(): Component[] {
    try {
      return componentsOf(stimulus);
    } catch (error) {
      if (error instanceof Refusal) return [];
      throw error;
    }
  }

  function edit(index: number, key: ComponentKey, value: number): void {
    const table = components.with(index, { ...components[index], [key]: value });
    changeComponents({ table }, `${key} ${index}`);
  }

  /** The new one continues the last step in frequency. */
  function add(): void {
    const lastHz = components.at(-1)?.frequencyHz ?? 0;
    const stepHz = lastHz - (components.at(-2)?.frequencyHz ?? 0);
    const frequencyHz = roundOffFloatError(lastHz + (stepHz > 0 ? stepHz : 1000));
    changeComponents({ table: [...components, { frequencyHz, gainDb: 0, phaseDeg: 0 }] });
    wantedPage = lastPage;
  }

  async function copy(): Promise<void> {
    const rows = components.map((component) => COMPONENT_KEYS.map((key) => component[key]));
    await navigator.clipboard.writeText([titles, ...rows].map((cells) => cells.join('\t')).join('\n'));
    showInfo('The table is on the clipboard.');
  }

  function onpaste(event: ClipboardEvent): void {
    const text = event.clipboardData?.getData('text/plain') ?? '';
    if (!isEditable || !text.trim().includes('\n')) return;
    event.preventDefault();
    event.stopPropagation();
    void attempt(() => readTable(pastedText(text)));
  }
</script>

<div class="components" role="group" aria-label="Components" {onpaste}>
  <div class="row">
    <b class="grow">{plural(components.length, 'component')}</b>
    {#if lastPage > 0}
      <button
        class="quiet"
        aria-label="Previous components"
        disabled={page === 0}
        onclick={() => (wantedPage = page - 1)}
      >
        ‹
      </button>
      <span class="muted">{page + 1} of {lastPage + 1}</span>
      <button
        class="quiet"
        aria-label="Next components"
        disabled={page === lastPage}
        onclick={() => (wantedPage = page + 1)}
      >
        ›
      </button>
    {/if}
    {#if isEditable}
      <button
        class="quiet"
        aria-label="Add a component"
        disabled={components.length >= LIMITS.components}
        onclick={() => attempt(add)}
      >
        Add
      </button>
    {/if}
    <button
      class="quiet"
      aria-label="Copy the table"
      disabled={components.length === 0}
      onclick={() => attempt(copy)}
    >
      Copy
    </button>
  </div>
  {#key page}
    <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
    <div class="scroll" role="region" aria-label="List of components" tabindex="0">
      <table class:form={isEditable}>
        <thead>
          <tr>
            <th>{stimulus.formulas ? 'n' : 'No.'}</th>
            {#each titles as title (title)}<th>{title}</th>{/each}
            {#if isEditable}<td></td>{/if}
          </tr>
        </thead>
        <tbody>
          {#each shown as component, row (row)}
            {@const index = firstIndex + row}
            {@const number = componentNumber(stimulus, index)}
            <tr>
              <td class="muted">{formatValue(number)}</td>
              {#each COMPONENT_KEYS as key (key)}
                <td>
                  {#if isEditable}
                    <NumberField
                      hideLabel
                      label="{COLUMNS[key].name} {number}"
                      step={COLUMNS[key].step}
                      value={component[key]}
                      onvalue={(value) => edit(index, key, value)}
                    />
                  {:else}
                    {formatValue(component[key], 2)}
                  {/if}
                </td>
              {/each}
              {#if isEditable}
                <td>
                  <RemoveButton
                    label="Remove component {number}"
                    onclick={() => changeComponents({ table: components.toSpliced(index, 1) })}
                  />
                </td>
              {/if}
            </tr>
          {/each}
        </tbody>
      </table>
    </div>
  {/key}
</div>

<style>
  .components {
    display: grid;
    grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
    font-size: 12px;
  }
  .row {
    gap: 2px;
  }
  td,
  th {
    padding: 1px 4px;
    font-variant-numeric: tabular-nums;
    text-align: right;
  }
  .components td.muted {
    vertical-align: middle;
  }
  th {
    white-space: normal;
  }
</style>
