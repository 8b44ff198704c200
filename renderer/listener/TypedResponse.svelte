<!-- A line for each part of the answer. An empty answer is allowed, since the listener may have understood nothing. -->
<script lang="ts">
  import { LONGEST_RESPONSE_TEXT, type TypedForm } from '../../shared/model/listener/responses';
  import ConfirmButton from './ConfirmButton.svelte';
  import Lights from './Lights.svelte';
  import type { KeyAction, ResponseProps } from './response-component';

  const { form, view, litInterval, canRespond, onrespond }: ResponseProps<TypedForm> = $props();
  const inputs: HTMLInputElement[] = $state([]);

  $effect(() => {
    if (view.phase === 'waiting') for (const input of inputs) input.value = '';
    if (canRespond) inputs[0]?.focus();
  });

  function confirm(): void {
    onrespond(inputs.map(({ value }) => value.trim()));
  }

  function onkeydown(event: KeyboardEvent, place: number): void {
    // With an input method, as for Chinese, Enter and Space end a word.
    if (event.isComposing) return;
    const next: HTMLInputElement | undefined = inputs[place + 1];
    const isEmpty = inputs[place].value === '';
    if (event.key === ' ' && form.isOneWordEach) {
      event.preventDefault();
      if (!isEmpty) next?.focus();
    } else if (event.key === 'Backspace' && isEmpty) {
      inputs[place - 1]?.focus();
    } else if (event.key === 'Enter' && !event.repeat) {
      if (next) next.focus();
      else confirm();
    }
  }

  export function actionOf(): KeyAction | undefined {
    return undefined;
  }
</script>

<Lights count={view.intervals} lit={litInterval} />
<div class="row">
  {#each { length: form.entries }, place (place)}
    <input
      bind:this={inputs[place]}
      dir="auto"
      aria-label={form.entries > 1 ? String(place + 1) : view.words.whatWasIt}
      placeholder={form.entries > 1 ? `${place + 1}.` : undefined}
      autocomplete="off"
      autocapitalize="off"
      spellcheck="false"
      maxlength={LONGEST_RESPONSE_TEXT}
      disabled={!canRespond}
      onkeydown={(event) => onkeydown(event, place)}
    />
  {/each}
</div>
<ConfirmButton isReady={canRespond} onpress={confirm}>
  {view.words.confirm}
</ConfirmButton>

<style>
  .row {
    max-width: 900px;
    margin-inline: auto;
  }

  input {
    flex: 1;
    min-width: 0;
    padding: 0.4em;
    font-size: clamp(18px, 4vh, 34px);
    user-select: text;
  }
</style>
