import { changeDpiBlob } from 'changedpi';
import type { Preview } from '../../shared/api/views';
import { PlotChart } from '../plots/chart';
import { figureWords } from '../plots/figure-words';
import { LIGHT, type Theme } from '../plots/spec';
import { stimulusSpecs } from '../plots/stimulus-plots';

const PANELS = [
  ['waveform', 300],
  ['spectrum', 280],
  ['spectrogram', 360],
] as const;
const MARGIN_PX = 10;
const HEADING_PX = 24;
const PANEL_PX = 190;
const RATIO = 4.5;
/** With the ratio above, the figure is 183 mm wide: two columns of a journal. */
const DOTS_PER_INCH = 600;
const PRINT: Theme = { ...LIGHT, text: '#000000', fontPx: 13 };

/** The comparison as a figure for print: black on white, whatever the window's theme. */
export async function figurePng(preview: Preview): Promise<Uint8Array> {
  const widthPx = PANELS.reduce((total, [, width]) => total + width, 2 * MARGIN_PX);
  const heightPx = 2 * MARGIN_PX + preview.rows.length * (HEADING_PX + PANEL_PX);
  const figure = new OffscreenCanvas(widthPx * RATIO, heightPx * RATIO);
  const context = figure.getContext('2d') as OffscreenCanvasRenderingContext2D;
  context.scale(RATIO, RATIO);
  context.fillStyle = '#ffffff';
  context.fillRect(0, 0, widthPx, heightPx);
  context.fillStyle = PRINT.text;

  preview.rows.forEach((row, i) => {
    const topPx = MARGIN_PX + i * (HEADING_PX + PANEL_PX);
    const figures = row.figures ? figureWords(row.figures).slice(0, 3) : [];
    [context.font, context.textAlign] = ['bold 15px system-ui, sans-serif', 'left'];
    context.fillText(`${String.fromCharCode(65 + i)}   ${row.name}`, MARGIN_PX, topPx + 17, widthPx / 2);
    [context.font, context.textAlign] = [`${PRINT.fontPx}px system-ui, sans-serif`, 'right'];
    context.fillText(
      figures.map(({ label, text }) => `${label} ${text}`).join('     '),
      widthPx - MARGIN_PX,
      topPx + 17,
    );
    const specs = stimulusSpecs(preview, row);
    let leftPx = MARGIN_PX;
    for (const [panel, width] of PANELS) {
      const canvas = Object.assign(document.createElement('canvas'), { width, height: PANEL_PX });
      const { chart } = new PlotChart(canvas, specs[panel], PRINT, RATIO);
      context.drawImage(canvas, leftPx, topPx + HEADING_PX, width, PANEL_PX);
      chart.destroy();
      leftPx += width;
    }
  });
  const png = await changeDpiBlob(await figure.convertToBlob({ type: 'image/png' }), DOTS_PER_INCH);
  return new Uint8Array(await png.arrayBuffer());
}
