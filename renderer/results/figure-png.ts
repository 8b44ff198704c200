import { PrintedFigure } from '../plots/printed-figure';
import { PRINT } from '../plots/spec';
import type { Figure } from './figure';

const MARGIN_PX = 10;
const LINE_PX = 18;

/** Returns the bytes of a PNG of a figure. Above the plot, it says whose results they are, and what is shown. */
export function figurePng({ spec, printPx }: Figure, source: string): Promise<Uint8Array> {
  const plotTopPx = 2 * (MARGIN_PX + LINE_PX);
  const picture = new PrintedFigure(printPx.width + 2 * MARGIN_PX, plotTopPx + printPx.height + MARGIN_PX);
  const { context } = picture;
  context.textBaseline = 'top';
  context.font = `bold ${PRINT.fontPx + 1}px system-ui, sans-serif`;
  context.fillText(source, MARGIN_PX, MARGIN_PX, printPx.width);
  context.font = `${PRINT.fontPx}px system-ui, sans-serif`;
  context.fillText(spec.title, MARGIN_PX, MARGIN_PX + LINE_PX, printPx.width);
  picture.drawPlot(spec, MARGIN_PX, plotTopPx, printPx.width, printPx.height);
  return picture.toPng();
}
