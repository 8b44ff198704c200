import type { Plugin } from 'chart.js';
import { rgb } from 'd3-color';
import { interpolateRdBu, interpolateViridis } from 'd3-scale-chromatic';
import type { Spectrogram } from '../../shared/api/views';
import { formatValue } from '../format';
import type { Drawing } from './spec';

/** The width that the colour bar and its labels need, as a multiple of the font size. */
export const COLOUR_BAR_WIDTH_EM = 5.4;

/** Returns 256 colours, as the opaque little-endian pixels of an ImageData. */
function colourMap(colourAt: (share: number) => string): Int32Array {
  return Int32Array.from({ length: 256 }, (_, i) => {
    const { r, g, b } = rgb(colourAt(i / 255));
    return 0xff000000 + (b << 16) + (g << 8) + r;
  });
}

const LEVEL_COLOURS = colourMap(interpolateViridis);
/** Red is more, and blue is less. */
const DIFFERENCE_COLOURS = colourMap((share) => interpolateRdBu(1 - share));

/** Returns the level that a share of the colour bar stands for, counted from its lower end. */
export function imageLevelDb({ rangeDb, isDifference }: Spectrogram, share: number): number {
  return (share - (isDifference ? 0.5 : 1)) * rangeDb;
}

type Cells = Pick<Spectrogram, 'width' | 'height' | 'cells' | 'isDifference'>;
const COLOUR_BAR: Cells = {
  width: 1,
  height: 256,
  cells: Uint8Array.from({ length: 256 }, (_, i) => 255 - i),
};
const DIFFERENCE_BAR: Cells = { ...COLOUR_BAR, isDifference: true };

/**
 * Returns a function that paints cells on a canvas. The canvas is reused, because each keystroke brings a new
 * image of the same size.
 */
function createPainter(): (image: Cells) => OffscreenCanvas {
  let last: { image: Cells; data: ImageData; canvas: OffscreenCanvas } | undefined;
  return (image) => {
    if (last?.image === image) return last.canvas;
    const { width, height, cells } = image;
    const hasSameSize = last?.data.width === width && last.data.height === height;
    const reusable = hasSameSize ? last : undefined;
    const data = reusable?.data ?? new ImageData(width, height);
    const canvas = reusable?.canvas ?? new OffscreenCanvas(width, height);
    const pixels = new Int32Array(data.data.buffer);
    const colours = image.isDifference ? DIFFERENCE_COLOURS : LEVEL_COLOURS;
    for (let i = 0; i < cells.length; i++) pixels[i] = colours[cells[i]];
    canvas.getContext('2d')?.putImageData(data, 0, 0);
    last = { image, data, canvas };
    return canvas;
  };
}

/** Draws a spectrogram inside a chart's axes, with its dB bar. */
export function imagePlugin(current: () => Drawing): Plugin<'scatter'> {
  const paintSpectrogram = createPainter();
  const paintColourBar = createPainter();
  return {
    id: 'image',
    beforeDatasetsDraw({ ctx, chartArea: { left, top, right, width, height } }) {
      const { spec, theme } = current();
      if (!spec.image) return;
      const em = theme.fontPx;
      ctx.save();
      ctx.drawImage(paintSpectrogram(spec.image), left, top, width, height);
      const { isDifference } = spec.image;
      ctx.drawImage(
        paintColourBar(isDifference ? DIFFERENCE_BAR : COLOUR_BAR),
        right + 0.7 * em,
        top,
        0.8 * em,
        height,
      );
      ctx.fillStyle = theme.text;
      ctx.font = `${em}px ${theme.fontFamily}`;
      ctx.textBaseline = 'middle';
      ctx.textAlign = 'left';
      for (const fraction of [0, 0.5, 1]) {
        const label = formatValue(imageLevelDb(spec.image, 1 - fraction));
        ctx.fillText(label, right + 1.8 * em, top + fraction * height);
      }
      ctx.translate(right + 4.6 * em, top + height / 2);
      ctx.rotate(-Math.PI / 2);
      ctx.textAlign = 'center';
      ctx.fillText(isDifference ? 'dB' : 'dB re peak', 0, 0);
      ctx.restore();
    },
  };
}
