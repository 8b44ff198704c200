// A canvas that records as SVG. svgcanvas records the shapes, and this file mends what drawing programs would misread.
import { Context, type SvgContext } from 'svgcanvas';
import { formatNumber } from '../../../shared/util/units';

const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';
const ANCHORS: Record<CanvasTextAlign, string> = {
  left: 'start',
  start: 'start',
  center: 'middle',
  right: 'end',
  end: 'end',
};
const FONT = /^(?<style>.*?)(?<sizePx>[\d.]+)px (?<family>.+)$/;
const NOT_IN_XML = /[\p{Cc}\p{Cs}\ufffe\uffff]/gu;

/** The window's own document would try to load each picture, which its security policy forbids. */
const svgDocument = document.implementation.createDocument(SVG_NAMESPACE, null);

export function svgElement(name: string, attributes: Record<string, string | number>): SVGElement {
  const element = svgDocument.createElementNS(SVG_NAMESPACE, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  return element;
}

function withShortNumbers(text: string): string {
  return text.replace(/-?\d+\.\d{3,}(e-\d+)?/g, (number) => formatNumber(Number(number), 3));
}

/** SVG 1.1 has no colour with an opacity in it, and no "transparent". */
function mendColour(element: Element, paint: 'fill' | 'stroke'): void {
  const colour = element.getAttribute(paint) ?? '';
  if (colour === 'transparent') element.setAttribute(paint, 'none');
  if (!/^#\w{8}$/.test(colour)) return;
  element.setAttribute(paint, colour.slice(0, 7));
  element.setAttribute(`${paint}-opacity`, formatNumber(parseInt(colour.slice(7), 16) / 255, 2));
}

function mendShapes(drawing: Element): void {
  for (const shape of drawing.querySelectorAll('path, rect')) {
    const path = shape.getAttribute('d');
    if (shape.nodeName === 'path' && !path?.trim()) shape.remove();
    if (path) shape.setAttribute('d', withShortNumbers(path));
    mendColour(shape, 'fill');
    mendColour(shape, 'stroke');
  }
  for (const group of [...drawing.querySelectorAll('g')].reverse()) {
    if (group.childElementCount === 0) group.remove();
  }
}

/** Chart.js can draw on it as on a canvas element. */
export class SvgCanvas {
  readonly context: SvgContext;
  private readonly texts: SVGElement[] = [];
  private readonly measurer = new OffscreenCanvas(1, 1).getContext('2d') as OffscreenCanvasRenderingContext2D;

  constructor(
    public width: number,
    public height: number,
  ) {
    const context = new Context({ width, height, document: svgDocument, ctx: this.measurer });
    const drawImage = context.drawImage.bind(context);
    this.context = Object.assign(context, {
      canvas: this,
      fillText: this.addText.bind(this),
      // svgcanvas can embed only a canvas element.
      drawImage(image: OffscreenCanvas, xPx: number, yPx: number, widthPx: number, heightPx: number): void {
        const copy = Object.assign(document.createElement('canvas'), {
          width: image.width,
          height: image.height,
        });
        copy.getContext('2d')?.drawImage(image, 0, 0);
        drawImage(copy, xPx, yPx, widthPx, heightPx);
      },
    });
  }

  getContext(): SvgContext {
    return this.context;
  }

  /** Returns what has been drawn so far, with the texts on top. */
  elements(): Element[] {
    const drawing = this.context.getSvg().cloneNode(true) as Element;
    mendShapes(drawing);
    return [...drawing.children, ...this.texts];
  }

  /** Each text stands on its ordinary baseline, since many programs ignore any other. */
  private addText(text: string, xPx: number, yPx: number, maxWidthPx: number = Infinity): void {
    const { context, measurer } = this;
    if (text === '') return;
    measurer.font = context.font;
    measurer.textBaseline = context.textBaseline;
    const { width, fontBoundingBoxAscent } = measurer.measureText(text);
    measurer.textBaseline = 'alphabetic';
    const baselinePx = yPx + measurer.measureText(text).fontBoundingBoxAscent - fontBoundingBoxAscent;
    const { style = '', sizePx, family } = FONT.exec(context.font)?.groups ?? {};
    const { a, b, c, d, e, f } = context.getTransform().translate(xPx, baselinePx);
    const element = svgElement('text', {
      transform: withShortNumbers(`matrix(${[a, b, c, d, e, f].join(' ')})`),
      fill: String(context.fillStyle),
      'font-family': family,
      'font-size': withShortNumbers(sizePx),
      'text-anchor': ANCHORS[context.textAlign],
      ...(style.includes('bold') && { 'font-weight': 'bold' }),
      ...(width > maxWidthPx && { textLength: maxWidthPx, lengthAdjust: 'spacingAndGlyphs' }),
    });
    element.textContent = text.replace(NOT_IN_XML, ' ');
    this.texts.push(element);
  }
}
