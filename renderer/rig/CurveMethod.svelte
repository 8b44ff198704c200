<!-- A response from a typed table or a file. It is plotted before it can be kept. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import type { Rig } from '../../shared/model/rigs/rig';
  import Check from '../controls/Check.svelte';
  import Notes from '../controls/Notes.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { formatValue } from '../format';
  import { attempt, showInfo } from '../state/app.svelte';
  import { callAsking, chooseFile } from '../state/prompts';
  import type { Calibration } from './calibration.svelte';
  import { CurveReading } from './curve-reading.svelte';
  import CurveQuestions from './CurveQuestions.svelte';
  import { nextStepAfter } from './next-step';

  const { rig, calibration, typed }: { rig: Rig; calibration: Calibration; typed: boolean } = $props();
  const EXAMPLE = '250  71.5\n1000  70.2\n4000  73.0';
  const FILE_EXTENSIONS = ['txt', 'csv', 'tsv', 'frd', 'cal', 'dat'];
  const table = $derived(calibration.tables[calibration.ear]);
  const tableLevelDbFs = $derived(table.levelDbFs);
  let chosenScale: 'absolute' | 'relative' | undefined = $state();
  let fileLevelDbFs: number | null = $state(null);

  const reading = new CurveReading(() => calibration);
  const { file, curve } = $derived(reading);
  const scale = $derived.by(() => {
    if (typed) return 'absolute';
    if (chosenScale) return chosenScale;
    return file?.scale === 'unknown' ? undefined : file?.scale;
  });
  const levelDbFs = $derived.by(() => {
    if (scale !== 'absolute') return null;
    return typed ? tableLevelDbFs : fileLevelDbFs;
  });
  const canKeep = $derived.by(() => {
    if (!reading.isReady) return false;
    const hasNeededLevel = scale === 'relative' || levelDbFs !== null;
    const isTableAtOtherLevel = typed && levelDbFs !== calibration.levelDbFs;
    return hasNeededLevel && !isTableAtOtherLevel;
  });

  function setTableText(value: string): void {
    table.text = value;
    table.levelDbFs = value.trim() === '' ? null : (table.levelDbFs ?? calibration.levelDbFs);
    const hasSeveralLines = value.trim().includes('\n');
    if (hasSeveralLines) reading.read({ name: 'The table', bytes: new TextEncoder().encode(value) });
    else reading.read(undefined);
  }

  onMount(() => {
    if (typed) setTableText(table.text);
  });

  async function chooseResponseFile(): Promise<void> {
    const path = await chooseFile('open', 'Choose a response file', FILE_EXTENSIONS);
    if (path === null) return;
    chosenScale = undefined;
    fileLevelDbFs = null;
    reading.read({ path });
  }

  async function keep(): Promise<void> {
    const { ear } = calibration;
    const kept = await callAsking('calibration.curve', {
      ear,
      points: curve?.points ?? [],
      levelDbFs,
      usePhase: calibration.usePhase,
      isTyped: typed,
      curveEar: curve?.ear,
      origin: typed ? 'typed table' : `from ${reading.name.slice(0, 200)}`,
    });
    if (!kept) return;
    showInfo(
      `The ${ear} ear’s ${levelDbFs === null ? 'response is' : 'response and level are'} kept. ${nextStepAfter(ear)}`,
    );
    calibration.stopAllSound();
    reading.read(undefined);
    if (typed) setTableText('');
  }
</script>

{#if typed}
  <p>
    Play a tone at each frequency, all at one signal level, and type a line for each reading. Include {rig.referenceHz}
    Hz.
  </p>
  <div class="row">
    <div class="grow">
      <NumberField
        label="Tone frequency"
        unit="Hz"
        step={250}
        value={calibration.tableToneHz}
        onvalue={(hz) => calibration.setTableTone(hz)}
      />
    </div>
    <button
      disabled={!calibration.headphonesOff}
      onclick={() => calibration.playTone(calibration.tableToneHz)}
    >
      Play the tone
    </button>
  </div>
  <Notes
    label="Frequency in Hz, and reading in dB SPL at {formatValue(
      tableLevelDbFs ?? calibration.levelDbFs,
    )} dBFS"
    rows={7}
    placeholder={EXAMPLE}
    value={table.text}
    onvalue={setTableText}
  />
  {#if tableLevelDbFs !== null && tableLevelDbFs !== calibration.levelDbFs}
    <p class="callout warning">
      The table was started at {formatValue(tableLevelDbFs)} dBFS. Go back to that level, or clear the table.
    </p>
  {/if}
{:else}
  <p>
    Import the headphone’s measured response: a REW export, an .frd file, an AutoEq or psiaudio CSV, or any
    table of frequency and level.
  </p>
  <div class="row">
    <button onclick={() => attempt(chooseResponseFile)}>Choose a file…</button><span class="grow clip">
      {reading.name}
    </span>
  </div>
{/if}
<CurveQuestions {reading} />
{#if curve}
  {#if !typed}
    <SelectField
      label="The values are"
      value={scale}
      choices={[
        ['relative', 'Relative: only the shape is used'],
        ['absolute', 'Absolute: dB SPL at a known signal level'],
      ] as const}
      onvalue={(value) => (chosenScale = value)}
    />
    {#if scale === 'absolute'}
      <NumberField
        label="Measured at"
        unit="dBFS"
        blank=""
        hint="The level sent through this same card, at these volume settings. If unsure, choose relative and take a meter reading."
        value={fileLevelDbFs}
        onvalue={(db) => (fileLevelDbFs = db)}
      />
    {/if}
  {/if}
  {#if curve.points[0].phaseDeg !== undefined}<Check
      label="Correct the phase too"
      value={calibration.usePhase}
      onvalue={(value) => (calibration.usePhase = value)}
    />{/if}
  <div>
    <button class="primary" disabled={!canKeep} onclick={() => attempt(keep)}>
      Keep for the {calibration.ear} ear
    </button>
  </div>
{/if}
