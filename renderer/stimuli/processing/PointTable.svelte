<!-- The points of a step: a gain or a delay at each frequency. -->
<script lang="ts">
  import { getField } from '../../../shared/model/stimuli/fields';
  import { POINT_FIELDS, stepField } from '../../../shared/model/stimuli/step-fields';
  import type { Processed } from '../../../shared/model/stimuli/stimulus';
  import { plural } from '../../../shared/util/units';
  import NumberField from '../../controls/NumberField.svelte';
  import RemoveButton from '../../controls/RemoveButton.svelte';
  import { attempt } from '../../state/app.svelte';
  import { showDialog } from '../../state/dialogs.svelte';
  import { editor } from '../../state/editor.svelte';
  import ReadTableDialog from '../ReadTableDialog.svelte';
  import { pastedText } from '../pasted-text';
  import { quantityOf, readPoints, setPoints, setStepField, type StepWithPoints } from './step-edits';

  const { stimulus, index, step }: { stimulus: Processed; index: number; step: StepWithPoints } = $props();
  const MOST_SHOWN = 40;
  const points: { frequencyHz: number }[] = $derived(step.points);
  const keys = $derived(['frequencyHz', quantityOf(step)]);
  const titles = $derived(keys.map((key) => `${POINT_FIELDS[key].label} (${POINT_FIELDS[key].unit})`));

  /** The new point has the last one's value, so the curve stays the same until it is edited. */
  function addPoint(): void {
    const highest = points.reduce((a, b) => (b.frequencyHz > a.frequencyHz ? b : a));
    const nyquistHz = editor.session.sampleRateHz / 2;
    const frequencyHz = Math.min(2 * highest.frequencyHz, Math.max(nyquistHz, highest.frequencyHz + 1000));
    setPoints(stimulus, index, [...points, { ...highest, frequencyHz }]);
  }

  function openDialog(): void {
    void showDialog(ReadTableDialog, {
      title: 'Read the points',
      help: `Paste one row for each point, or choose a ${step.type === 'gains' ? 'response file' : 'text file'}. They replace the present points, and Undo brings those back.`,
      label: 'Table of points',
      example: `${titles.join('\t')}\n500\t0\n4000\t6`,
      extensions: ['csv', 'tsv', 'txt', 'dat', ...(step.type === 'gains' ? ['frd', 'cal', 'xlsx'] : [])],
      read: (source) => readPoints(stimulus, index, source),
    });
  }

  function onpaste(event: ClipboardEvent): void {
    const text = event.clipboardData?.getData('text/plain') ?? '';
    if (!text.trim().includes('\n')) return;
    event.preventDefault();
    event.stopPropagation();
    void attempt(() => readPoints(stimulus, index, pastedText(text)));
  }
</script>

{#if points.length <= MOST_SHOWN}
  <table class="form" {onpaste}>
    <thead>
      <tr>
        {#each titles as title (title)}<th>{title}</th>{/each}
        <td></td>
      </tr>
    </thead>
    <tbody>
      {#each points.keys() as i (i)}
        <tr>
          {#each keys as key (key)}
            {@const pointKey = `points.${i + 1}.${key}`}
            <td>
              <NumberField
                hideLabel
                label="{POINT_FIELDS[key].label} {i + 1}"
                step={POINT_FIELDS[key].step}
                value={getField(stimulus, stepField(index, pointKey)) as number}
                onvalue={(value) => setStepField(stimulus, index, pointKey, value)}
              />
            </td>
          {/each}
          <td>
            {#if points.length > 1}
              <RemoveButton
                label="Remove point {i + 1}"
                onclick={() => attempt(() => setPoints(stimulus, index, points.toSpliced(i, 1)))}
              />
            {/if}
          </td>
        </tr>
      {/each}
    </tbody>
  </table>
{:else}
  <p class="muted">
    It has {plural(points.length, 'point')}, which the plot shows. To change them, read others.
  </p>
{/if}
<div class="row">
  {#if points.length < MOST_SHOWN}<button onclick={() => attempt(addPoint)}>Add a point</button>{/if}
  <button onclick={openDialog}>Read points…</button>
</div>
