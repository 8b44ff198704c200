<script lang="ts">
  import Plot from '../plots/Plot.svelte';
  import { responseSpec } from './response-plots';

  const { curves }: { curves: Parameters<typeof responseSpec>[1] } = $props();
  const MEASURES = ['gainDb', 'phaseDeg', 'snrDb'] as const;
  const specs = $derived(MEASURES.flatMap((measure) => responseSpec(measure, curves) ?? []));
</script>

{#each specs as spec (spec.title)}<Plot {spec} heightPx={specs.length > 2 ? 140 : 200} />{/each}
