import { PrintedFigure } from '../plots/printed-figure';
import { PRINT } from '../plots/spec';
import type { Figure } from './figure';

const MARGIN_PX = 10;
const LINE_PX = 18;
const FONT = `${PRINT.fontPx}px system-ui, sans-serif`;

/** Breaks a text into lines at its spaces. */
function linesOf(text: string, widthPx: number): string[] {
  const context = new OffscreenCanvas(1, 1).getContext('2d') as OffscreenCanvasRenderingContext2D;
  context.font = FONT;
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && context.measureText(longer).width <= widthPx) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

/** Returns the bytes of a PNG of a figure. Above the plot it says whose results they are, and below it are its notes. */
export function figurePng({ spec, printPx, notes }: Figure, source: string): Promise<Uint8Array> {
  const plotTopPx = 2 * (MARGIN_PX + LINE_PX);
  const notesTopPx = plotTopPx + printPx.height + MARGIN_PX;
  const noteLines = notes.flatMap((note) => linesOf(note, printPx.width));
  const picture = new PrintedFigure(printPx.width + 2 * MARGIN_PX, notesTopPx + noteLines.length * LINE_PX);
  const { context } = picture;
  context.textBaseline = 'top';
  context.font = `bold ${PRINT.fontPx + 1}px system-ui, sans-serif`;
  context.fillText(source, MARGIN_PX, MARGIN_PX, printPx.width);
  context.font = FONT;
  context.fillText(spec.title, MARGIN_PX, MARGIN_PX + LINE_PX, printPx.width);
  for (const [i, line] of noteLines.entries()) {
    context.fillText(line, MARGIN_PX, notesTopPx + i * LINE_PX, printPx.width);
  }
  picture.drawPlot(spec, MARGIN_PX, plotTopPx, printPx.width, printPx.height);
  return picture.toPng();
}
