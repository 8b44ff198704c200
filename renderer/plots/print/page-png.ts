import { changeDpiBlob } from 'changedpi';
import { roundOffFloatError } from '../../../shared/util/units';
import { PlotChart } from '../chart';
import { PRINT } from '../spec';
import { drawTexts, MM_PER_PX, type Page } from './page';

const DOTS_PER_INCH = 600;
const PIXEL_RATIO = roundOffFloatError((DOTS_PER_INCH * MM_PER_PX) / 25.4);

/** Returns the bytes of a PNG file that states its resolution. */
export async function pagePng({ widthPx, heightPx, texts, plots }: Page): Promise<Uint8Array> {
  const picture = new OffscreenCanvas(widthPx * PIXEL_RATIO, heightPx * PIXEL_RATIO);
  const context = picture.getContext('2d') as OffscreenCanvasRenderingContext2D;
  context.scale(PIXEL_RATIO, PIXEL_RATIO);
  context.fillStyle = PRINT.background;
  context.fillRect(0, 0, widthPx, heightPx);
  for (const plot of plots) {
    const canvas = document.createElement('canvas');
    canvas.width = plot.widthPx;
    canvas.height = plot.heightPx;
    const { chart } = new PlotChart(canvas, plot.spec, PRINT, PIXEL_RATIO);
    context.drawImage(canvas, plot.leftPx, plot.topPx, plot.widthPx, plot.heightPx);
    chart.destroy();
  }
  drawTexts(context, texts);
  const blob = await picture.convertToBlob({ type: 'image/png' });
  const png = await changeDpiBlob(blob, DOTS_PER_INCH);
  return new Uint8Array(await png.arrayBuffer());
}
