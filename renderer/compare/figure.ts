import type { Preview, View } from '../../shared/api/views';
import { formatFigures, formatRealised } from '../plots/format-figures';
import { PageBuilder, type Page } from '../plots/print/page';
import { describeSignal, describeSilence, stimulusSpecs } from '../plots/stimulus-plots';

/** With its margins, the figure prints 183 mm wide: two columns of a journal. */
const PANEL_WIDTHS_PX = [300, 280, 360];
const PANEL_HEIGHT_PX = 190;

function scaleNote({ rows }: Preview): string {
  const hasOneUnit = rows.every(({ levelUnit }) => levelUnit === rows[0].levelUnit);
  const which = hasOneUnit ? 'The spectrograms' : 'The spectrograms of rows with the same level unit';
  return rows.length > 1 ? `${which} share one scale, whose 0 dB is the peak of the strongest.` : '';
}

/** Returns the comparison as a figure for print. The preview must have a row. */
export function comparisonPage(preview: Preview, side: View['side']): Page {
  const page = new PageBuilder(PANEL_WIDTHS_PX.reduce((total, widthPx) => total + widthPx));
  for (const [i, row] of preview.rows.entries()) {
    const figures = row.figures ? formatFigures(row.figures).slice(0, 3) : formatRealised(row.realised);
    const figuresText = figures.map(({ label, text }) => `${label} ${text}`).join('     ');
    const letter = String.fromCharCode('A'.charCodeAt(0) + i);
    page.addHeading(`${letter}   ${row.name}`, row.isSilent ? describeSilence(row) : figuresText);
    const { waveform, spectrum, spectrogram } = stimulusSpecs(preview, row);
    page.addPlots([waveform, spectrum, spectrogram], PANEL_HEIGHT_PX, PANEL_WIDTHS_PX);
  }
  page.addNotes([
    `The plots show the sound ${describeSignal(preview.rows[0], side)}. ${scaleNote(preview)}`.trim(),
  ]);
  return page.finish();
}
