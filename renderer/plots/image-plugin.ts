import type { Plugin } from 'chart.js';
import { interpolateViridis } from 'd3-scale-chromatic';
import type { Spectrogram } from '../../shared/api/views';
import type { Drawing } from './spec';

/** The width that the colour bar and its labels need, as a multiple of the font size. */
export const COLOUR_BAR_WIDTH_EM = 5.4;

/** Viridis, as the opaque little-endian pixels of an ImageData. */
const COLOUR_MAP = Int32Array.from({ length: 256 }, (_, i) => {
  const hex = interpolateViridis(i / 255);
  const red = parseInt(hex.slice(1, 3), 16);
  const green = parseInt(hex.slice(3, 5), 16);
  const blue = parseInt(hex.slice(5, 7), 16);
  return 0xff000000 + (blue << 16) + (green << 8) + red;
});

type Cells = Pick<Spectrogram, 'width' | 'height' | 'cells'>;
const COLOUR_BAR: Cells = {
  width: 1,
  height: 256,
  cells: Uint8Array.from({ length: 256 }, (_, i) => 255 - i),
};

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
    for (let i = 0; i < cells.length; i++) pixels[i] = COLOUR_MAP[cells[i]];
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
      ctx.drawImage(paintColourBar(COLOUR_BAR), right + 0.7 * em, top, 0.8 * em, height);
      ctx.fillStyle = theme.text;
      ctx.font = `${em}px ${theme.fontFamily}`;
      ctx.textBaseline = 'middle';
      ctx.textAlign = 'left';
      for (const fraction of [0, 0.5, 1]) {
        const label = fraction === 0 ? '0' : `−${fraction * spec.image.rangeDb}`;
        ctx.fillText(label, right + 1.8 * em, top + fraction * height);
      }
      ctx.translate(right + 4.6 * em, top + height / 2);
      ctx.rotate(-Math.PI / 2);
      ctx.textAlign = 'center';
      ctx.fillText('dB re peak', 0, 0);
      ctx.restore();
    },
  };
}
