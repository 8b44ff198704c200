import type { ChartOptions, Scale } from 'chart.js';
import { ticks as evenTicks } from 'd3-array';
import { roundOffFloatError } from '../../shared/util/units';
import { axisTitle, type Axis, type Theme } from './spec';

type ScaleOptions = NonNullable<NonNullable<ChartOptions<'scatter'>['scales']>[string]>;

/**
 * Puts ticks at 1, 2 and 5 times each power of ten. If that gives fewer than three, they go at even steps.
 */
function thinLogTicks(scale: Scale): void {
  const ticks: { value: number }[] = [];
  for (let decade = 10 ** Math.floor(Math.log10(scale.min)); decade <= scale.max; decade *= 10) {
    for (const digit of [1, 2, 5]) {
      const value = digit * decade;
      if (value >= scale.min && value <= scale.max) ticks.push({ value });
    }
  }
  scale.ticks = ticks.length >= 3 ? ticks : ticksWithin(scale, evenTicks(scale.min, scale.max, 5));
}

function ticksWithin({ min, max }: Scale, values: number[]): { value: number }[] {
  return values.filter((value) => value >= min && value <= max).map((value) => ({ value }));
}

function tickLabel(axis: Axis, value: number): string {
  const category = axis.categories?.[value];
  if (category !== undefined) return category;
  const shownValue = roundOffFloatError(value * (axis.factor ?? 1));
  return String(shownValue).replace('-', '−');
}

/** Returns the Chart.js scale that draws an axis. */
export function scaleOf(
  axis: Axis,
  theme: Theme,
  position: 'bottom' | 'top' | 'left' | 'right',
): ScaleOptions {
  const font = { size: theme.fontPx, family: theme.fontFamily };
  const { categories } = axis;
  const [min, max] = axis.range ?? (categories ? [-0.5, categories.length - 0.5] : []);
  return {
    type: axis.log ? 'logarithmic' : 'linear',
    position,
    reverse: axis.reversed,
    min,
    max,
    grace: axis.range || categories ? 0 : '5%',
    title: { display: true, text: axisTitle(axis), color: theme.text, font, padding: 1 },
    grid: { color: theme.grid, tickLength: 4, drawOnChartArea: position !== 'right' && !categories },
    border: { color: theme.axis },
    afterBuildTicks: (scale: Scale) => {
      if (categories) scale.ticks = categories.map((_, value) => ({ value }));
      else if (axis.ticks) scale.ticks = ticksWithin(scale, axis.ticks);
      else if (axis.log) thinLogTicks(scale);
    },
    ticks: {
      color: theme.text,
      font,
      includeBounds: false,
      maxTicksLimit: categories || axis.ticks ? 40 : 9,
      autoSkip: !categories && !axis.ticks,
      // Measuring every label is slow, and numbers on the bottom axis always have enough room.
      sampleSize: position === 'bottom' && !categories ? 2 : undefined,
      maxRotation: categories ? 60 : 0,
      callback: (value) => tickLabel(axis, Number(value)),
    },
  } as ScaleOptions;
}
