<!-- The table of reference thresholds that defines dB HL. It is shown as it was read before it can be kept. -->
<script lang="ts">
  import { onMount, untrack } from 'svelte';
  import type { ReferenceThreshold } from '../../shared/model/rigs/reference-thresholds';
  import type { Rig } from '../../shared/model/rigs/rig';
  import { EARS } from '../../shared/model/stimuli/stimulus';
  import Notes from '../controls/Notes.svelte';
  import { formatValue } from '../format';
  import { attempt, showInfo } from '../state/app.svelte';
  import { chooseFile, confirmedDespiteRisk } from '../state/prompts';
  import { Calibration } from './calibration.svelte';
  import { CurveReading } from './curve-reading.svelte';
  import CurveQuestions from './CurveQuestions.svelte';
  import { reviseRig } from './revise';

  const { rig }: { rig: Rig } = $props();
  const FILE_EXTENSIONS = ['csv', 'tsv', 'txt'];
  /** Levels this low would be a mistake in a headphone's response, but thresholds are low. */
  const LOW_LEVEL_WARNING = /is marked as SPL, but/;
  const MAX_SHOWN_ROWS = 200;
  const calibration = untrack(() => Calibration.of(rig));

  const reading = new CurveReading(() => undefined, { isThresholds: true });
  const candidate: ReferenceThreshold[] | undefined = $derived(
    reading.curve?.points.map(({ frequencyHz, gainDb }) => ({ frequencyHz, levelDbSpl: gainDb })),
  );
  const shown = $derived(candidate ?? rig.referenceThresholds ?? []);
  const hasSeveralColumns = $derived((reading.file?.curves.length ?? 0) > 1);
  const isCorrected = $derived(EARS.every((ear) => rig[ear].response));

  function setText(value: string): void {
    calibration.thresholdsText = value;
    reading.read(
      value.trim() !== '' ? { name: 'The table', bytes: new TextEncoder().encode(value) } : undefined,
    );
  }

  onMount(() => setText(calibration.thresholdsText));

  async function chooseTableFile(): Promise<void> {
    const path = await chooseFile('open', 'Choose a table of reference thresholds', FILE_EXTENSIONS);
    if (path === null) return;
    calibration.thresholdsText = '';
    reading.read({ path });
  }

  function editStored(): void {
    setText(shown.map(({ frequencyHz, levelDbSpl }) => `${frequencyHz}\t${levelDbSpl}`).join('\n'));
  }

  async function keep(): Promise<void> {
    const isKept = await reviseRig({ referenceThresholds: candidate });
    if (!isKept) return;
    showInfo('The reference thresholds are kept. Stimuli can now have levels in dB HL.');
    setText('');
  }

  async function remove(): Promise<void> {
    const detail = 'Levels in dB HL will be refused on this rig. The rig’s history keeps the old values.';
    const agreed = await confirmedDespiteRisk('Remove the reference thresholds?', detail, 'Remove');
    if (agreed) await reviseRig({ referenceThresholds: null });
  }
</script>

<div class="columns">
  <div class="stack">
    <h3>Reference thresholds</h3>
    <p>
      Give the level in dB SPL that counts as 0 dB HL at each frequency (the RETSPL). Take it from the
      standard or the maker’s sheet for your earphones and your coupler. Sweepbench comes with no table.
    </p>
    {#if !isCorrected}
      <p class="callout warning">
        Without a response for each ear, levels are right only at {rig.referenceHz} Hz. See Calibrate.
      </p>
    {/if}
    <Notes
      label="Type or paste a line for each frequency: Hz, then dB SPL"
      rows={8}
      value={calibration.thresholdsText}
      onvalue={setText}
    />
    <div class="row">
      <button onclick={() => attempt(chooseTableFile)}>Choose a file…</button>
      <span class="grow clip">{reading.name}</span>
    </div>
    <CurveQuestions {reading} expectedWarning={LOW_LEVEL_WARNING} />
    {#if candidate}
      <div>
        <button class="primary" disabled={!reading.isReady} onclick={() => attempt(keep)}>
          {hasSeveralColumns ? `Keep the column “${reading.curve?.label}”` : 'Keep this table'}
        </button>
      </div>
    {/if}
  </div>
  <div class="stack">
    <h3>{candidate ? 'As it was read, not yet kept' : 'In this rig'}</h3>
    {#if shown.length === 0}
      <p class="muted">There is no table, so levels in dB HL are refused.</p>
    {:else}
      <table aria-label="Reference thresholds">
        <thead><tr><th>Frequency, Hz</th><th>0 dB HL, in dB SPL</th></tr></thead>
        <tbody>
          {#each shown.slice(0, MAX_SHOWN_ROWS) as { frequencyHz, levelDbSpl }, i (i)}
            <tr><td>{formatValue(frequencyHz, 2)}</td><td>{formatValue(levelDbSpl, 2)}</td></tr>
          {/each}
        </tbody>
      </table>
      {#if shown.length > MAX_SHOWN_ROWS}<p class="muted">There are {shown.length} rows in all.</p>{/if}
    {/if}
    {#if !candidate && rig.referenceThresholds}
      <div class="row">
        <button onclick={editStored}>Edit the table</button>
        <button onclick={() => attempt(remove)}>Remove the table</button>
      </div>
    {/if}
  </div>
</div>
