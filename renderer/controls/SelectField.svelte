<script lang="ts" generics="T">
  import { messageOf } from '../../shared/util/refusal';
  import Field from './Field.svelte';

  interface Props {
    label: string;
    value: T | undefined;
    /** Values and their wording. */
    choices: readonly (readonly [T, string])[];
    /** May throw or reject, to refuse the value. */
    onvalue(value: T): unknown;
    /** Shown where the value is undefined. */
    placeholder?: string;
    error?: string | null;
    hint?: string;
    bare?: boolean;
  }
  const { value, choices, onvalue, placeholder = 'Choose…', error, ...field }: Props = $props();
  const index = $derived(choices.findIndex(([choice]) => choice === value));
  let refused: string | null = $state(null);

  async function choose(select: HTMLSelectElement): Promise<void> {
    try {
      refused = null;
      await onvalue(choices[Number(select.value)][0]);
    } catch (problem) {
      refused = messageOf(problem);
    }
    // A refused choice must not stay on the screen.
    select.value = String(index);
  }
</script>

<Field {...field} error={refused ?? error}>
  {#snippet children(attributes)}
    <select {...attributes} value={String(index)} onchange={(event) => choose(event.currentTarget)}>
      {#if index < 0}<option value="-1" disabled>
          {value === undefined ? placeholder : `${value} (missing)`}
        </option>{/if}
      {#each choices as [, wording], i (i)}<option value={String(i)}>{wording}</option>{/each}
    </select>
  {/snippet}
</Field>
