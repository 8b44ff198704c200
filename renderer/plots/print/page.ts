// A figure for print, before it is a PNG or an SVG file. 100 of its pixels print as 19 mm.
import { PRINT, type PlotSpec } from '../spec';

export const MM_PER_PX = 0.1905;
const MARGIN_PX = 10;
const LINE_PX = 18;

export interface PageText {
  text: string;
  xPx: number;
  baselinePx: number;
  /** A longer text is squeezed. */
  maxWidthPx: number;
  isHeading?: boolean;
  alignsRight?: boolean;
}

export interface PagePlot {
  spec: PlotSpec;
  leftPx: number;
  topPx: number;
  widthPx: number;
  heightPx: number;
}

/** It is black on white, whatever the window's theme. */
export interface Page {
  widthPx: number;
  heightPx: number;
  texts: PageText[];
  plots: PagePlot[];
}

type TextContext = Pick<CanvasRenderingContext2D, 'font' | 'fillStyle' | 'textAlign' | 'fillText'>;

function fontOf(isHeading: boolean = false): string {
  return `${isHeading ? `bold ${PRINT.fontPx + 1}` : PRINT.fontPx}px ${PRINT.fontFamily}`;
}

export function drawTexts(context: TextContext, texts: PageText[]): void {
  context.fillStyle = PRINT.text;
  for (const { text, xPx, baselinePx, maxWidthPx, isHeading, alignsRight } of texts) {
    context.font = fontOf(isHeading);
    context.textAlign = alignsRight ? 'right' : 'left';
    context.fillText(text, xPx, baselinePx, maxWidthPx);
  }
}

/** Breaks a text into lines at its spaces. */
function linesOf(text: string, widthPx: number): string[] {
  const context = new OffscreenCanvas(1, 1).getContext('2d') as OffscreenCanvasRenderingContext2D;
  context.font = fontOf();
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && context.measureText(longer).width <= widthPx) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

/** Builds a page from the top down. */
export class PageBuilder {
  private readonly texts: PageText[] = [];
  private readonly plots: PagePlot[] = [];
  private topPx = MARGIN_PX;

  /** The width is that inside the margins. */
  constructor(private readonly widthPx: number) {}

  /** Adds a bold line, and at its right end an optional plain text. */
  addHeading(text: string, aside: string = ''): void {
    const baselinePx = this.nextBaselinePx();
    const maxWidthPx = aside ? this.widthPx / 2 - MARGIN_PX : this.widthPx;
    this.texts.push({ text, xPx: MARGIN_PX, baselinePx, maxWidthPx, isHeading: true });
    if (aside) {
      this.texts.push({
        text: aside,
        xPx: MARGIN_PX + this.widthPx,
        baselinePx,
        maxWidthPx,
        alignsRight: true,
      });
    }
  }

  addNotes(notes: readonly string[]): void {
    for (const text of notes.flatMap((note) => linesOf(note, this.widthPx))) {
      this.texts.push({ text, xPx: MARGIN_PX, baselinePx: this.nextBaselinePx(), maxWidthPx: this.widthPx });
    }
  }

  /** Adds plots side by side, each under its title. They share the width equally, unless `widthsPx` is given. */
  addPlots(specs: readonly PlotSpec[], heightPx: number, widthsPx?: readonly number[]): void {
    const baselinePx = this.nextBaselinePx();
    let leftPx = MARGIN_PX;
    for (const [i, spec] of specs.entries()) {
      const widthPx = widthsPx?.[i] ?? Math.floor(this.widthPx / specs.length);
      this.texts.push({ text: spec.title, xPx: leftPx, baselinePx, maxWidthPx: widthPx });
      this.plots.push({ spec, leftPx, topPx: this.topPx, widthPx, heightPx });
      leftPx += widthPx;
    }
    this.topPx += heightPx + MARGIN_PX;
  }

  finish(): Page {
    const { texts, plots } = this;
    return { widthPx: this.widthPx + 2 * MARGIN_PX, heightPx: this.topPx + MARGIN_PX, texts, plots };
  }

  private nextBaselinePx(): number {
    const baselinePx = this.topPx + PRINT.fontPx;
    this.topPx += LINE_PX;
    return baselinePx;
  }
}
