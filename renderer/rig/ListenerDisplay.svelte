<script lang="ts">
  import { onMount } from 'svelte';
  import {
    describeDisplay,
    describePlace,
    findDisplay,
    placeListener,
    type Desktop,
    type ListenerDisplay,
  } from '../../shared/model/rigs/displays';
  import type { Rig } from '../../shared/model/rigs/rig';
  import { call } from '../api';
  import SelectField from '../controls/SelectField.svelte';
  import { showListenerWindow } from '../experiments/listener-window';
  import { app, attempt } from '../state/app.svelte';
  import { reviseRig } from './revise';

  const { rig }: { rig: Rig } = $props();
  /** A display can be plugged in, and this window dragged to another, at any time. */
  const LOOK_EVERY_MS = 1000;
  /** Undefined until the host has answered. */
  let desktop: Desktop | null | undefined = $state.raw();

  const stored = $derived(rig.listenerDisplay);
  const value = $derived.by(() => {
    if (typeof stored !== 'object') return stored ?? null;
    return findDisplay(desktop?.displays ?? [], stored) ?? stored;
  });
  const choices = $derived(desktop ? choicesOn(desktop) : []);
  const placement = $derived(desktop && placeListener(stored, desktop));

  function choicesOn(present: Desktop): [ListenerDisplay | null, string][] {
    const list: [ListenerDisplay | null, string][] = [[null, 'The first other display']];
    for (const display of present.displays) {
      list.push([display, `${describePlace(display, present)}: ${describeDisplay(display)}`]);
    }
    const isMissing = typeof stored === 'object' && value === stored;
    if (isMissing) list.push([stored, `Not found: ${describeDisplay(stored)}`]);
    list.push(['window', 'An ordinary window']);
    return list;
  }

  async function look(): Promise<void> {
    const found = await call('host.desktop', null).catch(() => null);
    // New objects would rebuild the menu while it is open.
    if (JSON.stringify(found) !== JSON.stringify(desktop)) desktop = found;
  }

  onMount(() => {
    void look();
    if (app.startup.host === 'browser') return;
    const timer = setInterval(look, LOOK_EVERY_MS);
    return () => clearInterval(timer);
  });
</script>

<h3>Listener’s window</h3>
{#if desktop}
  <SelectField
    label="Display"
    hint={placement?.display ? `The window fills ${placement.display.label || 'that display'}.` : undefined}
    {value}
    {choices}
    onvalue={(listenerDisplay) => reviseRig({ listenerDisplay })}
  />
  {#if placement?.warning}<p class="callout warning">{placement.warning}</p>{/if}
{:else if desktop === null}
  <p class="muted">
    {app.startup.host === 'browser'
      ? 'In a browser, Sweepbench cannot choose a display.'
      : 'Under Wayland, Sweepbench can choose a display only if you start it with --ozone-platform=x11.'}
    Drag the window to the listener’s display, and press Full screen in it.
  </p>
{/if}
<div><button onclick={() => attempt(showListenerWindow)}>Show the window</button></div>
