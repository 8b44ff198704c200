<script lang="ts">
  import type { WavFormat } from '../../shared/api/exports';
  import { plural } from '../../shared/util/units';
  import { call } from '../api';
  import Check from '../controls/Check.svelte';
  import Dialog from '../controls/Dialog.svelte';
  import SelectField from '../controls/SelectField.svelte';
  import { app, showInfo } from '../state/app.svelte';
  import type { DialogProps } from '../state/dialogs.svelte';
  import { editor } from '../state/editor.svelte';
  import { chooseFile, confirmedDespiteRisk } from '../state/prompts';

  const { done }: DialogProps<() => Promise<void>> = $props();
  let all = $state(editor.selection.length <= 1);
  let format: WavFormat = $state('float32');
  let useRig = $state(app.calibrated);
  const names = $derived(all ? editor.session.stimuli.map(({ name }) => name) : editor.selection);

  /** The export runs once the dialog has closed, so that its progress and Cancel can be seen. */
  function accept(): void {
    const job = { design: editor.design(names), names, format, useRig };
    done(async () => {
      const folder = await chooseFile('folder', 'Export WAV files to', []);
      if (folder === null) return;
      const { existing, warnings } = await call('export.wavs', { ...job, folder, overwrite: false });
      if (existing.length > 0) {
        const question = `Replace ${plural(existing.length, 'file')}?`;
        const agreed = await confirmedDespiteRisk(question, `Among them: ${existing[0]}`, 'Replace');
        if (!agreed) return;
        await call('export.wavs', { ...job, folder, overwrite: true });
      }
      if (warnings.length > 0) {
        const more = warnings.length > 1 ? ` (The first of ${warnings.length} warnings.)` : '';
        app.notify({ tone: 'warning', problem: { message: warnings[0] + more } });
      }
      showInfo(`Exported ${plural(job.names.length, 'sound')} to ${folder}.`);
    });
  }
</script>

<Dialog
  title="Export WAV"
  accept={{ label: 'Choose a folder…', disabled: names.length === 0, action: accept }}
  oncancel={() => done(null)}
>
  <div class="stack">
    <SelectField
      label="Stimuli"
      value={all}
      choices={[
        [true, `All ${editor.session.stimuli.length}`],
        [false, `The ${editor.selection.length} selected`],
      ]}
      onvalue={(value) => (all = value)}
    />
    <SelectField
      label="Format"
      value={format}
      choices={[
        ['float32', '32-bit float'],
        ['pcm24', '24-bit, dithered'],
        ['pcm16', '16-bit, dithered'],
      ] as const}
      onvalue={(value) => (format = value)}
    />
    {#if app.calibrated}
      <Check
        label="Apply the calibration of “{app.rigState.rig?.name}”"
        value={useRig}
        onvalue={(value) => (useRig = value)}
      />
    {/if}
    <p class="muted">
      Each sound gets a JSON file with its parameters.{useRig
        ? ''
        : ' With no calibration, only levels in dBFS can be exported.'}
    </p>
  </div>
</Dialog>
