import { defineConfig } from 'vitest/config';
import base from './vitest.config.js';

/** These suites play through the virtual card, or install and pack the product. */
const NEED_A_CARD = [
  'test/{windows,packaging,faults}/**',
  'test/audio/{background,faults,formats,more-stimuli,playback}.test.ts',
  'test/calibration/headphone.test.ts',
  'test/hosts/cli-play.test.ts',
  'test/services/{background-on-card,calibration-on-card,runs-on-card,timing}.test.ts',
];

export default defineConfig({
  test: { ...base.test, exclude: NEED_A_CARD, fileParallelism: true, pool: 'threads', maxWorkers: '150%' },
});
