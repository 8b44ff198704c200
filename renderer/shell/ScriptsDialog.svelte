<!-- Turns the interface for scripts on and off, and gives its address. -->
<script lang="ts">
  import { call } from '../api';
  import Dialog from '../controls/Dialog.svelte';
  import { showListenerWindow } from '../experiments/listener-window';
  import { app, attempt } from '../state/app.svelte';
  import type { DialogProps } from '../state/dialogs.svelte';
  import { editor } from '../state/editor.svelte';

  const { done }: DialogProps<null> = $props();
  let copiedAddress: string | null = $state(null);

  async function allow(isOn: boolean): Promise<void> {
    await call('scripts.allow', { isOn });
  }

  async function copy(): Promise<void> {
    await navigator.clipboard.writeText(app.scriptAddress ?? '');
    copiedAddress = app.scriptAddress;
  }

  const accept = $derived(
    app.scriptAddress === null
      ? { label: 'Allow scripts', action: () => attempt(() => allow(true)) }
      : {
          label: copiedAddress === app.scriptAddress ? 'Copied' : 'Copy the address',
          action: () => attempt(copy),
        },
  );
</script>

<Dialog title="Play from a script" widthPx={740} {accept} cancelLabel="Close" oncancel={() => done(null)}>
  <p>
    A script in Python, MATLAB or R on this PC can play this session’s stimuli and its own. Each sound is
    checked against the rig’s ceilings and stored as a trial, and Stop always works. The page “Scripts” of the
    manual has examples.
  </p>
  {#if app.scriptAddress !== null}
    <label class="stack">
      Give your script this address. It holds until you turn scripts off or quit.
      <input readonly value={app.scriptAddress} onfocus={(event) => event.currentTarget.select()} />
    </label>
    {#if editor.info.path === null || !app.calibrated}
      <p class="callout warning">
        A real run needs a saved session and a calibrated rig. Until then, a script can only rehearse.
      </p>
    {/if}
  {/if}
  {#snippet buttons()}
    {#if app.scriptAddress !== null}
      <button type="button" onclick={() => attempt(showListenerWindow)}>Listener’s window</button>
      <button type="button" onclick={() => attempt(() => allow(false))}>
        {app.isInScript ? 'Stop the script and turn off' : 'Turn off'}
      </button>
    {/if}
  {/snippet}
</Dialog>

<style>
  input {
    font-family: ui-monospace, monospace;
    font-size: 12px;
  }
</style>
