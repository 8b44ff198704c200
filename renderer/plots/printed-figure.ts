import { changeDpiBlob } from 'changedpi';
import { PlotChart } from './chart';
import { PRINT, type PlotSpec } from './spec';

const PIXEL_RATIO = 4.5;
const DOTS_PER_INCH = 600;

/** A picture for print: black on white, whatever the window's theme. 100 of its pixels print as 19 mm. */
export class PrintedFigure {
  readonly context: OffscreenCanvasRenderingContext2D;

  constructor(widthPx: number, heightPx: number) {
    const canvas = new OffscreenCanvas(widthPx * PIXEL_RATIO, heightPx * PIXEL_RATIO);
    this.context = canvas.getContext('2d') as OffscreenCanvasRenderingContext2D;
    this.context.scale(PIXEL_RATIO, PIXEL_RATIO);
    this.context.fillStyle = PRINT.background;
    this.context.fillRect(0, 0, widthPx, heightPx);
    this.context.fillStyle = PRINT.text;
  }

  drawPlot(spec: PlotSpec, leftPx: number, topPx: number, widthPx: number, heightPx: number): void {
    const canvas = document.createElement('canvas');
    canvas.width = widthPx;
    canvas.height = heightPx;
    const { chart } = new PlotChart(canvas, spec, PRINT, PIXEL_RATIO);
    this.context.drawImage(canvas, leftPx, topPx, widthPx, heightPx);
    chart.destroy();
  }

  /** Returns the bytes of a PNG file that states its resolution. */
  async toPng(): Promise<Uint8Array> {
    const blob = await this.context.canvas.convertToBlob({ type: 'image/png' });
    const png = await changeDpiBlob(blob, DOTS_PER_INCH);
    return new Uint8Array(await png.arrayBuffer());
  }
}
