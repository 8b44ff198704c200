import { changeDpiBlob } from 'changedpi';
import type { Preview } from '../../shared/api/views';
import { PlotChart } from '../plots/chart';
import { formatFigures, formatRealised } from '../plots/format-figures';
import { LIGHT, type Theme } from '../plots/spec';
import { stimulusSpecs } from '../plots/stimulus-plots';

/** Each plot of a row, with its width in pixels. */
const PANELS = [
  ['waveform', 300],
  ['spectrum', 280],
  ['spectrogram', 360],
] as const;
const MARGIN_PX = 10;
const HEADING_HEIGHT_PX = 24;
const PANEL_HEIGHT_PX = 190;
const PIXEL_RATIO = 4.5;
/** With the ratio above, the figure is 183 mm wide: two columns of a journal. */
const DOTS_PER_INCH = 600;
const PRINT_THEME: Theme = { ...LIGHT, text: '#000000', fontPx: 13 };

/**
 * Returns the bytes of a PNG of the comparison, for print. It is black on white, whatever the window's theme.
 */
export async function figurePng(preview: Preview): Promise<Uint8Array> {
  const widthPx = PANELS.reduce((total, [, width]) => total + width, 2 * MARGIN_PX);
  const heightPx = 2 * MARGIN_PX + preview.rows.length * (HEADING_HEIGHT_PX + PANEL_HEIGHT_PX);
  const figure = new OffscreenCanvas(widthPx * PIXEL_RATIO, heightPx * PIXEL_RATIO);
  const context = figure.getContext('2d') as OffscreenCanvasRenderingContext2D;
  context.scale(PIXEL_RATIO, PIXEL_RATIO);
  context.fillStyle = '#ffffff';
  context.fillRect(0, 0, widthPx, heightPx);
  context.fillStyle = PRINT_THEME.text;

  preview.rows.forEach((row, i) => {
    const topPx = MARGIN_PX + i * (HEADING_HEIGHT_PX + PANEL_HEIGHT_PX);
    const figures = row.figures ? formatFigures(row.figures).slice(0, 3) : formatRealised(row.realised);
    const baselinePx = topPx + 17;
    const letter = String.fromCharCode('A'.charCodeAt(0) + i);
    context.font = 'bold 15px system-ui, sans-serif';
    context.textAlign = 'left';
    context.fillText(`${letter}   ${row.name}`, MARGIN_PX, baselinePx, widthPx / 2);

    const figuresText = figures.map(({ label, text }) => `${label} ${text}`).join('     ');
    context.font = `${PRINT_THEME.fontPx}px system-ui, sans-serif`;
    context.textAlign = 'right';
    context.fillText(figuresText, widthPx - MARGIN_PX, baselinePx);

    const specs = stimulusSpecs(preview, row);
    let leftPx = MARGIN_PX;
    for (const [panel, width] of PANELS) {
      const canvas = document.createElement('canvas');
      canvas.width = width;
      canvas.height = PANEL_HEIGHT_PX;
      const { chart } = new PlotChart(canvas, specs[panel], PRINT_THEME, PIXEL_RATIO);
      context.drawImage(canvas, leftPx, topPx + HEADING_HEIGHT_PX, width, PANEL_HEIGHT_PX);
      chart.destroy();
      leftPx += width;
    }
  });
  const blob = await figure.convertToBlob({ type: 'image/png' });
  const png = await changeDpiBlob(blob, DOTS_PER_INCH);
  return new Uint8Array(await png.arrayBuffer());
}
