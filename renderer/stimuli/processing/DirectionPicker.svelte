<!-- A head seen from above, with its nose at the top. A click or a drag around it picks the azimuth. -->
<script lang="ts">
  import { degToRad, radToDeg } from '../../../shared/util/units';

  interface Props {
    azimuthDeg: number;
    /** The azimuth of the measurement that is used. */
    usedDeg: number | undefined;
    onvalue(azimuthDeg: number): void;
  }
  const { azimuthDeg, usedDeg, onvalue }: Props = $props();
  const RADIUS = 46;
  const STEP_DEG = 5;
  const KEY_DIRECTIONS: Record<string, number | undefined> = {
    ArrowLeft: -1,
    ArrowDown: -1,
    ArrowRight: 1,
    ArrowUp: 1,
  };

  function placeOf(deg: number): { cx: number; cy: number } {
    return { cx: RADIUS * Math.sin(degToRad(deg)), cy: -RADIUS * Math.cos(degToRad(deg)) };
  }

  /** Returns the same direction between −180° and 180°. */
  function wrappedDeg(deg: number): number {
    return deg + 360 * Math.floor((180 - deg) / 360);
  }

  function pick(event: PointerEvent & { currentTarget: Element }): void {
    if (event.buttons !== 1) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    const { left, top, width, height } = event.currentTarget.getBoundingClientRect();
    const deg = radToDeg(Math.atan2(event.clientX - left - width / 2, top + height / 2 - event.clientY));
    const pickedDeg = wrappedDeg(STEP_DEG * Math.round(deg / STEP_DEG));
    if (pickedDeg !== azimuthDeg) onvalue(pickedDeg);
  }

  function onkeydown(event: KeyboardEvent): void {
    const direction = KEY_DIRECTIONS[event.key];
    if (!direction) return;
    event.preventDefault();
    onvalue(wrappedDeg(azimuthDeg + direction * STEP_DEG));
  }
</script>

<svg
  viewBox="-56 -56 112 112"
  role="slider"
  tabindex="0"
  aria-label="Direction around the head"
  aria-valuemin={-180}
  aria-valuemax={180}
  aria-valuenow={wrappedDeg(azimuthDeg)}
  onpointerdown={pick}
  onpointermove={(event) => event.currentTarget.hasPointerCapture(event.pointerId) && pick(event)}
  {onkeydown}
>
  <circle class="ring" r={RADIUS} />
  <path class="head" d="M-5 -16 0 -24 5 -16" />
  <ellipse class="head" rx="20" ry="5" />
  <ellipse class="head" rx="15" ry="18" />
  <text x="-31" y="4">L</text>
  <text x="31" y="4">R</text>
  {#if usedDeg !== undefined}<circle class="used" r="8.5" {...placeOf(usedDeg)} />{/if}
  <circle class="source" r="5.5" {...placeOf(azimuthDeg)} />
</svg>

<style>
  svg {
    flex: none;
    width: 124px;
    border-radius: 50%;
    cursor: pointer;
    touch-action: none;
    user-select: none;
  }
  .ring {
    fill: none;
    stroke: var(--line);
    stroke-width: 2;
  }
  .head {
    fill: var(--page);
    stroke: currentColor;
  }
  .used {
    fill: none;
    stroke: currentColor;
  }
  .source {
    fill: var(--accent);
  }
  text {
    font-size: 11px;
    text-anchor: middle;
    fill: currentColor;
  }
</style>
