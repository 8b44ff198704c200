<!-- Plays a stimulus to the rig's microphone, and shows what arrived beside what was designed. -->
<script lang="ts">
  import { onDestroy, untrack } from 'svelte';
  import type { Arrived } from '../../../shared/api/arrived';
  import { microphoneFieldOf } from '../../../shared/model/rigs/rig';
  import type { Ear } from '../../../shared/model/stimuli/stimulus';
  import { describeProblem, problemOf } from '../../../shared/util/refusal';
  import { call } from '../../api';
  import Dialog from '../../controls/Dialog.svelte';
  import Menu from '../../controls/Menu.svelte';
  import type { MenuItem } from '../../controls/menu-item';
  import Segmented from '../../controls/Segmented.svelte';
  import { EAR_CHOICES, formatDateTime } from '../../format';
  import Plot from '../../plots/Plot.svelte';
  import { figureItems, saveItem } from '../../plots/print/save-items';
  import { app } from '../../state/app.svelte';
  import { audition } from '../../state/audition.svelte';
  import type { DialogProps } from '../../state/dialogs.svelte';
  import { editor } from '../../state/editor.svelte';
  import { arrivedPage, arrivedSpecs, methodNote, shownRows } from './arrived-specs';
  import { lastMeasurement, rememberMeasurement, type Measurement } from './last-measurements';

  const { name, firstEar, done }: DialogProps<never> & { name: string; firstEar: Ear } = $props();

  const design = untrack(() => editor.design([name]));
  let ear: Ear = $state(untrack(() => firstEar));
  let isMeasuring = $state(false);
  let error: string | null = $state(null);
  const { rig } = $derived(app.rigState);
  let measurement: Measurement | undefined = $derived(lastMeasurement({ design, name, ear, rig }));
  const heading = $derived(`${name}, at the ${ear} ear`);
  const isRigReady = $derived(
    rig !== null && app.calibrated && rig[microphoneFieldOf(rig, ear)]?.fullScaleDbSpl !== undefined,
  );

  async function measure(): Promise<void> {
    if (isMeasuring) return;
    const subject = { design, name, ear, rig };
    isMeasuring = true;
    error = null;
    try {
      const arrived = await call('sound.measure', { design, name, ear });
      measurement = rememberMeasurement(subject, arrived);
    } catch (problem) {
      error = describeProblem(problemOf(problem));
    } finally {
      isMeasuring = false;
    }
  }

  function chooseEar(next: Ear): void {
    if (isMeasuring) return;
    ear = next;
    error = null;
  }

  function goToRig(): void {
    done(null);
    app.screen = 'Rig';
  }

  function sourceOf({ at }: Measurement): string {
    return `Measured on “${rig?.name}”, ${formatDateTime(at)}`;
  }

  function componentRows({ figures }: Arrived): (string | number)[][] {
    const rows = figures.components.map((each) => [each.frequencyHz, each.gainErrorDb, each.delayErrorMs]);
    return [['frequency_hz', 'gain_error_db', 'delay_error_ms'], ...rows];
  }

  function saveItemsOf(shown: Measurement): MenuItem[] {
    const { arrived } = shown;
    const fileName = `${name} measured ${ear}`;
    const items = [
      ...figureItems(fileName, () => arrivedPage(arrived, heading, sourceOf(shown))),
      saveItem('Sound in pascals as WAV', 'wav', fileName, (path) =>
        call('export.wav', { path, bytes: arrived.wav }),
      ),
    ];
    if (arrived.figures.components.length === 0) return items;
    const saveTable = (path: string): Promise<null> =>
      call('export.table', { path, rows: componentRows(arrived) });
    return [...items, saveItem('Components as CSV', 'csv', fileName, saveTable)];
  }

  onDestroy(() => isMeasuring && audition.stop());
</script>

<Dialog
  title="Measure “{name}”"
  cancelLabel="Close"
  widthPx={measurement ? 1180 : 560}
  oncancel={() => done(null)}
>
  <div class="row">
    <Segmented label="Ear at the microphone" value={ear} choices={EAR_CHOICES} onvalue={chooseEar} />
    <!-- It stays enabled while it measures, so that it keeps the focus. -->
    <button
      type="button"
      class:primary={!isMeasuring}
      disabled={!isRigReady}
      aria-disabled={isMeasuring}
      onclick={measure}
    >
      {measurement ? 'Measure again' : 'Measure'}
    </button>
    {#if isMeasuring}
      <button type="button" onclick={() => audition.stop()}>Stop</button>
      <span role="status">Recording. Keep the room quiet.</span>
    {:else if measurement}
      <span class="muted">{sourceOf(measurement)}</span>
    {/if}
    <span class="grow"></span>
    {#if measurement}<Menu right label="Save all" groups={[saveItemsOf(measurement)]} />{/if}
  </div>
  {#if error}
    <p class="callout error" role="alert">
      {error}{measurement ? ' The result below is the earlier one.' : ''}
    </p>
  {/if}
  {#if measurement}
    {@const { arrived } = measurement}
    <dl aria-label="What arrived">
      {#each shownRows(arrived) as row (row.label)}
        <div>
          <dt class="muted">{row.label}</dt>
          <dd><b>{row.arrived}</b></dd>
          {#if row.designed}<dd class="muted">designed {row.designed}</dd>{/if}
        </div>
      {/each}
    </dl>
    {#each arrived.warnings as warning (warning)}<p class="callout warning">{warning}</p>{/each}
    {#each arrivedSpecs(arrived) as specs, i (i)}
      <div class="plots">
        {#each specs as spec (spec.title)}<Plot {spec} heightPx={190} saving={{ heading }} />{/each}
      </div>
    {/each}
    <p class="muted">{methodNote(arrived)}</p>
  {:else if isRigReady}
    <p>
      Take the headphones off the listener, and put the {ear} earphone on the coupler with the rig’s microphone.
      Sweepbench then plays the stimulus several times as Play does, at its own level and in its own ears, and shows
      what arrived beside what was designed. A short sound takes about 12 seconds.
    </p>
  {:else}
    <p>
      This shows what arrives behind the headphone. It needs a calibrated rig with a microphone whose
      sensitivity is known. Set those up on the Rig screen, under “Calibrate”.
    </p>
    <div><button type="button" onclick={goToRig}>Go to the Rig screen</button></div>
  {/if}
</Dialog>

<style>
  [aria-disabled='true'] {
    cursor: default;
    opacity: 0.5;
  }
  dl {
    display: flex;
    flex-wrap: wrap;
    justify-content: space-between;
    gap: 4px 20px;
    padding: 8px 12px;
    border-radius: 6px;
    background: var(--page);
    font-variant-numeric: tabular-nums;
  }
  dt,
  dd.muted {
    font-size: 11.5px;
  }
  .plots {
    display: grid;
    grid-auto-columns: minmax(0, 1fr);
    grid-auto-flow: column;
    gap: 8px;
  }
</style>
