<script lang="ts">
  interface Props {
    label: string;
    value: string;
    onvalue(value: string): unknown;
    settled?: boolean;
    rows?: number;
    placeholder?: string;
  }
  const { label, value, onvalue, settled = false, rows = 3, placeholder }: Props = $props();
</script>

<label class="stack">
  {label}
  <textarea
    {rows}
    {value}
    {placeholder}
    maxlength="20000"
    oninput={(event) => settled || onvalue(event.currentTarget.value)}
    onchange={(event) => settled && onvalue(event.currentTarget.value)}></textarea>
</label>
