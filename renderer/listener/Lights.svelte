<!-- A row of lights, one for each interval. -->
<script lang="ts">
  const { count, lit }: { count: number; lit: number } = $props();
</script>

<div class="lights">
  {#each { length: count }, i (i)}<div class="light" class:lit={lit === i + 1}></div>{/each}
</div>

<style>
  .lights {
    display: flex;
    justify-content: center;
    gap: 3vw;
    margin-bottom: var(--light-gap, 4vh);
  }
  .light {
    width: var(--light-size, min(8vw, 10vh));
    aspect-ratio: 1;
    border: 3px solid var(--edge);
    border-radius: 50%;
  }
  .lit {
    background: #ffd866;
  }
</style>
