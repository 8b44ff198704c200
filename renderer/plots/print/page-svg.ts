import { formatNumber } from '../../../shared/util/units';
import { PlotChart } from '../chart';
import { PRINT } from '../spec';
import { drawTexts, MM_PER_PX, type Page, type PagePlot } from './page';
import { SvgCanvas, svgElement } from './svg-canvas';

function plotGroup({ spec, leftPx, topPx, widthPx, heightPx }: PagePlot): SVGElement {
  const canvas = new SvgCanvas(widthPx, heightPx);
  const { chart } = new PlotChart(canvas as unknown as HTMLCanvasElement, spec, PRINT, 1);
  const group = svgElement('g', { transform: `translate(${leftPx} ${topPx})` });
  group.append(...canvas.elements());
  chart.destroy();
  return group;
}

/** Returns the bytes of an SVG file. Its lines are paths and its texts are text. Only a spectrogram is a picture. */
export function pageSvg({ widthPx, heightPx, texts, plots }: Page): Uint8Array {
  const [width, height] = [widthPx, heightPx].map((px) => `${formatNumber(px * MM_PER_PX, 2)}mm`);
  const root = svgElement('svg', { version: '1.1', width, height, viewBox: `0 0 ${widthPx} ${heightPx}` });
  root.setAttributeNS('http://www.w3.org/XML/1998/namespace', 'xml:space', 'preserve');
  const titles = new SvgCanvas(widthPx, heightPx);
  drawTexts(titles.context, texts);
  const background = svgElement('rect', { width: widthPx, height: heightPx, fill: PRINT.background });
  root.append(background, ...plots.map(plotGroup), ...titles.elements());
  const xml = new XMLSerializer().serializeToString(root);
  return new TextEncoder().encode(`<?xml version="1.0" encoding="UTF-8"?>\n${xml}\n`);
}
