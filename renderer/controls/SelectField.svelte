<script lang="ts" generics="T">
  import { messageOf } from '../../shared/util/refusal';
  import Field from './Field.svelte';
  import { trackSubmission } from './typed-fields';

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
  /** A table's column can be too narrow for a name. */
  const tooltip = $derived(field.hideLabel ? choices[index]?.[1] : undefined);
  let refusalMessage: string | null = $state(null);

  /** A list of thousands takes seconds to build, so a long one is built when it is first used. */
  const MOST_OPTIONS_BUILT_AHEAD = 200;
  let wasUsed = $state(false);
  const listedIndices = $derived.by(() => {
    if (wasUsed || choices.length <= MOST_OPTIONS_BUILT_AHEAD) return [...choices.keys()];
    return index < 0 ? [] : [index];
  });

  function listAll(): void {
    wasUsed = true;
  }

  /** In a closed list, an arrow key chooses at once. Where choosing adds something, it must only open the list. */
  function onkeydown(event: KeyboardEvent & { currentTarget: HTMLSelectElement }): void {
    const select = event.currentTarget;
    const isArrow = event.key === 'ArrowDown' || event.key === 'ArrowUp';
    if (value !== undefined || !isArrow || !('showPicker' in select)) return;
    event.preventDefault();
    select.showPicker();
  }

  async function choose(select: HTMLSelectElement): Promise<void> {
    try {
      refusalMessage = null;
      const [choice] = choices[Number(select.value)];
      const result = onvalue(choice);
      if (result instanceof Promise) {
        trackSubmission(
          result.then(
            (accepted) => accepted !== false,
            () => false,
          ),
        );
      }
      await result;
    } catch (problem) {
      refusalMessage = messageOf(problem);
    }
    // A refused choice must not stay on the screen.
    select.value = String(index);
  }
</script>

<Field {...field} error={refusalMessage ?? error}>
  {#snippet children(attributes)}
    <select
      {...attributes}
      title={tooltip}
      {onkeydown}
      onfocus={listAll}
      onpointerdown={listAll}
      value={String(index)}
      onchange={(event) => choose(event.currentTarget)}
    >
      {#if index < 0}<option value="-1" disabled>
          {value === undefined ? placeholder : `${value} (missing)`}
        </option>{/if}
      {#each listedIndices as i (i)}<option value={String(i)}>{choices[i][1]}</option>{/each}
    </select>
  {/snippet}
</Field>

<style>
  select {
    text-overflow: ellipsis;
  }
</style>
