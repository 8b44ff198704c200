<!-- The measures that come in numbers, such as the score of each item, with a table for each kind. -->
<script lang="ts">
  import { groups } from 'd3-array';
  import type { Measure } from '../../shared/api/results';
  import { asShown, formatMeasure } from './measures';

  const { measures }: { measures: Measure[] } = $props();
  const kinds = $derived(
    groups(
      measures.filter(({ group }) => group),
      ({ group }) => String(group),
    ),
  );
</script>

{#each kinds as [kind, alike] (kind)}
  <section class="stack" aria-label="By {kind.toLowerCase()}">
    <h3>By {kind.toLowerCase()}</h3>
    <dl>
      {#each alike as measure (measure.id)}
        <div class="row">
          <dt class="grow clip" title={measure.label}>{measure.label}</dt>
          <dd>{formatMeasure(measure)} {asShown(measure).unit}</dd>
        </div>
      {/each}
    </dl>
  </section>
{/each}

<style>
  dl {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(230px, 1fr));
    gap: 2px 28px;
    margin: 0;
  }

  dd {
    margin: 0;
    white-space: nowrap;
  }
</style>
