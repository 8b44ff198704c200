<!-- What a corpus or a pick holds. -->
<script lang="ts">
  import type { PoolView } from '../../../shared/api/corpus';
  import { plural } from '../../../shared/util/units';

  const { view }: { view: PoolView } = $props();
  const VALUES_SHOWN = 6;
  const size = $derived(
    plural(view.count, 'item') + (view.count < view.totalCount ? ` of ${view.totalCount}` : ''),
  );
</script>

<div class="stack" role="group" aria-label="Items">
  <p>
    <b>{size}.</b>
    {#if view.firstKey}<span class="muted">
        The plots show {view.firstKey}. Play draws one at random.
      </span>{/if}
  </p>
  {#each view.labels as { name, values, valueCount } (name)}
    <p class="clip" title={values.join(', ')}>
      <span class="muted">{name} ({valueCount}):</span>
      {values.slice(0, VALUES_SHOWN).join(', ')}{valueCount > VALUES_SHOWN ? ', …' : ''}
    </p>
  {/each}
</div>
