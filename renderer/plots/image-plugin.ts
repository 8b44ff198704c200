import type { Plugin } from 'chart.js';
import { interpolateViridis } from 'd3-scale-chromatic';
import type { Spectrogram } from '../../shared/api/views';
import type { PlotSpec, Theme } from './spec';

/** Room for the dB bar, in font sizes. */
export const BAR_ROOM = 5.4;

/** Viridis, as the opaque little-endian pixels of an ImageData. */
const PIXELS = Int32Array.from({ length: 256 }, (_, i) => {
  const [red, green, blue] = [1, 3, 5].map((at) =>
    parseInt(interpolateViridis(i / 255).slice(at, at + 2), 16),
  );
  return 0xff000000 + (blue << 16) + (green << 8) + red;
});

type Cells = Pick<Spectrogram, 'width' | 'height' | 'cells'>;
const BAR: Cells = { width: 1, height: 256, cells: Uint8Array.from({ length: 256 }, (_, i) => 255 - i) };

/** Gives a canvas with the cells on it. It is kept, since each keystroke brings a picture of the same size. */
function painter(): (image: Cells) => OffscreenCanvas {
  let last: { image: Cells; data: ImageData; canvas: OffscreenCanvas } | undefined;
  return (image) => {
    if (last?.image === image) return last.canvas;
    const { width, height, cells } = image;
    const fits = last?.data.width === width && last.data.height === height;
    const { data, canvas } = (fits && last) || {
      data: new ImageData(width, height),
      canvas: new OffscreenCanvas(width, height),
    };
    const pixels = new Int32Array(data.data.buffer);
    for (let i = 0; i < cells.length; i++) pixels[i] = PIXELS[cells[i]];
    canvas.getContext('2d')?.putImageData(data, 0, 0);
    last = { image, data, canvas };
    return canvas;
  };
}

/** Draws a spectrogram inside a chart's axes, with its dB bar. */
export function imagePlugin(current: () => { spec: PlotSpec; theme: Theme }): Plugin<'scatter'> {
  const [picture, bar] = [painter(), painter()];
  return {
    id: 'image',
    beforeDatasetsDraw({ ctx, chartArea: { left, top, right, width, height } }) {
      const { spec, theme } = current();
      if (!spec.image) return;
      const em = theme.fontPx;
      ctx.save();
      ctx.drawImage(picture(spec.image), left, top, width, height);
      ctx.drawImage(bar(BAR), right + 0.7 * em, top, 0.8 * em, height);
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
