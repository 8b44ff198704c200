<script lang="ts">
  import { designSchema } from '../../shared/model/session';
  import { parseOrRefuse } from '../../shared/util/validation';
  import Dialog from '../controls/Dialog.svelte';
  import Notes from '../controls/Notes.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import type { DialogProps } from '../state/dialogs.svelte';
  import { editor } from '../state/editor.svelte';

  const { done }: DialogProps<null> = $props();

  function setSampleRate(typedHz: number): void {
    const sampleRateHz = parseOrRefuse(designSchema.shape.sampleRateHz, typedHz);
    editor.edit({ ...editor.session, sampleRateHz });
  }
</script>

<Dialog title="About this session" cancelLabel="Close" widthPx={600} oncancel={() => done(null)}>
  <Notes
    label="Notes"
    rows={10}
    value={editor.session.notes}
    onvalue={(notes) => editor.edit({ ...editor.session, notes }, { key: 'notes' })}
  />
  <NumberField
    submitOnLeave
    label="Exact sample rate"
    unit="Hz"
    hint="For a rate that the menu does not list."
    value={editor.session.sampleRateHz}
    onvalue={setSampleRate}
  />
</Dialog>
