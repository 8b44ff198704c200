<!-- What the listener reports, how, and how it is scored. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import type { TrialExperiment } from '../../../shared/model/experiments/experiment';
  import { labelKey } from '../../../shared/model/stimuli/pick';
  import { heardIn } from '../../../shared/model/stimuli/stimulus-lookup';
  import RemoveButton from '../../controls/RemoveButton.svelte';
  import SelectField from '../../controls/SelectField.svelte';
  import { plainChoices } from '../../format';
  import { editor } from '../../state/editor.svelte';
  import { latestResponse } from '../../state/latest.svelte';
  import { experimentEditor } from '../experiment-editor.svelte';

  const { experiment }: { experiment: TrialExperiment } = $props();
  const TYPING_RULE =
    'Each word of the label scores if it is typed, in any order. Other words cost nothing, and “seven” is not “7”.';
  const { ask, entry, scoring } = $derived(experiment);
  const targets = $derived([experiment, ...experiment.conditions].flatMap(({ target }) => target ?? []));
  const design = $derived(editor.design(targets));
  /** An edit of the experiment that leaves its stimuli alone must not ask again. */
  const designText = $derived(JSON.stringify(design));
  const pools = latestResponse('corpus.pools', () =>
    designText ? { design: untrack(() => design) } : undefined,
  );
  /** Each label of each pick that sounds, in the order in which the target holds the picks. */
  const offered = $derived(
    heardIn(design.stimuli, targets).flatMap(({ name }) => {
      const labels = pools.value?.find((pool) => pool.name === name)?.labels ?? [];
      return labels
        .filter(({ valueCount }) => valueCount > 1)
        .map((label) => ({ pick: name, label: label.name }));
    }),
  );
  const keyOf = ({ pick, label }: (typeof ask)[number]): string => `${labelKey(label)} of “${pick}”`;
  const choices = $derived(plainChoices(offered.map(keyOf)));

  function setAsk(index: number, key: string): void {
    const chosen = offered.filter((each) => keyOf(each) === key);
    experimentEditor.setInOneStep({ ask: ask.toSpliced(index, 1, ...chosen) });
  }
</script>

{#each ask as asked, i (i)}
  <div class="row">
    <div class="grow">
      <SelectField
        label="Answer {i + 1}"
        value={keyOf(asked)}
        choices={pools.value ? choices : plainChoices([keyOf(asked)])}
        onvalue={(key) => setAsk(i, key)}
      />
    </div>
    <RemoveButton
      label="Remove answer {i + 1}"
      onclick={() => experimentEditor.setInOneStep({ ask: ask.toSpliced(i, 1) })}
    />
  </div>
{/each}
{#if offered.length === 0 && pools.value}
  <p class="muted">
    The target has no pick with a label to ask for. Add a folder and a pick on the Stimuli screen.
  </p>
{:else if offered.some((each) => !ask.map(keyOf).includes(keyOf(each)))}
  <SelectField
    label="Ask for"
    placeholder="A label of a pick…"
    value={undefined}
    choices={choices.filter(([key]) => !ask.map(keyOf).includes(key))}
    onvalue={(key) => setAsk(ask.length, key)}
  />
{/if}
<SelectField
  label="The listener"
  value={entry}
  choices={[
    ['buttons', 'Presses buttons'],
    ['typed', 'Types the words'],
    ['experimenter', 'Speaks, and you score'],
  ] as const}
  hint={entry === 'typed' ? TYPING_RULE : undefined}
  onvalue={(next) => experimentEditor.setInOneStep({ entry: next })}
/>
<SelectField
  label="A trial scores"
  value={scoring}
  choices={[
    ['all', 'Only if all of it is right'],
    ['each', 'The share that is right'],
  ] as const}
  onvalue={(next) => experimentEditor.setInOneStep({ scoring: next })}
/>
