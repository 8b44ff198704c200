<!-- Asks the user about whatever a response file leaves unclear. -->
<script lang="ts">
  import SelectField from '../controls/SelectField.svelte';
  import { DECIMAL_CHOICES, plainChoices } from '../format';
  import type { CurveReading } from './curve-reading.svelte';

  /** `expectedWarning` matches a warning that does not apply to this kind of table. */
  const { reading, expectedWarning }: { reading: CurveReading; expectedWarning?: RegExp } = $props();
  const { file, options, result } = $derived(reading);
  const warnings = $derived(file?.warnings.filter((warning) => !expectedWarning?.test(warning)) ?? []);

  function isMentioned(pattern: RegExp): boolean {
    const messages = [result.problem?.message ?? '', ...(file?.warnings ?? [])];
    return messages.some((message) => pattern.test(message));
  }
</script>

{#if result.problem}<p class="callout error" role="alert">{result.problem.message}</p>{/if}
{#each warnings as warning, i (i)}<p class="callout warning">{warning}</p>{/each}
{#if file?.sensitivity}<p class="muted">
    The file’s sensitivity line, which is not applied: {file.sensitivity.text}
  </p>{/if}
{#if options.decimal || isMentioned(/decimal/)}
  <SelectField
    label="Decimal mark"
    value={options.decimal}
    choices={DECIMAL_CHOICES}
    onvalue={(decimal) => (reading.options = { ...options, decimal })}
  />
{/if}
{#if options.thirdColumn || isMentioned(/third/)}
  <SelectField
    label="Third column"
    value={options.thirdColumn}
    choices={[
      ['phase', 'Phase'],
      ['gain', 'A second curve'],
    ] as const}
    onvalue={(thirdColumn) => (reading.options = { ...options, thirdColumn })}
  />
{/if}
{#if reading.models.length > 0}
  <SelectField
    label="Model"
    value={options.model}
    choices={plainChoices(reading.models)}
    onvalue={(model) => (reading.options = { ...options, model })}
  />
{/if}
{#if options.weighting || isMentioned(/weighting/)}
  <SelectField
    label="Measured with"
    placeholder={file ? 'What the file says' : undefined}
    value={options.weighting}
    choices={[
      ['A', 'The A weighting'],
      ['C', 'The C weighting'],
      ['Z', 'No weighting (Z)'],
    ] as const}
    onvalue={(weighting) => (reading.options = { ...options, weighting })}
  />
{/if}
{#if options.sign || reading.curve?.signInDoubt}
  <SelectField
    label="Sign"
    value={options.sign}
    choices={[
      ['response', 'A response: positive is louder than flat'],
      ['correction', 'A correction: positive is to be added'],
    ] as const}
    onvalue={(sign) => (reading.options = { ...options, sign })}
  />
{/if}
{#if file && file.curves.length > 1}
  <SelectField
    label="Curve"
    value={reading.curve}
    choices={file.curves.map((curve) => [curve, curve.label] as const)}
    onvalue={(curve) => (reading.chosenLabel = curve.label)}
  />
{/if}
