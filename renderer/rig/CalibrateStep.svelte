<script lang="ts">
  import { onDestroy, untrack } from 'svelte';
  import {
    correctionOf,
    rangeHz,
    type Device,
    type ResponsePoint,
    type Rig,
  } from '../../shared/model/rigs/rig';
  import { byEar, EARS } from '../../shared/model/stimuli/stimulus';
  import Check from '../controls/Check.svelte';
  import Field from '../controls/Field.svelte';
  import Segmented from '../controls/Segmented.svelte';
  import { capitalized, EAR_CHOICES, formatValue, formatDateTime } from '../format';
  import { app, attempt } from '../state/app.svelte';
  import { callAsking } from '../state/prompts';
  import { Calibration, METHODS } from './calibration.svelte';
  import CurveMethod from './CurveMethod.svelte';
  import MeterMethod from './MeterMethod.svelte';
  import MicrophoneMethod from './MicrophoneMethod.svelte';
  import ResponsePlots from './ResponsePlots.svelte';

  const { rig, devices }: { rig: Rig; devices?: Device[] } = $props();
  const calibration = untrack(() => Calibration.of(rig));
  const { method } = $derived(calibration);
  const storedCurves = $derived(
    EARS.map((ear, colour) => ({ label: capitalized(ear), colour, points: rig[ear].response ?? [] })),
  );

  $effect(() => {
    app.calibrationLevels = byEar((ear) => (ear === calibration.ear ? calibration.levelDbFs : null));
  });
  onDestroy(() => {
    app.calibrationLevels = null;
    calibration.leave();
  });

  function setHeadphonesOff(value: boolean): void {
    calibration.headphonesOff = value;
    calibration.stopAllSound();
  }

  function formatRangeHz(response: ResponsePoint[]): string {
    const [lowHz, highHz] = rangeHz(response);
    return `${formatValue(lowHz, 0)}–${formatValue(highHz, 0)}`;
  }

  async function removeCorrection(ear: 'left' | 'right'): Promise<void> {
    await callAsking('calibration.curve', {
      ear,
      points: null,
      levelDbFs: null,
      usePhase: false,
      origin: 'correction removed',
    });
  }
</script>

<div class="columns wide">
  <div class="stack loose">
    <div class="callout {calibration.headphonesOff ? 'good' : 'warning'}">
      <Check
        label="Nobody is wearing the headphones. They are on the coupler."
        value={calibration.headphonesOff}
        onvalue={setHeadphonesOff}
      />
    </div>
    <div class="stack">
      <Field label="Ear">
        <Segmented
          label="Ear"
          value={calibration.ear}
          choices={EAR_CHOICES}
          onvalue={(ear) => calibration.selectEar(ear)}
        />
      </Field>
      <Field label="Method">
        <Segmented
          label="Method"
          value={method}
          choices={METHODS.map((each) => [each, each] as const)}
          onvalue={(value) => calibration.selectMethod(value)}
        />
      </Field>
      {#if method !== 'Response file'}
        <Field label="Signal level">
          <b class="level">{formatValue(calibration.levelDbFs)} dBFS</b>
          {#each [-10, -1, 1, 10] as db (db)}<button onclick={() => calibration.changeLevel(db)}>
              {db > 0 ? '+' : ''}{formatValue(db)} dB
            </button>{/each}
        </Field>
      {/if}
    </div>
    {#key `${method} ${calibration.ear}`}
      <div class="stack">
        {#if method === 'Meter reading'}
          <MeterMethod {rig} {calibration} />
        {:else if method === 'Microphone'}
          <MicrophoneMethod {rig} {devices} {calibration} />
        {:else}
          <CurveMethod {rig} {calibration} typed={method === 'Typed table'} />
        {/if}
      </div>
    {/key}
  </div>
  <div class="stack">
    <table aria-label="Stored calibration">
      <thead><tr><th>Ear</th><th>Full scale</th><th>Correction</th><th>Calibrated</th></tr></thead>
      <tbody>
        {#each EARS as ear (ear)}
          {@const { fullScaleDbSpl, response, calibratedAt, doubt } = rig[ear]}
          <tr>
            <td>{capitalized(ear)}</td>
            <td>
              <b>
                {fullScaleDbSpl === undefined ? 'not calibrated' : `${formatValue(fullScaleDbSpl, 2)} dB SPL`}
              </b>
              {#if doubt}<span class="muted">
                  {doubt.kind === 'failed' ? 'check failed' : 'not checked'}
                </span>{/if}
            </td>
            <td>
              {correctionOf(rig[ear])}{#if response}, {formatRangeHz(response)} Hz
                <button
                  class="quiet"
                  aria-label="Remove the {ear} ear’s correction"
                  onclick={() => attempt(() => removeCorrection(ear))}
                >
                  ✕
                </button>
              {/if}
            </td>
            <td>{calibratedAt ? formatDateTime(calibratedAt) : '–'}</td>
          </tr>
        {/each}
      </tbody>
    </table>
    {#if calibration.candidate}
      <h3>Not kept yet</h3>
      <ResponsePlots curves={[{ colour: 2, points: calibration.candidate }]} />
    {:else}
      <ResponsePlots curves={storedCurves} />
    {/if}
  </div>
</div>

<style>
  /* The four methods need this width, and the plot of a measurement must stay in view beside them. */
  .wide {
    grid-template-columns: minmax(0, 1fr);
  }
  @media (min-width: 1180px) {
    .wide {
      grid-template-columns: minmax(548px, 1fr) minmax(0, 1fr);
    }
  }
  .level {
    min-width: 5.6em;
  }
</style>
