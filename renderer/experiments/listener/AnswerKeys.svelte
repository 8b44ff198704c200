<script lang="ts">
  import { isPlaylist, type Experiment } from '../../../shared/model/experiments/experiment';
  import { answerButtons, continueKeys } from '../../../shared/model/listener/listener-input';
  import { Refusal } from '../../../shared/util/refusal';
  import { keyName } from '../../controls/key-names.svelte';
  import KeyField from '../../controls/KeyField.svelte';
  import { experimentEditor } from '../experiment-editor.svelte';
  import { withoutUnusedKeys } from '../experiment-edits';

  const { experiment }: { experiment: Experiment } = $props();
  const buttons = $derived(isPlaylist(experiment) ? [] : answerButtons(experiment));

  function requireFreeKey(purpose: string, code: string): void {
    if (code === 'Escape') throw new Refusal('Esc always stops the sound. Press another key.');
    if (code === '' || code === 'Unidentified') {
      throw new Refusal('That key cannot be identified. Press another key.');
    }
    // Nothing can be answered while the listener is asked to go on, so that key may be an answer's too.
    if (purpose === 'continue') return;
    const other = buttons.find(
      ({ answer }) => String(answer) !== purpose && experiment.keys[answer] === code,
    );
    if (other) throw new Refusal(`${keyName(code)} is the key for “${other.label}”. Press another key.`);
  }

  function assign(purpose: string, code: string | null): void {
    if (code !== null) requireFreeKey(purpose, code);
    const { keys } = isPlaylist(experiment) ? experiment : withoutUnusedKeys(experiment);
    const entries = Object.entries(keys).filter(([each]) => each !== purpose);
    if (code !== null) entries.push([purpose, code]);
    experimentEditor.setInOneStep({ keys: Object.fromEntries(entries) });
  }

  function usualKeysText(codes: string[]): string {
    const shown = codes.filter((code) => !code.startsWith('Numpad'));
    return shown.slice(0, 3).map(keyName).join(', ') || 'None';
  }
</script>

{#each buttons as { answer, label, keys } (answer)}
  <KeyField
    label="Key for “{label}”"
    value={experiment.keys[answer] ?? null}
    placeholder={usualKeysText(keys)}
    onvalue={(code) => assign(String(answer), code)}
  />
{/each}
<KeyField
  label="Key to continue"
  value={experiment.keys.continue ?? null}
  placeholder={usualKeysText(continueKeys(experiment))}
  onvalue={(code) => assign('continue', code)}
/>
<p class="muted">Click a key, then press the new one: on the keyboard, a button box or a gamepad.</p>

<style>
  p {
    font-size: 12px;
  }
</style>
