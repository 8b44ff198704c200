// The least that a keystroke can cost with Chart.js: four charts are redrawn, and nothing is computed or sent.
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { ROOT } from '../support/project';

/** The points in each trace of the waveform, spectrum, spectrogram and group delay of the paper's tapered complex. */
const POINT_COUNTS = [[640, 320], [540], [], [170]];

/** Opens a page with four charts of the window's size, whose points and axes change at each key. */
export async function openBareCharts(beside: Page) {
  const page = await beside.context().newPage();
  const canvases = '<canvas width="388" height="240"></canvas>'.repeat(POINT_COUNTS.length);
  await page.setContent(`<div style="width: 800px">${canvases}</div>`);
  await page.addScriptTag({ path: join(ROOT, 'node_modules', 'chart.js', 'dist', 'chart.umd.js') });
  await page.evaluate((pointCounts) => {
    const axis = (text: string) => ({ min: 0, max: 100, title: { display: true, text } });
    const charts = [...document.querySelectorAll('canvas')].map(
      (canvas, i) =>
        new window.Chart(canvas, {
          type: 'scatter',
          data: { datasets: pointCounts[i].map(() => ({ showLine: true, borderWidth: 1, pointRadius: 0 })) },
          options: {
            animation: false,
            parsing: false,
            responsive: false,
            events: [],
            scales: { x: axis('Time (ms)'), y: axis('Pressure (Pa)') },
            plugins: { legend: { display: false } },
          },
        }),
    );
    addEventListener('keydown', ({ key }) => {
      for (const [i, chart] of charts.entries()) {
        chart.options.scales.x.max += key === 'ArrowUp' ? 1 : -1;
        for (const [trace, length] of pointCounts[i].entries()) {
          const point = (_, n: number) => ({ x: (100 * n) / length, y: 50 + 40 * Math.sin(n / 20) });
          chart.data.datasets[trace].data = Array.from({ length }, point);
        }
        chart.update('none');
      }
    });
  }, POINT_COUNTS);
  return page;
}
