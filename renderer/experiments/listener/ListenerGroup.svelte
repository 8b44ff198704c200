<!-- What the listener reads and presses. -->
<script lang="ts">
  import type { Experiment } from '../../../shared/model/experiment';
  import { WORDS, type WordKey } from '../../../shared/model/listener-words';
  import { plural } from '../../../shared/util/units';
  import FoldedGroup from '../../controls/FoldedGroup.svelte';
  import Notes from '../../controls/Notes.svelte';
  import TextField from '../../controls/TextField.svelte';
  import { experimentEditor } from '../experiment-editor.svelte';
  import { usesAny } from '../experiment-edits';
  import AnswerKeys from './AnswerKeys.svelte';
  import { otherWordsOf, trialWordsOf } from './used-words';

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

  function setWord(key: WordKey, text: string): void {
    const entries = Object.entries(words).filter(([each]) => each !== key);
    if (text) entries.push([key, text]);
    experimentEditor.set({ words: Object.fromEntries(entries) }, `word ${key}`);
  }
</script>

{#snippet wordFields(wordKeys: WordKey[])}
  {#each wordKeys as key (key)}
    <TextField
      label={WORDS[key].label}
      placeholder={WORDS[key].text}
      value={words[key] ?? ''}
      onvalue={(text) => setWord(key, text)}
    />
  {/each}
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
    <div class="stack words">{@render wordFields(trialWordsOf(experiment))}</div>
    <div class="stack"><AnswerKeys {experiment} /></div>
  </div>
  <FoldedGroup
    title="All other words"
    isUsed={otherWords.some((key) => key in words)}
    summary="Replace them to run the study in another language"
  >
    <div class="columns words other">{@render wordFields(otherWords)}</div>
  </FoldedGroup>
</FoldedGroup>

<style>
  .words :global(input) {
    text-overflow: ellipsis;
  }
  .other {
    row-gap: 4px;
  }
  .words :global(.field.field) {
    grid-template-columns: 12em minmax(0, 1fr);
  }
</style>
