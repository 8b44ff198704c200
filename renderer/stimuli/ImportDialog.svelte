<!-- Shows how each column of a list was read, and lets the user settle the rest. -->
<script lang="ts">
  import type { FileSource } from '../../shared/api/contract';
  import {
    describeListProblem,
    LIST_FIELDS,
    type ListColumn,
    type ListOptions,
  } from '../../shared/api/list-import';
  import { seedsOf } from '../../shared/model/noise-seeds';
  import type { Stimulus } from '../../shared/model/stimulus';
  import { lastPart } from '../../shared/util/file-names';
  import { plural } from '../../shared/util/units';
  import Dialog from '../controls/Dialog.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import TextField from '../controls/TextField.svelte';
  import { DECIMAL_CHOICES, ENCODING_CHOICES, plainChoices } from '../format';
  import type { DialogProps } from '../state/dialogs.svelte';
  import { editor } from '../state/editor.svelte';
  import { latestResponse } from '../state/latest.svelte';

  const { source, done }: { source: FileSource } & DialogProps<Stimulus[]> = $props();
  const MOST_PROBLEMS = 6;
  const TARGETS: [string, string][] = [
    ['label', 'Keep as a label'],
    ['ignore', 'Ignore'],
    ...Object.entries(LIST_FIELDS),
  ];

  let options: ListOptions = $state.raw({});
  const takenSeeds = [...seedsOf(editor.session.stimuli)];
  const reading = latestResponse('list.read', () => ({ source, options: { ...options, takenSeeds } }));
  const preview = $derived(reading.value);
  const problems = $derived(preview?.problems ?? []);
  const asks = (option: string): boolean => problems.some((problem) => problem.option === option);
  const toFill = $derived([
    ...new Set([
      ...Object.keys(options.fill ?? {}),
      ...problems.flatMap((problem) => (problem.option === 'fill' && problem.field) || []),
    ]),
  ]);

  function targetsOf({ question, key }: ListColumn): [string, string][] {
    const withUnit = [...(question?.answers ?? []), options.mapping?.[key] ?? ''].filter((answer) =>
      answer.includes(':'),
    );
    const worded = (answer: string): [string, string] => [
      answer,
      answer.replace(/^(\w+):/, (_, field: string) => `${LIST_FIELDS[field]} in `),
    ];
    return [...[...new Set(withUnit)].map(worded), ...TARGETS];
  }

  function set(change: ListOptions): void {
    options = { ...options, ...change };
  }
</script>

<Dialog
  title="Import {'path' in source ? lastPart(source.path) : source.name}"
  widthPx={1040}
  accept={{
    label: `Import ${plural(preview?.stimuli.length ?? 0, 'stimulus', 'stimuli')}`,
    disabled: !preview || reading.pending || problems.length > 0,
    action: () => done(preview?.stimuli ?? null),
  }}
  oncancel={() => done(null)}
>
  {#if reading.problem}<p class="callout error" role="alert">{reading.problem.message}</p>{/if}
  {#if preview}
    <div class="scroll">
      <table>
        <thead>
          <tr>
            <th>Row</th>{#each preview.columns as { key, header, unit } (key)}<th>
                {header}{unit && !header.includes(unit) ? ` (${unit})` : ''}
              </th>{/each}
          </tr>
          <tr>
            <th>Read as</th>
            {#each preview.columns as column (column.key)}
              <td class="target" class:warning={column.question}>
                <SelectField
                  bare
                  label="Read {column.header} as"
                  value={column.question ? undefined : (options.mapping?.[column.key] ?? column.readAs)}
                  choices={targetsOf(column)}
                  onvalue={(target) => set({ mapping: { ...options.mapping, [column.key]: target } })}
                />
              </td>
            {/each}
          </tr>
        </thead>
        <tbody>
          {#each preview.rows.slice(0, 7) as { row, cells } (row)}
            <tr>
              <th>{row}</th>{#each cells as cell, i (i)}<td class="clip">{cell}</td>{/each}
            </tr>
          {/each}
        </tbody>
      </table>
    </div>
    <p class="muted">{plural(preview.rowCount, 'row')}.</p>
    {#if preview.notes.length > 0}<p class="callout warning">{preview.notes.join(' ')}</p>{/if}
  {/if}
  <div class="columns">
    {#if preview && preview.sheets.length > 1}
      <SelectField
        label="Sheet"
        value={asks('sheet') ? undefined : (preview.readAs.sheet ?? undefined)}
        choices={plainChoices(preview.sheets)}
        onvalue={(sheet) => (options = { sheet })}
      />
    {/if}
    {#if preview?.readAs.format !== 'xlsx'}
      <SelectField
        label="Encoding"
        placeholder={preview?.readAs.encoding ?? undefined}
        value={options.encoding}
        choices={ENCODING_CHOICES}
        onvalue={(encoding) => set({ encoding })}
      />
    {/if}
    {#if asks('decimal') || options.decimal}
      <SelectField
        label="Decimal mark"
        value={options.decimal}
        choices={DECIMAL_CHOICES}
        onvalue={(decimal) => set({ decimal })}
      />
    {/if}
    {#each toFill as field (field)}
      <TextField
        label="{LIST_FIELDS[field]}, where missing"
        value={String(options.fill?.[field] ?? '')}
        onvalue={(text) => set({ fill: { ...options.fill, [field]: text || null } })}
      />
    {/each}
  </div>
  {#if problems.length > 0}
    <div class="callout error" role="alert">
      {#each problems.slice(0, MOST_PROBLEMS) as problem, i (i)}<p>{describeListProblem(problem)}</p>{/each}
      {#if problems.length > MOST_PROBLEMS}<p>And {problems.length - MOST_PROBLEMS} more.</p>{/if}
    </div>
  {:else if preview?.defaults.length}
    <p class="callout">
      Defaults taken: {preview.defaults
        .map(({ field, value }) => `${LIST_FIELDS[field] ?? field} = ${value}`)
        .join('; ')}.
    </p>
  {/if}
</Dialog>

<style>
  td {
    max-width: 190px;
  }
  .target {
    min-width: 120px;
  }
</style>
