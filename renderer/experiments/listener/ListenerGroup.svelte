<!-- What the listener reads and presses. -->
<script lang="ts">
  import type { Experiment } from '../../../shared/model/experiments/experiment';
  import type { WordKey } from '../../../shared/model/listener/listener-words';
  import { plural } from '../../../shared/util/units';
  import FoldedGroup from '../../controls/FoldedGroup.svelte';
  import Notes from '../../controls/Notes.svelte';
  import { experimentEditor } from '../experiment-editor.svelte';
  import { usesAny } from '../experiment-edits';
  import AnswerKeys from './AnswerKeys.svelte';
  import { otherWordsOf, trialWordsOf } from './used-words';
  import WordFields from './WordFields.svelte';

  const { experiment }: { experiment: Experiment } = $props();
  const { instructions, words, keys } = $derived(experiment);
  const otherWords = $derived(otherWordsOf(experiment));
  const summary = $derived.by(() => {
    const wordCount = Object.keys(words).length;
    const keyCount = Object.keys(keys).length;
    return [
      instructions ? 'Instructions' : 'No instructions',
      wordCount ? `${plural(wordCount, 'word')} replaced` : 'default words',
      keyCount ? `${plural(keyCount, 'key')} assigned` : 'default keys',
    ].join(', ');
  });
</script>

{#snippet wordFields(wordKeys: WordKey[])}
  <WordFields
    {wordKeys}
    {words}
    onwords={(next, key) => experimentEditor.set({ words: next }, `word ${key}`)}
  />
{/snippet}

<FoldedGroup
  title="Listener’s words and keys"
  isUsed={usesAny(experiment, ['instructions', 'words', 'keys'])}
  {summary}
>
  <Notes
    label="Instructions for the listener"
    value={instructions}
    onvalue={(text) => experimentEditor.set({ instructions: text })}
  />
  <div class="columns">
    <div class="stack">{@render wordFields(trialWordsOf(experiment))}</div>
    <div class="stack"><AnswerKeys {experiment} /></div>
  </div>
  <FoldedGroup
    title="All other words"
    isUsed={otherWords.some((key) => key in words)}
    summary="Replace them to run the study in another language"
  >
    <div class="columns other">{@render wordFields(otherWords)}</div>
  </FoldedGroup>
</FoldedGroup>

<style>
  .other {
    row-gap: 4px;
  }
</style>
