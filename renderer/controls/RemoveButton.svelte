<script lang="ts">
  const { label, onclick }: { label: string; onclick(): unknown } = $props();
</script>

<button type="button" class="quiet" data-uses-no-field aria-label={label} title={label} {onclick}>✕</button>
