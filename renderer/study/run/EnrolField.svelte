<script lang="ts">
  import { participantSchema } from '../../../shared/model/participant';
  import { messageOf } from '../../../shared/util/refusal';
  import { parseOrRefuse } from '../../../shared/util/validation';
  import { call } from '../../api';
  import Field from '../../controls/Field.svelte';
  import { participants } from '../../state/participants.svelte';
  import { studyView } from '../study-view.svelte';
  import { isReadyToStore } from './participant-actions';

  const { simulated }: { simulated: boolean } = $props();
  let typedId = $state('');
  let error: string | null = $state(null);
  let isEnrolling = $state(false);

  async function enrol(): Promise<void> {
    const id = parseOrRefuse(participantSchema, typedId);
    if (!(await isReadyToStore(simulated))) return;
    const { key } = await call('study.enrol', { id, simulated });
    typedId = '';
    await participants.refresh();
    studyView.simulated = simulated;
    studyView.selectedKey = key;
  }

  async function onsubmit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    isEnrolling = true;
    await enrol().catch((problem: unknown) => (error = messageOf(problem)));
    isEnrolling = false;
  }
</script>

<form class="row" {onsubmit}>
  <Field hideLabel label="New participant’s ID" {error}>
    {#snippet children(attributes)}
      <input
        {...attributes}
        placeholder="New participant’s ID"
        autocomplete="off"
        bind:value={typedId}
        oninput={() => (error = null)}
      />
    {/snippet}
  </Field>
  <button disabled={typedId.trim() === '' || isEnrolling}>Enrol</button>
</form>

<style>
  form {
    flex-wrap: nowrap;
    align-items: start;
    width: 300px;
  }
  form > :global(.field) {
    flex: 1;
  }
</style>
