<script lang="ts">
  const { label, onclick }: { label: string; onclick(): unknown } = $props();
</script>

<button type="button" class="quiet" aria-label={label} title={label} {onclick}>✕</button>
