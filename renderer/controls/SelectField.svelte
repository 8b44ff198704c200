<script lang="ts" generics="T">
  import { messageOf } from '../../shared/util/refusal';
  import Field from './Field.svelte';

  interface Props {
    label: string;
    value: T | undefined;
    /** Pairs of a value and its label. */
    choices: readonly (readonly [T, string])[];
    /** May throw or reject, to refuse the value. */
    onvalue(value: T): unknown;
    /** Is shown if the value is undefined. */
    placeholder?: string;
    error?: string | null;
    hint?: string;
    hideLabel?: boolean;
  }
  const { value, choices, onvalue, placeholder = 'Choose…', error, ...field }: Props = $props();
  const index = $derived(choices.findIndex(([choice]) => choice === value));
  let refusalMessage: string | null = $state(null);

  async function choose(select: HTMLSelectElement): Promise<void> {
    try {
      refusalMessage = null;
      const [choice] = choices[Number(select.value)];
      await onvalue(choice);
    } catch (problem) {
      refusalMessage = messageOf(problem);
    }
    // A refused choice must not stay on the screen.
    select.value = String(index);
  }
</script>

<Field {...field} error={refusalMessage ?? error}>
  {#snippet children(attributes)}
    <select {...attributes} value={String(index)} onchange={(event) => choose(event.currentTarget)}>
      {#if index < 0}<option value="-1" disabled>
          {value === undefined ? placeholder : `${value} (missing)`}
        </option>{/if}
      {#each choices as [, choiceLabel], i (i)}<option value={String(i)}>{choiceLabel}</option>{/each}
    </select>
  {/snippet}
</Field>
