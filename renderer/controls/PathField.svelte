<!-- The path of a file, with a button that chooses another. -->
<script lang="ts">
  import { attempt } from '../state/app.svelte';
  import Field from './Field.svelte';

  interface Props {
    label: string;
    error: string | null;
    path: string;
    onchoose(): Promise<void>;
  }
  const { label, error, path, onchoose }: Props = $props();
  /** A longer path is also written out below the field. */
  const LETTERS_IN_SIGHT = 8;
</script>

<Field {label} {error} hint={path.length > LETTERS_IN_SIGHT ? path : undefined}>
  {#snippet children(attributes)}
    <input {...attributes} readonly title={path} value={path} />
    <button onclick={() => attempt(onchoose)}>Choose…</button>
  {/snippet}
</Field>
