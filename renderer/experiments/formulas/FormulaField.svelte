<!-- A formula's text. It completes names, and marks a mistake at its place. Any text is kept, even a wrong one. -->
<script lang="ts">
  import { tick } from 'svelte';
  import type { FormulaReport } from '../../../shared/api/experiment-views';
  import { unknownThresholdIn } from '../../../shared/model/experiments/threshold-names';
  import { editor } from '../../state/editor.svelte';
  import { completed, matching, typedBefore, type Completion } from './formula-text';

  interface Props {
    label: string;
    value: string;
    completions: Completion[];
    problem: FormulaReport['problem'] | undefined;
    onvalue(value: string): unknown;
  }
  const { label, value, completions, problem: reported, onvalue }: Props = $props();
  const problem = $derived(unknownThresholdIn(value, editor.session.experiments) ?? reported);
  const id = $props.id();
  let input: HTMLInputElement;
  let options: Completion[] = $state.raw([]);
  let activeIndex = $state(0);
  const isOpen = $derived(options.length > 0);

  function caret(): number {
    return input.selectionStart ?? input.value.length;
  }

  function offer(next: Completion[]): void {
    options = next;
    activeIndex = 0;
  }

  function oninput(): void {
    const typed = typedBefore(input.value, caret());
    const matches = typed ? matching(completions, typed) : [];
    const isComplete = matches.length === 1 && matches[0].text === typed;
    offer(isComplete ? [] : matches);
    onvalue(input.value);
  }

  async function accept({ text }: Completion): Promise<void> {
    const next = completed(input.value, caret(), text);
    offer([]);
    onvalue(next.formula);
    await tick();
    input.setSelectionRange(next.caret, next.caret);
  }

  function onkeydown(event: KeyboardEvent): void {
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const active = options.at(activeIndex);
    const typed = typedBefore(input.value, caret());
    const isForwardTab = event.key === 'Tab' && !event.shiftKey;
    if (move) {
      event.preventDefault();
      if (isOpen) activeIndex = (activeIndex + move + options.length) % options.length;
      else offer(matching(completions, typed));
    } else if (active && active.text !== typed && (event.key === 'Enter' || isForwardTab)) {
      event.preventDefault();
      void accept(active);
    } else if (event.key !== 'Shift') {
      offer([]);
    }
  }

  function pick(event: MouseEvent, option: Completion): void {
    // The field must keep the focus, and with it the caret.
    event.preventDefault();
    void accept(option);
  }

  function keepInView(element: HTMLElement): void {
    element.scrollIntoView({ block: 'nearest' });
  }
</script>

<div class="formula">
  <input
    bind:this={input}
    role="combobox"
    aria-label={label}
    aria-autocomplete="list"
    aria-expanded={isOpen}
    aria-controls="{id}-list"
    aria-activedescendant={isOpen ? `${id}-${activeIndex}` : undefined}
    aria-invalid={Boolean(problem)}
    aria-describedby={problem ? `${id}-problem` : undefined}
    autocomplete="off"
    spellcheck="false"
    maxlength="1000"
    placeholder="↓ lists the names"
    title={value}
    {value}
    {oninput}
    {onkeydown}
    onblur={() => offer([])}
    onpointerdown={() => offer([])}
  />
  {#if isOpen}
    <div id="{id}-list" role="listbox" aria-label="Names" {@attach keepInView}>
      {#each options as option, i (i)}
        <div
          id="{id}-{i}"
          role="option"
          tabindex="-1"
          aria-selected={i === activeIndex}
          onmousedown={(event) => pick(event, option)}
          {@attach i === activeIndex && keepInView}
        >
          <code class="clip">{option.label}</code><span class="muted">{option.detail}</span>
        </div>
      {/each}
    </div>
  {:else if problem}
    <div id="{id}-problem" class="callout error" role="alert">
      {#if problem.position !== null && value.trim()}
        {@const marked = /^[\p{L}\d_]+|^./u.exec(value.slice(problem.position))?.[0] ?? ' '}
        {@const after = value.slice(problem.position + marked.length)}
        <code class="place">{value.slice(0, problem.position)}<mark>{marked}</mark>{after}</code>
      {/if}
      <p>{problem.message}</p>
    </div>
  {/if}
</div>

<style>
  .formula {
    position: relative;
  }
  input,
  code {
    font-family: ui-monospace, Consolas, monospace;
    font-size: 12px;
    line-height: 18.2px;
  }
  input {
    width: 100%;
  }
  [role='listbox'] {
    position: absolute;
    z-index: 4;
    width: max-content;
    min-width: 100%;
    max-width: 36em;
    max-height: 190px;
    padding: 3px;
    overflow: auto;
    border: 1px solid var(--line);
    border-radius: 7px;
    background: var(--panel);
    box-shadow: 0 6px 20px #0004;
  }
  [role='option'] {
    display: flex;
    justify-content: space-between;
    gap: 20px;
    padding: 2px 6px;
    border-radius: 4px;
    cursor: pointer;
    white-space: nowrap;
  }
  [role='option']:hover,
  [aria-selected='true'] {
    background: var(--chosen);
  }
  .callout {
    margin-top: 3px;
    padding: 4px 8px;
    font-size: 12px;
    white-space: normal;
  }
  .place {
    white-space: pre-wrap;
  }
  mark {
    border-radius: 2px;
    color: var(--panel);
    background: var(--bad);
  }
</style>
