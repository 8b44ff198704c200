<script lang="ts">
  interface Props {
    label: string;
    value: string;
    onvalue(value: string): unknown;
    /** Calls `onvalue` when the user leaves the field, and not on each keystroke. */
    submitOnLeave?: boolean;
    rows?: number;
    placeholder?: string;
  }
  const { label, value, onvalue, submitOnLeave = false, rows = 3, placeholder }: Props = $props();

  function oninput(event: { currentTarget: HTMLTextAreaElement }): void {
    if (!submitOnLeave) onvalue(event.currentTarget.value);
  }

  function onchange(event: { currentTarget: HTMLTextAreaElement }): void {
    const typed = event.currentTarget.value;
    if (submitOnLeave && typed !== value) onvalue(typed);
  }
</script>

<label class="stack">
  {label}
  <textarea {rows} {value} {placeholder} maxlength="20000" {oninput} {onchange}></textarea>
</label>
