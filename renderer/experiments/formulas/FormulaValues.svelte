<!-- The table cells with a formula's value at the start and at both limits, or the headings of those cells. -->
<script lang="ts">
  import type { FormulaReport } from '../../../shared/api/experiment-views';
  import { formatSignificant } from '../../format';

  interface Props {
    /** If nothing is varied, the three values are equal, and one is shown. */
    hasLimits: boolean;
    isHeading?: boolean;
    report?: FormulaReport;
  }
  const { hasLimits, isHeading = false, report }: Props = $props();
  const HEADINGS = { start: 'At start', min: 'At minimum', max: 'At maximum' };
  const places = $derived(hasLimits ? (['start', 'min', 'max'] as const) : (['start'] as const));

  function spanText(span: [number, number] | undefined): string {
    if (!span) return '–';
    const [low, high] = span.map(formatSignificant);
    return low === high ? low : `${low} to ${high}`;
  }
</script>

{#each places as place (place)}
  {#if isHeading}
    <th>{hasLimits ? HEADINGS[place] : 'Value'}</th>
  {:else}
    <td class="muted">{spanText(report?.values?.[place])}</td>
  {/if}
{/each}

<style>
  th {
    width: 96px;
    white-space: nowrap;
  }
  td.muted {
    padding-top: 7px;
    font-size: 12px;
  }
  th,
  td.muted {
    text-align: right;
  }
</style>
