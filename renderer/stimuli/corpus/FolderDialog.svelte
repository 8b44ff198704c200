<!-- Shows what a folder holds, lets the user name its labels and choose its reference level, and writes its table. -->
<script lang="ts">
  import { extent } from 'd3-array';
  import { untrack } from 'svelte';
  import type { FolderScan, PoolView } from '../../../shared/api/corpus';
  import { labelKey } from '../../../shared/model/stimuli/pick';
  import { RECORDING_EXTENSIONS } from '../../../shared/model/stimuli/sound-paths';
  import type { Corpus } from '../../../shared/model/stimuli/stimulus';
  import { baseName } from '../../../shared/util/file-names';
  import { messageOf } from '../../../shared/util/refusal';
  import { plural } from '../../../shared/util/units';
  import { call } from '../../api';
  import Dialog from '../../controls/Dialog.svelte';
  import SelectField from '../../controls/SelectField.svelte';
  import { formatValue } from '../../format';
  import type { DialogProps } from '../../state/dialogs.svelte';
  import { editor } from '../../state/editor.svelte';
  import { chooseFile } from '../../state/prompts';
  import {
    columnsFromNames,
    columnsFromTable,
    listedRecordings,
    meanLevelDbFs,
    nameFault,
    proposedNames,
    SPLITS,
    type Split,
  } from './folder-labels';

  interface Props extends DialogProps<Pick<Corpus, 'path' | 'referenceDbFs' | 'resample'>> {
    folder: string;
    scan: FolderScan;
    /** The labels of the corpus that this one replaces, if any. They are proposed for the new columns. */
    earlierLabels: PoolView['allLabels'] | null;
  }
  const { folder, scan, earlierLabels, done }: Props = $props();
  const verb = $derived(earlierLabels ? 'Use' : 'Add');
  const ROWS_SHOWN = 6;
  const MOST_SKIPPED_SHOWN = 100;

  /** The index of the table that gives the labels, or −1 for the names of the files. */
  let tableIndex = $state(untrack(() => (scan.tables.length > 0 ? 0 : -1)));
  let split: Split = $state('separators');
  let levelling: 'mean' | 'calibration' | 'own' = $state('mean');
  let calibration: { levelDbFs: number; file: string } | null = $state.raw(null);
  let writeError: string | null = $state(null);
  let isWriting = $state(false);

  const table = $derived(tableIndex < 0 ? undefined : scan.tables[tableIndex]);
  const leftOutFile = $derived.by(() => (levelling === 'calibration' ? calibration?.file : undefined));
  const files = $derived(scan.recordings.map(({ file }) => file).filter((file) => file !== leftOutFile));
  const offered = $derived(table ? columnsFromTable(table) : columnsFromNames(files, split));
  const rows = $derived(offered.rows.filter(({ file }) => file !== leftOutFile));
  /** What the user has typed, by the source and the column that it was typed for. */
  const typedNames: Record<string, string | undefined> = $state({});
  const keyOf = (column: number): string => `${table?.file ?? split} ${offered.columns[column].origin}`;
  const names = $derived(
    proposedNames(offered, table ? [] : (earlierLabels ?? [])).map((name, i) => typedNames[keyOf(i)] ?? name),
  );
  const lostLabels = $derived(
    (earlierLabels ?? []).map(({ name }) => name).filter((label) => !names.map(labelKey).includes(label)),
  );
  const listed = $derived(new Set(rows.map(({ file }) => file)));
  const recordings = $derived(scan.recordings.filter(({ file }) => listed.has(file)));
  const meanDbFs = $derived(meanLevelDbFs(recordings));
  const [lowestDbFs, highestDbFs] = $derived(extent(recordings, ({ levelDbFs }) => levelDbFs));
  const sessionHz = $derived(editor.session.sampleRateHz);
  const otherRatesHz = $derived(
    [...new Set(recordings.map((each) => each.sampleRateHz))].filter((hz) => hz !== sessionHz),
  );
  const fault = $derived(rows.length === 0 ? 'No recording is left.' : nameFault(names));
  const leftOut = $derived([
    ...scan.skipped,
    ...(table?.unmatched ?? []).map((file) => `${file} is in the table, but is no usable recording.`),
    ...files.filter((file) => !listed.has(file)).map((file) => `${file} is not in the table.`),
  ]);

  async function chooseLevelling(next: typeof levelling): Promise<void> {
    if (next === 'calibration') {
      const path = await chooseFile('open', 'Choose the calibration file', RECORDING_EXTENSIONS);
      if (path === null) return;
      calibration = await call('corpus.levelOf', { folder, path });
    }
    levelling = next;
  }

  async function write(path: string | null): Promise<void> {
    const levelDbFs = { mean: meanDbFs, calibration: calibration?.levelDbFs, own: undefined }[levelling];
    isWriting = true;
    try {
      done({
        path: await call('corpus.write', { folder, rows: listedRecordings(rows, names), path }),
        referenceDbFs: levelDbFs === undefined ? null : Number(levelDbFs.toFixed(2)),
        resample: otherRatesHz.length > 0,
      });
    } catch (error) {
      writeError = messageOf(error);
    }
    isWriting = false;
  }

  async function writeElsewhere(): Promise<void> {
    const path = await chooseFile('save', 'Save the table of the corpus', ['csv'], scan.name);
    if (path !== null) await write(path);
  }
