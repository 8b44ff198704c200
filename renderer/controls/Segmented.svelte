<script lang="ts" generics="T">
  interface Props {
    label: string;
    value: T;
    choices: readonly (readonly [T, string])[];
    onvalue(value: T): unknown;
  }
  const { label, value, choices, onvalue }: Props = $props();
</script>

<div role="group" data-uses-no-field aria-label={label}>
  {#each choices as [choice, choiceLabel] (choiceLabel)}
    <button type="button" aria-pressed={choice === value} onclick={() => onvalue(choice)}>
      {choiceLabel}
    </button>
  {/each}
</div>

<style>
  div {
    display: flex;
  }
  button:not(:first-child) {
    margin-left: -1px;
    border-start-start-radius: 0;
    border-end-start-radius: 0;
  }
  button:not(:last-child) {
    border-start-end-radius: 0;
    border-end-end-radius: 0;
  }
  button[aria-pressed='true'] {
    box-shadow: inset 0 -2px var(--accent);
  }
</style>
