<!-- A field for each of these words of the listener's window. An empty one keeps the usual word. -->
<script lang="ts">
  import { WORDS, type WordKey, type Words } from '../../../shared/model/listener/listener-words';
  import TextField from '../../controls/TextField.svelte';

  interface Props {
    wordKeys: WordKey[];
    words: Partial<Words>;
    onwords(words: Partial<Words>, changedKey: WordKey): void;
  }
  const { wordKeys, words, onwords }: Props = $props();

  function setWord(key: WordKey, text: string): void {
    const entries = Object.entries(words).filter(([each]) => each !== key);
    if (text) entries.push([key, text]);
    onwords(Object.fromEntries(entries), key);
  }
</script>

{#each wordKeys as key (key)}
  <div>
    <TextField
      label={WORDS[key].label}
      placeholder={WORDS[key].text}
      value={words[key] ?? ''}
      onvalue={(text) => setWord(key, text)}
    />
  </div>
{/each}

<style>
  div :global(input) {
    text-overflow: ellipsis;
  }
  div :global(.field.field) {
    grid-template-columns: 12em minmax(0, 1fr);
  }
</style>
