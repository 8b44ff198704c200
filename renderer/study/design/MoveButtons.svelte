<!-- The buttons that move one item of a list, or remove it. -->
<script lang="ts" generics="T">
  import MoveButton from '../../controls/MoveButton.svelte';
  import RemoveButton from '../../controls/RemoveButton.svelte';
  import { attempt } from '../../state/app.svelte';

  interface Props {
    /** Such as "step 2". */
    subject: string;
    items: T[];
    index: number;
    onitems(items: T[]): void;
    mayRemove?(): Promise<boolean>;
  }
  const { subject, items, index, onitems, mayRemove }: Props = $props();

  function moveTo(place: number): void {
    onitems(items.toSpliced(index, 1).toSpliced(place, 0, items[index]));
  }

  async function remove(): Promise<void> {
    if (!mayRemove || (await mayRemove())) onitems(items.toSpliced(index, 1));
  }
</script>

<span>
  <MoveButton {subject} direction="up" disabled={index === 0} onmove={() => moveTo(index - 1)} />
  <MoveButton
    {subject}
    direction="down"
    disabled={index === items.length - 1}
    onmove={() => moveTo(index + 1)}
  />
  <RemoveButton label="Remove {subject}" onclick={() => attempt(remove)} />
</span>

<style>
  span {
    display: flex;
    flex: none;
  }
</style>
