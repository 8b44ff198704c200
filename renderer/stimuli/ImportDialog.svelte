<!-- Shows how each column of a list was read, and asks the user about whatever is unclear. -->
<script lang="ts">
  import type { FileSource } from '../../shared/api/contract';
  import {
    describeListProblem,
    LIST_FIELDS,
    type ListColumn,
    type ListOptions,
    type ListPreview,
  } from '../../shared/api/list-import';
  import { fieldInfo, unitOf } from '../../shared/model/stimuli/fields';
  import { seedsOf } from '../../shared/model/stimuli/noise-seeds';
  import { namesOf } from '../../shared/model/session-edits';
  import type { Stimulus } from '../../shared/model/stimuli/stimulus';
  import { baseName } from '../../shared/util/file-names';
  import { plural } from '../../shared/util/units';
  import Dialog from '../controls/Dialog.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import TextField from '../controls/TextField.svelte';
  import { DECIMAL_CHOICES, ENCODING_CHOICES, plainChoices } from '../format';
  import type { DialogProps } from '../state/dialogs.svelte';
  import { editor } from '../state/editor.svelte';
  import { latestResponse } from '../state/latest.svelte';

  const { source, done }: { source: FileSource } & DialogProps<Stimulus[]> = $props();
  const MAX_PROBLEMS = 6;
  const TARGETS: [string, string][] = [
    ['label', 'Keep as a label'],
    ['ignore', 'Ignore'],
    ...Object.entries(LIST_FIELDS),
  ];

  let options: ListOptions = $state.raw({});
  const takenSeeds = [...seedsOf(editor.session.stimuli)];
  const listResponse = latestResponse('list.read', () => ({
    source,
    options: { ...options, takenSeeds },
    sampleRateHz: editor.session.sampleRateHz,
  }));
  const preview = $derived(listResponse.value);
  const problems = $derived(preview?.problems ?? []);
  const unusable = $derived(preview?.unusable ?? []);
  /** The fields for which the user has given, or must give, a value to use in empty cells. */
  const fieldsToFill = $derived.by(() => {
    const given = Object.keys(options.fill ?? {});
    const fillProblems = problems.filter((problem) => problem.option === 'fill');
    const missing = fillProblems.flatMap((problem) => problem.field || []);
    return [...new Set([...given, ...missing])];
  });
  const defaultsText = $derived((preview?.defaults ?? []).map(describeDefault).join('; '));
  const takenNames = $derived.by(() => {
    const inSession = namesOf(editor.session.stimuli);
    return (preview?.stimuli ?? []).flatMap(({ name }) => (inSession.has(name) ? `“${name}”` : []));
  });

  function describeDefault({ field, value, rows }: ListPreview['defaults'][number]): string {
    const info = fieldInfo(field);
    const flagText = value === 'true' ? 'on' : 'off';
    const text =
      info?.type === 'flag' ? flagText : (info?.choices?.[value] ?? `${value} ${info?.unit ?? ''}`.trim());
    const hasOthers = preview?.defaults.some((other) => other.field === field && other.value !== value);
    return `${LIST_FIELDS[field] ?? field} = ${text}${hasOthers ? ` in ${plural(rows, 'row')}` : ''}`;
  }

  /** A number is shown as it was read, in its field's own unit, which may not be the column's. */
  function withUnit(cell: unknown, { readAs }: ListColumn, rowIndex: number): string {
    if (typeof cell !== 'number') return String(cell ?? '');
    // If rows are missing from the stimuli, their places do not match.
    const stimulus = problems.length === 0 ? preview?.stimuli[rowIndex] : undefined;
    return `${cell} ${unitOf(stimulus, readAs)}`.trim();
  }

  function needsOption(option: string): boolean {
    return problems.some((problem) => problem.option === option);
  }

  /** Returns the menu choice for a target that has the form "field:unit". */
  function unitChoice(target: string): [string, string] {
    const label = target.replace(/^(\w+):/, (_, field: string) => `${LIST_FIELDS[field]} in `);
    return [target, label];
  }

  function targetsOf({ question, key }: ListColumn): [string, string][] {
    const answers = [...(question?.answers ?? []), options.mapping?.[key] ?? ''];
    const answersWithUnit = new Set(answers.filter((answer) => answer.includes(':')));
    const unitChoices = [...answersWithUnit].map(unitChoice);
    return [...unitChoices, ...TARGETS];
  }

  function set(change: ListOptions): void {
    options = { ...options, ...change };
  }
</script>

<Dialog
  title="Import {'path' in source ? baseName(source.path) : source.name}"
  widthPx={1040}
  accept={{
    label: `Import ${plural(preview?.stimuli.length ?? 0, 'stimulus', 'stimuli')}`,
    disabled: !preview || listResponse.pending || problems.length > 0,
    action: () => done(preview?.stimuli ?? null),
  }}
  oncancel={() => done(null)}
>
  {#if listResponse.problem}<p class="callout error" role="alert">{listResponse.problem.message}</p>{/if}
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
                  hideLabel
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
          {#each preview.rows.slice(0, 7) as { row, cells }, rowIndex (row)}
            {@const hasFault =
              unusable.some(({ index }) => index === rowIndex) ||
              problems.some((problem) => problem.row === row)}
            <tr class:warning={hasFault}>
              <th>{row}{hasFault ? ' ⚠' : ''}</th>{#each cells as cell, i (i)}<td class="clip">
                  {withUnit(cell, preview.columns[i], rowIndex)}
                </td>{/each}
            </tr>
          {/each}
        </tbody>
      </table>
    </div>
    <p class="muted">{plural(preview.rowCount, 'row')}.</p>
    {#if preview.notes.length > 0}<p class="callout warning">{preview.notes.join(' ')}</p>{/if}
    {#if takenNames.length > 0}<p class="callout warning">
        The session already has {takenNames.slice(0, MAX_PROBLEMS).join(', ')}{takenNames.length >
        MAX_PROBLEMS
          ? ' and more'
          : ''}. An imported stimulus with such a name gets a number after it.
      </p>{/if}
    {#if unusable.length > 0}
      <div class="callout warning" role="alert">
        {#each unusable.slice(0, MAX_PROBLEMS) as { index, message } (index)}<p>{message}</p>{/each}
        {#if unusable.length > MAX_PROBLEMS}<p>And {unusable.length - MAX_PROBLEMS} more.</p>{/if}
      </div>
    {/if}
  {/if}
  <div class="columns">
    {#if preview && preview.sheets.length > 1}
      <SelectField
        label="Sheet"
        value={needsOption('sheet') ? undefined : (preview.readAs.sheet ?? undefined)}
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
    {#if needsOption('decimal') || options.decimal}
      <SelectField
        label="Decimal mark"
        value={options.decimal}
        choices={DECIMAL_CHOICES}
        onvalue={(decimal) => set({ decimal })}
      />
    {/if}
    {#each fieldsToFill as field (field)}
      <TextField
        label="{LIST_FIELDS[field]}, where missing"
        value={String(options.fill?.[field] ?? '')}
        onvalue={(text) => set({ fill: { ...options.fill, [field]: text || null } })}
      />
    {/each}
  </div>
  {#if problems.length > 0}
    <div class="callout error" role="alert">
      {#each problems.slice(0, MAX_PROBLEMS) as problem, i (i)}<p>{describeListProblem(problem)}</p>{/each}
      {#if problems.length > MAX_PROBLEMS}<p>And {problems.length - MAX_PROBLEMS} more.</p>{/if}
    </div>
  {:else if preview?.defaults.length}
    <p class="callout">
      Default values used: {defaultsText}.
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
