<script lang="ts">
  import { call } from '../api';
  import ListBox from '../controls/ListBox.svelte';
  import { calibrationStateOf } from '../format';
  import { app, attempt } from '../state/app.svelte';
  import { card } from '../state/card.svelte';
  import { showDialog } from '../state/dialogs.svelte';
  import { latestResponse } from '../state/latest.svelte';
  import { chooseFile, confirmedDespiteRisk } from '../state/prompts';
  import NewRigDialog from './NewRigDialog.svelte';
  import RigSteps from './RigSteps.svelte';

  const { rig, rigId, rigs, output } = $derived(app.rigState);
  /** Increasing this number makes the screen look for sound cards again. */
  let scanCount = $state(0);
  const cardState = $derived(card.presence?.state ?? 'present');
  const scan = latestResponse(
    'rig.devices',
    () => null,
    () => [scanCount, cardState],
  );
  const devices = $derived(scan.problem ? [] : scan.value?.devices);

  // A rig's id is a file name, so it never starts with a slash.
  const SYSTEM_KEY = '/system';
  const SILENT_KEY = '/silent';
  const inUseDetail = $derived(`In use, ${calibrationStateOf(rig)}`);
  const outputs = $derived([
    ...rigs.map(({ id, name }) => ({
      key: id,
      title: name,
      detail: id === rigId ? inUseDetail : 'Rig',
    })),
    { key: SYSTEM_KEY, title: 'The system’s sound card', detail: 'Uncalibrated and quiet' },
    { key: SILENT_KEY, title: 'Silent output', detail: 'Nothing is heard' },
  ]);

  async function select(key: string): Promise<void> {
    await call('rig.select', { id: key.startsWith('/') ? null : key, silent: key === SILENT_KEY });
    if (key === SYSTEM_KEY && app.rigState.output.kind === 'silent') {
      app.notify({
        tone: 'warning',
        problem: { message: `The output stays silent: ${app.rigState.output.label}` },
      });
    }
  }

  async function add(): Promise<void> {
    const request = await showDialog(NewRigDialog, {});
    if (request) await call('rig.create', request);
    scanCount++;
  }

  async function importRig(): Promise<void> {
    const path = await chooseFile('open', 'Import a rig', ['json']);
    if (path === null) return;
    const { needsConsent } = await call('rig.import', { path, raiseConfirmed: false });
    if (!needsConsent) return;
    const detail = `It allows ${needsConsent}. Sound that loud can harm hearing.`;
    if (await confirmedDespiteRisk('This rig’s ceiling is above the default. Import it?', detail, 'Import')) {
      await call('rig.import', { path, raiseConfirmed: true });
    }
  }

  async function exportRig(): Promise<void> {
    const path = await chooseFile('save', 'Export the rig, for the command line', ['json'], rig?.name);
    if (path !== null) await call('rig.export', { path });
  }

  async function remove(): Promise<void> {
    if (
      await confirmedDespiteRisk(`Remove “${rig?.name}”?`, 'Past runs keep their own copy of it.', 'Remove')
    ) {
      await call('rig.remove', null);
    }
  }
</script>

<div class="fills screen">
  <section class="pane list stack" aria-label="Rig list">
    <div class="row">
      <button onclick={() => attempt(add)}>Add a rig…</button>
      <button onclick={() => attempt(importRig)}>Import…</button>
    </div>
    <ListBox
      label="Outputs"
      items={outputs}
      entry={(entry) => entry}
      selection={[rigId ?? (output.kind === 'system' ? SYSTEM_KEY : SILENT_KEY)]}
      onselect={([key]) => attempt(() => select(key))}
    />
    <div class="row tools">
      <button class="quiet" disabled={!rig} onclick={() => attempt(exportRig)}>Export…</button>
      <button class="quiet" disabled={!rig} onclick={() => attempt(remove)}>Remove</button>
    </div>
  </section>
  {#if rig}
    {#key rigId}<RigSteps {rig} {devices} onscan={() => scanCount++} />{/key}
  {:else}
    <div class="empty stack loose">
      <h2>No rig is in use</h2>
      <p>
        A rig is one sound card with one pair of headphones, calibrated. Until there is one, sounds play
        quietly and their level at the ear is unknown.
      </p>
      <p>You need a sound level meter and a coupler, or a measuring microphone.</p>
      {#if scan.value?.problem}<p class="callout error">{scan.value.problem.message}</p>{/if}
      <div><button class="primary" onclick={() => attempt(add)}>Set up a rig</button></div>
    </div>
  {/if}
</div>

<style>
  .screen {
    display: grid;
    grid-template-columns: 228px minmax(0, 1fr);
  }
  .tools {
    padding-bottom: 6px;
  }
</style>
