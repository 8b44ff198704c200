import type { Plugin } from 'chart.js';
import { interpolateViridis } from 'd3-scale-chromatic';
import { cached } from '../../shared/lazy';
import type { Spectrogram } from '../../shared/views';
import type { PlotSpec, Theme } from './spec';

/** Room for the dB bar, in font sizes. */
export const BAR_ROOM = 5.4;

/** Viridis, as the opaque little-endian pixels of an ImageData. */
const PIXELS = Uint32Array.from({ length: 256 }, (_, i) => {
  const [red, green, blue] = [1, 3, 5].map((at) =>
    parseInt(interpolateViridis(i / 255).slice(at, at + 2), 16),
  );
  return 0xff000000 + (blue << 16) + (green << 8) + red;
});

type Cells = Pick<Spectrogram, 'width' | 'height' | 'cells'>;
const BAR: Cells = { width: 1, height: 256, cells: Uint8Array.from({ length: 256 }, (_, i) => 255 - i) };
const canvases = new WeakMap<Cells, OffscreenCanvas>();

function canvasOf(image: Cells): OffscreenCanvas {
  return cached(canvases, image, () => {
    const data = new ImageData(image.width, image.height);
    const pixels = new Uint32Array(data.data.buffer);
    for (let i = 0; i < pixels.length; i++) pixels[i] = PIXELS[image.cells[i]];
    const canvas = new OffscreenCanvas(image.width, image.height);
    canvas.getContext('2d', { willReadFrequently: true })?.putImageData(data, 0, 0);
    return canvas;
  });
}

/** Draws a spectrogram inside a chart's axes, with its dB bar. */
export function imagePlugin(current: () => { spec: PlotSpec; theme: Theme }): Plugin<'scatter'> {
  return {
    id: 'image',
    beforeDatasetsDraw({ ctx, chartArea: { left, top, right, width, height } }) {
      const { spec, theme } = current();
      if (!spec.image) return;
      const em = theme.fontPx;
      ctx.save();
      ctx.drawImage(canvasOf(spec.image), left, top, width, height);
      ctx.drawImage(canvasOf(BAR), right + 0.7 * em, top, 0.8 * em, height);
      [ctx.fillStyle, ctx.font, ctx.textBaseline, ctx.textAlign] = [
        theme.text,
        `${em}px system-ui, sans-serif`,
        'middle',
        'left',
      ];
      for (const share of [0, 0.5, 1]) {
        ctx.fillText(share ? `−${share * spec.image.rangeDb}` : '0', right + 1.8 * em, top + share * height);
      }
      ctx.translate(right + 4.6 * em, top + height / 2);
      ctx.rotate(-Math.PI / 2);
      ctx.textAlign = 'center';
      ctx.fillText('dB re peak', 0, 0);
      ctx.restore();
    },
  };
}
