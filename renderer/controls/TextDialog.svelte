<!-- Asks for one line of text, such as a reason. -->
<script lang="ts">
  import type { z } from 'zod';
  import type { DialogProps } from '../state/dialogs.svelte';
  import Dialog from './Dialog.svelte';
  import Field from './Field.svelte';

  interface Props extends DialogProps<string> {
    title: string;
    explanation: string;
    label: string;
    button: string;
    /** The button works only while this takes the text, and the result is what it makes of that. */
    schema: z.ZodType<string, string>;
    initialText?: string;
  }
  const { title, explanation, label, button, schema, initialText = '', done }: Props = $props();
  let text = $derived(initialText);
  const parsed = $derived(schema.safeParse(text));
  const error = $derived(parsed.error?.issues[0].code === 'too_big' ? 'That is too long.' : null);
</script>

<Dialog
  {title}
  accept={{ label: button, disabled: !parsed.success, action: () => done(parsed.data ?? null) }}
  oncancel={() => done(null)}
>
  <p>{explanation}</p>
  <Field {label} {error}>
    {#snippet children(attributes)}
      <input {...attributes} autocomplete="off" bind:value={text} />
    {/snippet}
  </Field>
</Dialog>
