<!-- A form of a study, as the participant fills it in. -->
<script lang="ts">
  import { tick } from 'svelte';
  import type { Words } from '../../shared/model/listener/listener-words';
  import {
    answerFault,
    CONSENT_ANSWERS,
    LONGEST_ANSWER,
    rangeOf,
    refusesConsent,
    typedFor,
    type TypedAnswers,
  } from '../../shared/model/study/answers';
  import type { Form, FormField } from '../../shared/model/study/study';
  import { call } from '../api';

  interface Props {
    form: Form;
    words: Words;
    turn: number;
    isHidden: boolean;
  }
  const { form, words, turn, isHidden }: Props = $props();
  const id = $props.id();
  let typed: TypedAnswers = $state.raw({});
  /** Nothing is called a fault before the first try to go on. */
  let showsFaults = $state(false);

  function optionsOf({ type, options }: FormField): [value: string, label: string][] {
    if (type === 'choice') return options.map((option) => [option, option]);
    return [
      [CONSENT_ANSWERS.given, words.agree],
      [CONSENT_ANSWERS.refused, words.disagree],
    ];
  }

  function faultOf(field: FormField): string | null {
    return refusesConsent(form, typed) ? null : answerFault(field, typed, words);
  }

  function set({ name }: FormField, text: string): void {
    typed = { ...typed, [name]: text };
  }

  /** A second click takes the answer to an optional question back. */
  function choose(field: FormField, value: string): void {
    set(field, field.optional && typedFor(field, typed) === value.trim() ? '' : value);
  }

  async function onsubmit(event: SubmitEvent & { currentTarget: HTMLFormElement }): Promise<void> {
    event.preventDefault();
    const element = event.currentTarget;
    if (!form.fields.some(faultOf)) return void (await call('listener.sendForm', { turn, answers: typed }));
    showsFaults = true;
    await tick();
    element.querySelector<HTMLElement>('.faulty input')?.focus();
  }
</script>

{#snippet label(field: FormField)}
  {field.label || field.name}
  {#if rangeOf(field)}<span class="muted" dir="ltr">({rangeOf(field)})</span>{/if}
  {#if field.optional}<span class="muted">({words.optional})</span>{/if}
{/snippet}

<!-- The browser must not remember an answer, or offer it to the next participant. -->
<form hidden={isHidden} dir="auto" autocomplete="off" novalidate {onsubmit}>
  {#if form.text}<p class="text">{form.text}</p>{/if}
  {#each form.fields as field, i (field.name)}
    {@const fault = showsFaults ? faultOf(field) : null}
    <div class:faulty={fault !== null}>
      {#if field.type === 'number' || field.type === 'text'}
        <label class="stack">
          <span>{@render label(field)}</span>
          <input
            class={field.type}
            inputmode={field.type === 'number' && (field.min ?? -1) >= 0 ? 'decimal' : 'text'}
            maxlength={LONGEST_ANSWER}
            spellcheck="false"
            aria-invalid={fault !== null}
            oninput={(event) => set(field, event.currentTarget.value)}
          />
        </label>
      {:else}
        <fieldset>
          <legend>{@render label(field)}</legend>
          <div class="row">
            {#each optionsOf(field) as [value, text] (value)}
              <label class="option">
                <input
                  type="radio"
                  name="{id}-{i}"
                  checked={typedFor(field, typed) === value.trim()}
                  onclick={() => choose(field, value)}
                />
                {text}
              </label>
            {/each}
          </div>
        </fieldset>
      {/if}
      {#if fault}<p class="callout error" role="alert">{fault}</p>{/if}
    </div>
  {/each}
  <div class="end"><button class="primary">{words.send}</button></div>
</form>

<style>
  form {
    padding: 2px max(2px, 50% - 20em);
    overflow: auto;
    scroll-padding-block: 3em 7em;
    font-size: 19px;
    touch-action: pan-y;
  }
  form > * {
    margin-block-end: 0.9em;
    overflow-wrap: anywhere;
  }
  .text,
  legend {
    white-space: pre-line;
  }
  legend {
    margin-bottom: 6px;
    color: inherit;
    font: inherit;
    letter-spacing: 0;
    text-transform: none;
    white-space: normal;
  }
  input:not([type='radio']),
  .option,
  button {
    min-height: 44px;
    padding: 8px 14px;
  }
  input.number {
    width: 9em;
  }
  .option {
    border: 1px solid var(--edge);
    border-radius: 5px;
    background: var(--panel);
    cursor: pointer;
  }
  .option:has(:checked) {
    border-color: var(--accent);
    background: var(--chosen);
  }
  .callout {
    margin-top: 6px;
  }
  /* It stays in sight, however long the form is. */
  .end {
    position: sticky;
    bottom: -2px;
    margin: 0;
    padding-block: 8px 4px;
    border-top: 1px solid var(--line);
    background: var(--page);
  }
  button {
    padding-inline: 1.6em;
  }
</style>