</script>

<Dialog
  title="{verb} the folder “{scan.name}”"
  widthPx={860}
  oncancel={() => done(null)}
  accept={{
    label: `${otherRatesHz.length > 0 ? `Convert and ${verb.toLowerCase()}` : verb} ${plural(recordings.length, 'recording')}`,
    disabled: fault !== null || isWriting,
    action: () => write(null),
  }}
>
  <div class="columns">
    <SelectField
      label="Labels from"
      value={tableIndex}
      choices={[[-1, 'File names and subfolders'], ...scan.tables.map(({ file }, i) => [i, file] as const)]}
      onvalue={(index) => (tableIndex = index)}
    />
    {#if !table}
      <SelectField
        label="Split the names"
        value={split}
        choices={(Object.keys(SPLITS) as Split[]).map((key) => [key, SPLITS[key].label] as const)}
        onvalue={(next) => (split = next)}
      />
    {/if}
  </div>
  <div class="scroll">
    <table aria-label="Preview">
      <thead>
        <tr>
          <th>File</th>
          {#each offered.columns as { origin }, i (keyOf(i))}
            <th>
              <label class="stack">
                <span class="muted">{origin}</span>
                <input
                  placeholder="left out"
                  value={names[i]}
                  oninput={(event) => (typedNames[keyOf(i)] = event.currentTarget.value)}
                />
              </label>
            </th>
          {/each}
        </tr>
      </thead>
      <tbody>
        {#each rows.slice(0, ROWS_SHOWN) as { file, cells }, row (row)}
          <tr>
            <td>{file}</td>
            {#each cells as cell, i (i)}<td class:muted={names[i].trim() === ''}>{cell}</td>{/each}
          </tr>
        {/each}
      </tbody>
      <tfoot>
        <tr class="muted">
          <td>{plural(rows.length, 'row')}</td>
          {#each offered.columns.keys() as i (i)}
            {@const values = rows.map(({ cells }) => cells[i])}
            {@const emptyCount = values.filter((value) => value === '').length}
            <td>
              {plural(new Set(values.filter(Boolean)).size, 'value')}{emptyCount > 0
                ? `, ${emptyCount} empty`
                : ''}
            </td>
          {/each}
        </tr>
      </tfoot>
    </table>
  </div>
  <p class="muted">
    Name each label, or clear its name to leave it out. The table is saved in the folder, and you can edit it
    in a spreadsheet.
  </p>
  {#if lostLabels.length > 0}<p class="callout warning flowing">
      The corpus had {lostLabels.length > 1 ? 'the labels' : 'the label'} “{lostLabels.join('”, “')}”. Give a
      column the same name, if a pick or an experiment uses it.
    </p>{/if}
  <SelectField
    label="The level stands for"
    value={levelling}
    choices={[
      ['mean', `The mean of all the files, ${formatValue(meanDbFs)} dBFS`],
      [
        'calibration',
        calibration
          ? `${baseName(calibration.file)}, ${formatValue(calibration.levelDbFs)} dBFS`
          : 'A calibration file…',
      ],
      ['own', 'Each file’s own level'],
    ] as const}
    hint="The files range from {formatValue(lowestDbFs)} to {formatValue(highestDbFs)} dBFS. {levelling ===
    'own'
      ? 'Each is scaled to the same level, which undoes any levelling by their makers.'
      : 'All get the same gain, so they keep these differences.'}"
    onvalue={chooseLevelling}
  />
  {#if otherRatesHz.length > 0}
    <p class="callout warning flowing">
      The session is at {sessionHz} Hz, and there are files at {otherRatesHz.join(' and ')} Hz. They are converted
      when they play, and stay as they are on the disk.
    </p>
  {/if}
  {#if leftOut.length > 0}
    <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
    <div class="callout warning scroll left-out" role="group" aria-label="Left out" tabindex="0">
      <b>Left out: {leftOut.length}</b>
      {#each leftOut.slice(0, MOST_SKIPPED_SHOWN) as sentence, i (i)}<p>{sentence}</p>{/each}
    </div>
  {/if}
  {#if fault ?? writeError}<p class="callout error" role="alert">{fault ?? writeError}</p>{/if}
  {#snippet buttons()}
    {#if writeError}<button type="button" disabled={fault !== null} onclick={writeElsewhere}>
        Save the table elsewhere…
      </button>{/if}
  {/snippet}
</Dialog>

<style>
  th input {
    width: 100%;
    min-width: 70px;
  }

  th label {
    gap: 2px;
  }

  td {
    max-width: 280px;
    overflow: hidden;
    text-overflow: ellipsis;
  }

  .left-out {
    max-height: 110px;
  }
</style>
