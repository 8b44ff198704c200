import type { Preview } from '../../shared/api/views';
import { formatFigures, formatRealised } from '../plots/format-figures';
import { PrintedFigure } from '../plots/printed-figure';
import { PRINT } from '../plots/spec';
import { stimulusSpecs } from '../plots/stimulus-plots';

/** Each plot of a row, with its width in pixels. The figure prints 183 mm wide: two columns of a journal. */
const PANELS = [
  ['waveform', 300],
  ['spectrum', 280],
  ['spectrogram', 360],
] as const;
const MARGIN_PX = 10;
const HEADING_HEIGHT_PX = 24;
const PANEL_HEIGHT_PX = 190;

/**
 * Returns the bytes of a PNG of the comparison, for print. It is black on white, whatever the window's theme.
 */
export async function figurePng(preview: Preview): Promise<Uint8Array> {
  const widthPx = PANELS.reduce((total, [, width]) => total + width, 2 * MARGIN_PX);
  const heightPx = 2 * MARGIN_PX + preview.rows.length * (HEADING_HEIGHT_PX + PANEL_HEIGHT_PX);
  const figure = new PrintedFigure(widthPx, heightPx);
  const { context } = figure;

  preview.rows.forEach((row, i) => {
    const topPx = MARGIN_PX + i * (HEADING_HEIGHT_PX + PANEL_HEIGHT_PX);
    const figures = row.figures ? formatFigures(row.figures).slice(0, 3) : formatRealised(row.realised);
    const baselinePx = topPx + 17;
    const letter = String.fromCharCode('A'.charCodeAt(0) + i);
    context.font = 'bold 15px system-ui, sans-serif';
    context.textAlign = 'left';
    context.fillText(`${letter}   ${row.name}`, MARGIN_PX, baselinePx, widthPx / 2);

    const figuresText = figures.map(({ label, text }) => `${label} ${text}`).join('     ');
    context.font = `${PRINT.fontPx}px system-ui, sans-serif`;
    context.textAlign = 'right';
    context.fillText(figuresText, widthPx - MARGIN_PX, baselinePx);

    const specs = stimulusSpecs(preview, row);
    let leftPx = MARGIN_PX;
    for (const [panel, width] of PANELS) {
      figure.drawPlot(specs[panel], leftPx, topPx + HEADING_HEIGHT_PX, width, PANEL_HEIGHT_PX);
      leftPx += width;
    }
  });
  return figure.toPng();
}
